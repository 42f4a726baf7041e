// Package mark is the polygons and lines that pictures are made of.
package mark

import (
	"fmt"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"
)

// The colours of a team, besides those of its robots.
const (
	AnchorColour = "#1f2937"
	LinkColour   = "#475569"
)

// Mark is all that is ever drawn: a polygon if it has a Fill, and else a line with round ends,
// which a single point makes a ball.
type Mark struct {
	Points  []Point `json:"points"`
	Fill    string  `json:"fill,omitempty"`
	Stroke  string  `json:"stroke,omitempty"`
	Width   float64 `json:"width,omitempty"`  // of the stroke in metres,
	Pixels  float64 `json:"pixels,omitempty"` // or in pixels if that is more
	Opacity float64 `json:"opacity"`
	Normal  *Point  `json:"normal,omitempty"` // if set, the mark is seen from this side only
}

// Solid is the faces of a convex body.
type Solid []Mark

// Stroke is a line through points.
func Stroke(colour string, width, pixels float64, points ...Point) Mark {
	return Mark{Points: points, Stroke: colour, Width: width, Pixels: pixels, Opacity: 1}
}

// Faded multiplies the opacity.
func (m Mark) Faded(opacity float64) Mark {
	m.Opacity *= opacity
	return m
}

// Light is the direction from which faces are lit.
func Light() r3.Vec { return r3.Vec{X: -0.5, Y: -0.15, Z: 0.85} }

// Face returns a lit polygon whose corners run counter-clockwise as seen from outside.
func Face(colour string, outlined bool, corners ...Point) Mark {
	var area r3.Vec
	first := r3.Vec(corners[0])
	for i := 2; i < len(corners); i++ {
		area = r3.Add(area, r3.Cross(r3.Sub(r3.Vec(corners[i-1]), first), r3.Sub(r3.Vec(corners[i]), first)))
	}
	normal := Drawable(r3.Unit(area))
	m := Mark{Points: corners, Fill: Shade(colour, 0.88+0.32*r3.Dot(normal, Light())), Opacity: 1, Normal: new(Point(normal))}
	if outlined {
		m.Stroke, m.Pixels = Shade(colour, 0.62), 0.7
	}
	return m
}

// Prism stands on an outline that runs counter-clockwise. A smooth one has no edges drawn up its side.
func Prism(colour string, outline []Point, bottom, top float64, smooth bool) Solid {
	n := len(outline)
	lid, base := make([]Point, n), make([]Point, n)
	var faces Solid
	for i, a := range outline {
		b := outline[(i+1)%n]
		lid[i], base[n-1-i] = a.AtHeight(top), a.AtHeight(bottom)
		faces = append(faces, Face(colour, !smooth, a.AtHeight(bottom), b.AtHeight(bottom), b.AtHeight(top), a.AtHeight(top)))
	}
	return append(faces, Face(colour, true, lid...), Face(colour, true, base...))
}

// Circle is a level outline.
func Circle(centre r3.Vec, radius float64, corners int) []Point {
	outline := make([]Point, corners)
	for i := range outline {
		outline[i] = Point(r3.Add(centre, r3.Scale(radius, Direction(2*math.Pi*float64(i)/float64(corners), 0))))
	}
	return outline
}

// Rectangle is a level outline, turned by yaw.
func Rectangle(centre, size r3.Vec, yaw float64) []Point {
	var outline []Point
	for _, side := range [][2]float64{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}} {
		corner := r3.Rotate(r3.Vec{X: side[0] * size.X / 2, Y: side[1] * size.Y / 2}, yaw, r3.Vec{Z: 1})
		outline = append(outline, Point(r3.Add(centre, corner)))
	}
	return outline
}

// Direction is a unit vector.
func Direction(azimuth, elevation float64) r3.Vec {
	level := math.Cos(elevation)
	return r3.Vec{X: level * math.Cos(azimuth), Y: level * math.Sin(azimuth), Z: math.Sin(elevation)}
}

// AtHeight is the point above or below.
func (p Point) AtHeight(z float64) Point { return Point{X: p.X, Y: p.Y, Z: z} }

// RGB reads a colour, #rrggbb.
func RGB(colour string) color.NRGBA {
	bits, _ := strconv.ParseUint(colour[1:], 16, 24)
	return color.NRGBA{R: uint8(bits >> 16), G: uint8(bits >> 8), B: uint8(bits), A: 255}
}

// Shade lightens or darkens a colour.
func Shade(colour string, brightness float64) string {
	c := RGB(colour)
	scale := func(channel uint8) uint8 { return uint8(min(float64(channel)*brightness, 255)) }
	return fmt.Sprintf("#%02x%02x%02x", scale(c.R), scale(c.G), scale(c.B))
}

// Drawable makes a position finite, as those of an invalid plan need not be.
func Drawable(p r3.Vec) r3.Vec {
	const far = 1e9
	tame := func(x float64) float64 {
		if math.IsNaN(x) {
			return 0
		}
		return min(max(x, -far), far)
	}
	return r3.Vec{X: tame(p.X), Y: tame(p.Y), Z: tame(p.Z)}
}

// Numbers are written with five decimals, and as null if they are not finite.
type Numbers []float64

// MarshalJSON implements json.Marshaler.
func (values Numbers) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for i, value := range values {
		if i > 0 {
			text = append(text, ',')
		}
		if rounded := math.Round(value*1e5) / 1e5; math.IsNaN(rounded) || math.IsInf(rounded, 0) {
			text = append(text, "null"...)
		} else {
			text = strconv.AppendFloat(text, rounded, 'g', -1, 64)
		}
	}
	return append(text, ']'), nil
}

// Point is a position or a direction that is written as a list.
type Point r3.Vec

// MarshalJSON implements json.Marshaler.
func (p Point) MarshalJSON() ([]byte, error) { return Numbers{p.X, p.Y, p.Z}.MarshalJSON() }
