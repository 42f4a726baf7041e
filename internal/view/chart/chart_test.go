package chart

import (
	"bytes"
	"encoding/xml"
	"flag"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

type drawing struct {
	Width  float64 `xml:"width,attr"`
	Height float64 `xml:"height,attr"`
	Charts []struct {
		Texts []string `xml:"text"`
		Dots  []struct {
			X float64 `xml:"cx,attr"`
			Y float64 `xml:"cy,attr"`
		} `xml:"circle"`
	} `xml:"g"`
}

func parse(t interface{ Fatalf(string, ...any) }, svg []byte) drawing {
	var d drawing
	if err := xml.Unmarshal(svg, &d); err != nil {
		t.Fatalf("%v in\n%s", err, svg)
	}
	return d
}

func TestTicksAreRound(t *testing.T) {
	for _, c := range []struct {
		axis      Axis
		low, high float64
		want      string
	}{
		{Axis{}, 0, 10, "0 2 4 6 8 10"},
		{Axis{}, -0.21, 0.1, "-0.20 -0.15 -0.10 -0.05 0.00 0.05 0.10"},
		{Axis{FromZero: true}, 700, 900, "0 200 400 600 800"},
		{Axis{}, 5, 5, "4.6 4.8 5.0 5.2 5.4"},
		{Axis{Log: true}, 0.02, 10, "0.03 0.1 0.3 1 3 10"},
		{Axis{Log: true}, 0.1, 0.7, "0.2 0.4 0.6"},
		{Axis{Log: true}, 1e-3, 1e3, "0.001 0.01 0.1 1 10 100 1000"},
	} {
		series := []Series{{Points: []Point{{X: c.low}, {X: c.high}}}}
		var labels []string
		for _, tick := range c.axis.fit(series, func(p Point) float64 { return p.X }, 0, 560).ticks(80) {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%+v from %g to %g has ticks %s, want %s", c.axis, c.low, c.high, got, c.want)
		}
	}
}

func TestLinesStepAndBreak(t *testing.T) {
	same := scale{high: 1, to: 1}
	s := Series{Points: []Point{{0, 5}, {1, 4}, {2, math.NaN()}, {3, 2}, {4, 1}}}
	if got, want := s.path(same, same), "M0.0 5.0L1.0 4.0M3.0 2.0L4.0 1.0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	s.Steps = true
	if got, want := s.path(same, same), "M0.0 5.0H1.0V4.0M3.0 2.0H4.0V1.0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestASheetHoldsEachChartWithItsText(t *testing.T) {
	c := Chart{Title: "a < b & </svg>", Width: 300, Height: 200, Series: []Series{{Name: "one"}}}
	d := parse(t, Sheet(2, c, c, c))
	if d.Width != 600 || d.Height != 400 || len(d.Charts) != 3 {
		t.Fatalf("drew %+v", d)
	}
	if texts := d.Charts[2].Texts; !slices.Contains(texts, c.Title) || !slices.Contains(texts, "one") {
		t.Errorf("the last chart says %q", texts)
	}
}

func TestAnyDataStaysOnTheChart(t *testing.T) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	number := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{0, 1, math.NaN(), math.Inf(1), math.Inf(-1)}))
	point := rapid.Custom(func(t *rapid.T) Point { return Point{number.Draw(t, "x"), number.Draw(t, "y")} })
	rapid.Check(t, func(t *rapid.T) {
		c := Chart{
			X: Axis{Label: rapid.String().Draw(t, "label"), Log: rapid.Bool().Draw(t, "log")},
			Y: Axis{FromZero: rapid.Bool().Draw(t, "from zero")},
		}
		c.Series = []Series{{Points: rapid.SliceOf(point).Draw(t, "points"), Dots: true}}
		svg := Sheet(1, c)
		if bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
			t.Fatalf("drew\n%s", svg)
		}
		d := parse(t, svg)
		for _, dot := range d.Charts[0].Dots {
			if dot.X < 0 || dot.X > d.Width || dot.Y < 0 || dot.Y > d.Height {
				t.Fatalf("a dot is at %v", dot)
			}
		}
	})
}
