package view

import (
	"fmt"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/view/chart"
)

const (
	anchorColour   = "#1f2937"
	runColour      = "#e11d48"
	goalColour     = "#7c3aed"
	linkColour     = "#475569"
	obstacleColour = "#9aa8bd"
	floorColour    = "#f3f5f9"
	gridColour     = "#dde2ea"
	rimColour      = "#b6bfcc"
	labelColour    = "#475569"
)

func robotColour(robot int) string { return chart.Colour(robot) }

// mark is all that is ever drawn: a polygon if it has a Fill, and else a line with round ends,
// which a single point makes a ball.
type mark struct {
	Points  []point `json:"points"`
	Fill    string  `json:"fill,omitempty"`
	Stroke  string  `json:"stroke,omitempty"`
	Width   float64 `json:"width,omitempty"`  // of the stroke in metres,
	Pixels  float64 `json:"pixels,omitempty"` // or in pixels if that is more
	Opacity float64 `json:"opacity"`
	Normal  *point  `json:"normal,omitempty"` // if set, the mark is seen from this side only
}

// solid is the faces of a convex body.
type solid []mark

func stroke(colour string, width, pixels float64, points ...point) mark {
	return mark{Points: points, Stroke: colour, Width: width, Pixels: pixels, Opacity: 1}
}

func (m mark) faded(opacity float64) mark {
	m.Opacity *= opacity
	return m
}

// face returns a lit polygon whose corners run counter-clockwise as seen from outside.
func face(colour string, outlined bool, corners ...point) mark {
	var area r3.Vec
	first := r3.Vec(corners[0])
	for i := 2; i < len(corners); i++ {
		area = r3.Add(area, r3.Cross(r3.Sub(r3.Vec(corners[i-1]), first), r3.Sub(r3.Vec(corners[i]), first)))
	}
	normal, light := drawable(r3.Unit(area)), r3.Vec{X: -0.5, Y: -0.15, Z: 0.85}
	m := mark{Points: corners, Fill: shade(colour, 0.88+0.32*r3.Dot(normal, light)), Opacity: 1, Normal: new(point(normal))}
	if outlined {
		m.Stroke, m.Pixels = shade(colour, 0.62), 0.7
	}
	return m
}

// prism stands on an outline that runs counter-clockwise. A smooth one has no edges drawn up its side.
func prism(colour string, outline []point, bottom, top float64, smooth bool) solid {
	n := len(outline)
	lid, base := make([]point, n), make([]point, n)
	var faces solid
	for i, a := range outline {
		b := outline[(i+1)%n]
		lid[i], base[n-1-i] = a.atHeight(top), a.atHeight(bottom)
		faces = append(faces, face(colour, !smooth, a.atHeight(bottom), b.atHeight(bottom), b.atHeight(top), a.atHeight(top)))
	}
	return append(faces, face(colour, true, lid...), face(colour, true, base...))
}

func sphere(colour string, centre r3.Vec, radius float64) solid {
	const bands, sectors = 10, 20
	corner := func(band, sector int) point {
		way := direction(2*math.Pi*float64(sector)/sectors, math.Pi*(float64(band)/bands-0.5))
		return point(r3.Add(centre, r3.Scale(radius, way)))
	}
	var faces solid
	for b := range bands {
		for s := range sectors {
			faces = append(faces, face(colour, false, corner(b, s), corner(b, s+1), corner(b+1, s+1), corner(b+1, s)))
		}
	}
	return faces
}

func circle(centre r3.Vec, radius float64, corners int) []point {
	outline := make([]point, corners)
	for i := range outline {
		outline[i] = point(r3.Add(centre, r3.Scale(radius, direction(2*math.Pi*float64(i)/float64(corners), 0))))
	}
	return outline
}

func rectangle(centre, size r3.Vec, yaw float64) []point {
	var outline []point
	for _, side := range [][2]float64{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}} {
		corner := r3.Rotate(r3.Vec{X: side[0] * size.X / 2, Y: side[1] * size.Y / 2}, yaw, r3.Vec{Z: 1})
		outline = append(outline, point(r3.Add(centre, corner)))
	}
	return outline
}

func direction(azimuth, elevation float64) r3.Vec {
	level := math.Cos(elevation)
	return r3.Vec{X: level * math.Cos(azimuth), Y: level * math.Sin(azimuth), Z: math.Sin(elevation)}
}

func (p point) atHeight(z float64) point { return point{X: p.X, Y: p.Y, Z: z} }

func between(a, b point, t float64) point {
	return point(r3.Add(r3.Vec(a), r3.Scale(t, r3.Sub(r3.Vec(b), r3.Vec(a)))))
}

// rgb reads one of this package's colours, #rrggbb.
func rgb(colour string) color.NRGBA {
	bits, _ := strconv.ParseUint(colour[1:], 16, 24)
	return color.NRGBA{R: uint8(bits >> 16), G: uint8(bits >> 8), B: uint8(bits), A: 255}
}

func shade(colour string, brightness float64) string {
	c := rgb(colour)
	scale := func(channel uint8) uint8 { return uint8(min(float64(channel)*brightness, 255)) }
	return fmt.Sprintf("#%02x%02x%02x", scale(c.R), scale(c.G), scale(c.B))
}
