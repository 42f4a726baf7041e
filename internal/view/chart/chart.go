// Package chart draws line charts as SVG, to stand alone or inside a web page.
//
// It stands in for gonum/plot, which would add milliseconds to the start of every command.
package chart

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Chart is some series over the same two axes.
type Chart struct {
	Title         string
	X, Y          Axis
	Series        []Series
	Width, Height float64 // in pixels; zero means 640 by 360
}

// Series is a line through points. A point that its axes cannot show, such as NaN, breaks the line.
type Series struct {
	Name   string // in the legend, unless empty
	Points []Point
	Colour string // in CSS; empty means Colour of the series' index

	Steps  bool // hold each Y until the next X
	Dots   bool // mark each point
	Dashed bool
	Faint  bool // for context, such as single runs behind their median
}

// Point is a place in the axes' units.
type Point struct{ X, Y float64 }

// Colour returns one of a cycle of colours that people with a colour deficiency can tell apart.
func Colour(i int) string {
	palette := [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"}
	return palette[i%len(palette)]
}

// Sizes in pixels.
const (
	marginLeft, marginRight, marginBottom = 58, 18, 42
	lineHeight                            = 18
	letterWidth                           = 6.6 // on average
)

// Sheet returns one svg element with charts in rows of so many columns.
func Sheet(columns int, charts ...Chart) []byte {
	columns = max(1, min(columns, len(charts)))
	var cell Point
	for _, c := range charts {
		cell = Point{max(cell.X, cmp.Or(c.Width, 640)), max(cell.Y, cmp.Or(c.Height, 360))}
	}
	width, height := cell.X*float64(columns), cell.Y*float64((len(charts)+columns-1)/columns)

	var out canvas
	out.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" role="img" `+
		`font-family="sans-serif" font-size="12" fill="#222">`, width, height)
	out.printf(`<rect width="100%%" height="100%%" fill="#fff"/>`)
	for i, c := range charts {
		out.printf(`<g transform="translate(%g %g)">`, cell.X*float64(i%columns), cell.Y*float64(i/columns))
		c.draw(&out, cell)
		out.printf(`</g>`)
	}
	out.printf(`</svg>`)
	return out.Bytes()
}

func (c Chart) draw(out *canvas, size Point) {
	top := 6.0
	if c.Title != "" {
		top += lineHeight
		out.text(marginLeft, top-4, `font-size="13" font-weight="bold"`, c.Title)
	}
	top = c.drawLegend(out, top, size.X) + 6

	x := c.X.fit(c.Series, func(p Point) float64 { return p.X }, marginLeft, size.X-marginRight)
	y := c.Y.fit(c.Series, func(p Point) float64 { return p.Y }, size.Y-marginBottom, top)
	for _, tick := range x.ticks(80) {
		out.printf(`<path d="M%.1f %gV%g" stroke="#e4e4e4"/>`, x.pixel(tick.value), y.from, y.to)
		out.text(x.pixel(tick.value), y.from+16, `text-anchor="middle"`, tick.label)
	}
	for _, tick := range y.ticks(40) {
		out.printf(`<path d="M%g %.1fH%g" stroke="#e4e4e4"/>`, x.from, y.pixel(tick.value), x.to)
		out.text(x.from-6, y.pixel(tick.value)+4, `text-anchor="end"`, tick.label)
	}
	out.printf(`<path d="M%g %gV%gH%g" fill="none" stroke="#555"/>`, x.from, y.to, y.from, x.to)
	out.text((x.from+x.to)/2, size.Y-8, `text-anchor="middle"`, c.X.Label)
	out.text(-(y.from+y.to)/2, 15, `text-anchor="middle" transform="rotate(-90)"`, c.Y.Label)
	for i, s := range c.Series {
		out.printf(`<path d="%s" %s/>`, s.path(x, y), s.stroke(i))
		if s.Dots {
			s.drawDots(out, i, x, y)
		}
	}
}

// drawLegend fills as many lines below top as the names need, and returns where they end.
func (c Chart) drawLegend(out *canvas, top, width float64) float64 {
	const sample = 20 // pixels of line
	left := math.Inf(1)
	for i, s := range c.Series {
		if s.Name == "" {
			continue
		}
		needed := sample + 5 + letterWidth*float64(utf8.RuneCountInString(s.Name))
		if left+needed > width {
			left, top = marginLeft, top+lineHeight
		}
		out.printf(`<path d="M%.1f %gh%d" %s/>`, left, top-8, sample, s.stroke(i))
		out.text(left+sample+5, top-4, "", s.Name)
		left += needed + 12
	}
	return top
}

func (s Series) colour(index int) string { return html.EscapeString(cmp.Or(s.Colour, Colour(index))) }

func (s Series) stroke(index int) string {
	style := fmt.Sprintf(`fill="none" stroke="%s" stroke-linejoin="round" `, s.colour(index))
	if s.Dashed {
		style += `stroke-dasharray="5 4" `
	}
	if s.Faint {
		return style + `stroke-opacity="0.3"`
	}
	return style + `stroke-width="1.8"`
}

func (s Series) path(x, y scale) string {
	var path strings.Builder
	format := "M%.1f %.1f"
	for _, p := range s.Points {
		if !x.shows(p.X) || !y.shows(p.Y) {
			format = "M%.1f %.1f"
			continue
		}
		fmt.Fprintf(&path, format, x.pixel(p.X), y.pixel(p.Y))
		if format = "L%.1f %.1f"; s.Steps {
			format = "H%.1fV%.1f"
		}
	}
	return path.String()
}

func (s Series) drawDots(out *canvas, index int, x, y scale) {
	for _, p := range s.Points {
		if x.shows(p.X) && y.shows(p.Y) {
			out.printf(`<circle cx="%.1f" cy="%.1f" r="2.5" fill="%s"/>`, x.pixel(p.X), y.pixel(p.Y), s.colour(index))
		}
	}
}

// canvas collects SVG elements, one to a line.
type canvas struct{ bytes.Buffer }

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format+"\n", args...) }

func (c *canvas) text(x, y float64, attributes, text string) {
	printable := strings.Map(func(r rune) rune { // XML has no way to write most others.
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
	if text != "" {
		c.printf(`<text x="%.1f" y="%.1f" %s>%s</text>`, x, y, attributes, html.EscapeString(printable))
	}
}
