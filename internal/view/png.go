package view

import (
	"bytes"
	"image"
	"image/draw"
	"image/png"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/mark"
)

// magnification gives a figure as wide as a printed page more than 300 dots per inch.
const magnification = 3.5

// PNG draws the same figure as [View.SVG].
func (v View) PNG(f Figure) ([]byte, error) {
	s, err := v.draw(f)
	if err != nil {
		return nil, err
	}
	return s.PNG()
}

// PNG draws the same as [Sheet.SVG].
func (s *Sheet) PNG() ([]byte, error) {
	b := bitmap{RGBA: image.NewRGBA(image.Rectangle{Max: s.dots()}), corner: s.bounds.Min}
	draw.Draw(b.RGBA, b.Rect, image.White, image.Point{}, draw.Src)
	for i, flat := range s.shapes {
		if i == s.beneath && s.reliefs != nil {
			draw.Draw(b.RGBA, b.Rect, s.reliefs, image.Point{}, draw.Over)
		}
		if flat.fill != "" {
			b.fill(flat.fill, flat.opacity, flat.points)
		}
		if flat.stroke != "" {
			b.fill(flat.stroke, flat.opacity, flat.strokeOutlines()...)
		}
	}
	if err := b.write(s.labels); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err := png.Encode(&out, b.RGBA)
	return out.Bytes(), err
}

type bitmap struct {
	*image.RGBA
	corner     r2.Vec // of the sheet
	rasteriser vector.Rasterizer
}

func (b *bitmap) dot(p r2.Vec) r2.Vec { return r2.Scale(magnification, r2.Sub(p, b.corner)) }

// fill paints the union of polygons that all run the same way round.
func (b *bitmap) fill(colour string, opacity float64, polygons ...[]r2.Vec) {
	var box image.Rectangle
	for _, polygon := range polygons {
		for _, p := range polygon {
			at := b.dot(p)
			box = box.Union(image.Rect(int(at.X), int(at.Y), int(at.X)+1, int(at.Y)+1))
		}
	}
	box = box.Intersect(b.Rect)
	b.rasteriser.Reset(box.Dx(), box.Dy())
	for _, polygon := range polygons {
		pen := b.rasteriser.MoveTo
		for _, p := range polygon {
			at := b.dot(p)
			pen(float32(at.X-float64(box.Min.X)), float32(at.Y-float64(box.Min.Y)))
			pen = b.rasteriser.LineTo
		}
		b.rasteriser.ClosePath()
	}
	paint := mark.RGB(colour)
	paint.A = uint8(math.Round(255 * opacity))
	b.rasteriser.Draw(b.RGBA, box, image.NewUniform(paint), image.Point{})
}

// strokeOutlines covers the stroke with a strip for each segment, and a disc at each free end.
func (s shape) strokeOutlines() (outlines [][]r2.Vec) {
	last, radius := len(s.points)-1, s.width/2
	for i, a := range s.points {
		if b := s.points[(i+1)%len(s.points)]; a != b && (i < last || s.fill != "") {
			along := r2.Scale(radius, r2.Unit(r2.Sub(b, a)))
			side := r2.Vec{X: -along.Y, Y: along.X}
			outlines = append(outlines, []r2.Vec{r2.Sub(a, side), r2.Sub(b, side), r2.Add(b, side), r2.Add(a, side)})
		}
		if s.fill == "" && (i == 0 || i == last) {
			var disc []r2.Vec
			for _, p := range mark.Circle(r3.Vec{}, radius, 48) {
				disc = append(disc, r2.Add(a, r2.Vec{X: p.X, Y: p.Y}))
			}
			outlines = append(outlines, disc)
		}
	}
	return outlines
}

func (b *bitmap) write(labels []label) error {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return err
	}
	sized, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: textSize * magnification, DPI: 72})
	if err != nil {
		return err
	}
	pen := font.Drawer{Dst: b.RGBA, Src: image.NewUniform(mark.RGB(labelColour)), Face: sized}
	for _, l := range labels {
		at := b.dot(r2.Vec{X: l.centre.X, Y: l.baseline()})
		pen.Dot = fixed.Point26_6{X: fixed.Int26_6(64*at.X) - pen.MeasureString(l.text)/2, Y: fixed.Int26_6(64 * at.Y)}
		pen.DrawString(l.text)
	}
	return nil
}
