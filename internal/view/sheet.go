package view

import (
	"image"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/mark"
)

// Sizes on paper, in pixels.
const (
	sheetWidth, sceneHeight = 640, 480 // at most, without the margin
	sheetMargin             = 6
	textSize                = 12
	letterWidth             = 0.56 * textSize // on average
	lineHeight              = 1.45 * textSize
)

// Sheet is a figure in two dimensions, with y downwards.
type Sheet struct {
	bounds r2.Box
	shapes []shape
	labels []label

	reliefs *image.NRGBA // covers the bounds; may be nil
	beneath int          // the shapes that lie under it
}

// layers is what a figure shows, from the back to the front.
type layers struct {
	ground  []mark.Mark
	reliefs []Relief
	around  r3.Box // holds the reliefs
	above   []mark.Mark
}

// shape is a [mark] on paper.
type shape struct {
	points         []r2.Vec
	fill, stroke   string
	width, opacity float64
}

// label is a line of text around its centre.
type label struct {
	centre r2.Vec
	text   string
}

func (l label) box() r2.Box {
	half := r2.Vec{X: letterWidth*float64(len([]rune(l.text)))/2 + 2, Y: textSize / 2}
	return r2.Box{Min: r2.Sub(l.centre, half), Max: r2.Add(l.centre, half)}
}

// baseline is where the text's letters stand.
func (l label) baseline() float64 { return l.centre.Y + 0.36*textSize }

func layOut(l lens, shown layers, rulers []ruler, captions []caption, legend []body) *Sheet {
	metres := project(l, shown, 0).bounds
	l.scale = min(sheetWidth/metres.Size().X, sceneHeight/metres.Size().Y)
	l.origin = r2.Scale(-l.scale, metres.Min)

	s := project(l, shown, 1)
	for _, r := range rulers {
		s.addRuler(l, r)
	}
	for _, c := range captions {
		s.addLabel(r2.Add(l.project(c.under), r2.Vec{Y: 1.2 * textSize}), c.text)
	}
	s.addLegend(legend)
	s.cover(s.bounds.Min, sheetMargin)
	s.cover(s.bounds.Max, sheetMargin)
	if len(shown.reliefs) > 0 {
		l.scale, l.origin = magnification*l.scale, r2.Scale(magnification, r2.Sub(l.origin, s.bounds.Min))
		s.reliefs = paintReliefs(shown.reliefs, l, s.dots())
	}
	return s
}

// project puts marks on a sheet on which a pixel has the given size.
func project(l lens, shown layers, pixel float64) *Sheet {
	first := l.project(shown.ground[0].Points[0])
	s := &Sheet{bounds: r2.Box{Min: first, Max: first}, beneath: len(shown.ground)}
	for _, r := range shown.reliefs {
		for _, corner := range shown.around.Vertices() {
			s.cover(l.project(mark.Point(corner).AtHeight(min(corner.Z, r.Heights[1]))), 0)
		}
	}
	for _, m := range slices.Concat(shown.ground, shown.above) {
		flat := shape{fill: m.Fill, stroke: m.Stroke, width: max(m.Width*l.scale, m.Pixels*pixel), opacity: m.Opacity}
		for _, p := range m.Points {
			flat.points = append(flat.points, l.project(p))
		}
		s.add(flat)
	}
	return s
}

// dots is the size of the sheet as a bitmap.
func (s *Sheet) dots() image.Point {
	size := r2.Scale(magnification, s.bounds.Size())
	return image.Pt(int(size.X), int(size.Y))
}

func (s *Sheet) add(flat shape) {
	s.shapes = append(s.shapes, flat)
	for _, p := range flat.points {
		s.cover(p, flat.width/2)
	}
}

func (s *Sheet) cover(p r2.Vec, radius float64) {
	s.bounds.Min = r2.Vec{X: min(s.bounds.Min.X, p.X-radius), Y: min(s.bounds.Min.Y, p.Y-radius)}
	s.bounds.Max = r2.Vec{X: max(s.bounds.Max.X, p.X+radius), Y: max(s.bounds.Max.Y, p.Y+radius)}
}

// addLabel leaves out text that would run into other text.
func (s *Sheet) addLabel(centre r2.Vec, text string) {
	printable := strings.Map(func(r rune) rune { // XML has no way to write most others
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
	added := label{centre, printable}
	a := added.box()
	if slices.ContainsFunc(s.labels, func(other label) bool {
		b := other.box()
		return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
	}) {
		return
	}
	s.labels = append(s.labels, added)
	s.cover(a.Min, 0)
	s.cover(a.Max, 0)
}

func (s *Sheet) addRuler(l lens, r ruler) {
	if len(r.Ticks) < 2 {
		return
	}
	from, to := l.project(r.Ticks[0]), l.project(r.Ticks[len(r.Ticks)-1])
	if r2.Norm(r2.Sub(to, from)) < textSize {
		return
	}
	along := r2.Unit(r2.Sub(to, from))
	out := r2.Vec{X: -along.Y, Y: along.X}
	if r2.Dot(out, l.across(r.Outward)) < -1e-6 {
		out = r2.Scale(-1, out)
	}
	beside := func(at r2.Vec, distance float64, text string) {
		half := label{text: text}.box().Max
		s.addLabel(r2.Add(at, r2.Scale(distance+math.Abs(out.X)*half.X+math.Abs(out.Y)*half.Y, out)), text)
	}
	for i, tick := range r.Ticks {
		at := l.project(tick)
		s.add(shape{points: []r2.Vec{at, r2.Add(at, r2.Scale(3, out))}, stroke: rimColour, width: 0.8, opacity: 1})
		beside(at, 5, r.Labels[i])
	}
	beside(r2.Scale(0.5, r2.Add(from, to)), 22+14*math.Abs(out.X), r.Title)
}

// addLegend fills centred rows below all else.
func (s *Sheet) addLegend(entries []body) {
	const sample, gap, longestName = 16, 14, 40
	name := func(entry body) string {
		if letters := []rune(entry.Name); len(letters) > longestName {
			return string(letters[:longestName-1]) + "…"
		}
		return entry.Name
	}
	width := func(entry body) float64 { return label{text: name(entry)}.box().Size().X }
	middle, room, y := s.bounds.Center().X, max(s.bounds.Size().X, sheetWidth/2), s.bounds.Max.Y
	for len(entries) > 0 {
		n, used := 1, sample+2+width(entries[0])
		for ; n < len(entries) && used+gap+sample+2+width(entries[n]) <= room; n++ {
			used += gap + sample + 2 + width(entries[n])
		}
		y += lineHeight
		x := middle - used/2
		for _, entry := range entries[:n] {
			s.add(shape{points: []r2.Vec{{X: x, Y: y}, {X: x + sample - 2, Y: y}}, stroke: entry.Colour, width: 2.5, opacity: 1})
			s.addLabel(r2.Vec{X: x + sample + 2 + width(entry)/2, Y: y}, name(entry))
			x += sample + 2 + width(entry) + gap
		}
		entries = entries[n:]
	}
}
