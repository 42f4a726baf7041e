package view

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"pcdbcbs/config/scenes"
	"pcdbcbs/internal/team/mark"
	"pcdbcbs/planner/files"
)

// markup would end a script or a text element, and run, if it were ever taken for anything but text.
const markup = `</script></text><img src=x onerror="document.title='run'">{{document}}&amp;`

func labelsOf(t *testing.T, svg []byte) []string {
	t.Helper()
	var parsed struct {
		Labels []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(svg, &parsed); err != nil {
		t.Fatal(err)
	}
	return parsed.Labels
}

func TestAFigureHasAxesTimesAndALegend(t *testing.T) {
	v := driving(80)
	v.Scene.Robots = []string{"<b>&\x00", markup}
	labels := labelsOf(t, must(v.SVG(Figure{Snapshots: 3})))
	for _, want := range []string{"x (m)", "y (m)", "0.4", "0 s", "4 s", "8 s", "<b>& ", markup[:39] + "…", "middle"} {
		if !slices.Contains(labels, want) {
			t.Errorf("%q is not among %q", want, labels)
		}
	}
	if side := labelsOf(t, must(v.SVG(Figure{Camera: &Camera{Azimuth: -90}}))); slices.Contains(side, "y (m)") || !slices.Contains(side, "x (m)") {
		t.Errorf("the labels from the side are %q", side)
	}
}

func TestEveryBuiltInSceneIsDrawn(t *testing.T) {
	for _, name := range scenes.Names() {
		scene := must(files.LoadScene(name, ""))
		labels := labelsOf(t, must(View{Scene: scene}.SVG(Figure{})))
		for _, want := range append([]string{"start", "x (m)"}, scene.Robots...) {
			if !slices.Contains(labels, want) {
				t.Errorf("%s lacks %q among %s", name, want, strings.Join(labels, ", "))
			}
		}
	}
}

// From above, x runs right and y up, at one scale.
func TestThePNGShowsTheRobotsWhereTheyAre(t *testing.T) {
	v := driving(80)
	picture := must(png.Decode(bytes.NewReader(must(v.PNG(Figure{Snapshots: 2})))))
	lids := func(robot int) (left, right, y float64) {
		want := mark.RGB(newTeam(v.Scene).Bodies[1+robot].Marks[4].Fill)
		left = math.Inf(1)
		var n float64
		for row := range picture.Bounds().Dy() {
			for column := range picture.Bounds().Dx() {
				if r, g, b, _ := picture.At(column, row).RGBA(); uint8(r) == want.R && uint8(g) == want.G && uint8(b) == want.B {
					left, right, y, n = min(left, float64(column)), max(right, float64(column)), y+float64(row), n+1
				}
			}
		}
		return left, right, y / n
	}
	left, right, first := lids(0)
	_, _, second := lids(1)
	if rod := (first - second) / (right - left) * 2.1; !(math.Abs(rod-0.5) < 0.01) {
		t.Errorf("the rod measures %g m", rod)
	}
}
