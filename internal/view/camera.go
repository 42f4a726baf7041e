package view

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/mark"
)

// Camera is where a scene is seen from, in degrees. Its rays are parallel, so lengths compare.
type Camera struct {
	Azimuth   float64 `json:"azimuth"`   // counter-clockwise from the x axis
	Elevation float64 `json:"elevation"` // from 0, level, to 90, straight down
}

// lens is a camera's unit vectors, and its place on paper.
type lens struct {
	right, down, toEye r3.Vec
	scale              float64 // pixels per metre
	origin             r2.Vec
}

func (c Camera) lens() lens {
	azimuth, elevation := c.Azimuth*math.Pi/180, c.Elevation*math.Pi/180
	return lens{
		right: mark.Direction(azimuth+math.Pi/2, 0), down: mark.Direction(azimuth, elevation-math.Pi/2), toEye: mark.Direction(azimuth, elevation),
		scale: 1,
	}
}

// across returns a direction as it appears on paper.
func (l lens) across(way mark.Point) r2.Vec {
	return r2.Vec{X: r3.Dot(l.right, r3.Vec(way)), Y: r3.Dot(l.down, r3.Vec(way))}
}

func (l lens) project(p mark.Point) r2.Vec { return r2.Add(l.origin, r2.Scale(l.scale, l.across(p))) }

// nearness grows towards the eye.
func (l lens) nearness(p mark.Point) float64 { return r3.Dot(l.toEye, r3.Vec(p)) }

// hidden reports whether the ray from p to the eye meets a solid.
func (l lens) hidden(p mark.Point, solids []mark.Solid) bool {
	return slices.ContainsFunc(solids, func(s mark.Solid) bool {
		enters, leaves := 0.0, math.Inf(1)
		for _, f := range s {
			outside, rate := r3.Dot(r3.Vec(*f.Normal), r3.Sub(r3.Vec(p), r3.Vec(f.Points[0]))), l.nearness(*f.Normal)
			switch {
			case rate > 0:
				leaves = min(leaves, -outside/rate)
			case rate < 0:
				enters = max(enters, -outside/rate)
			case outside > 0:
				return false
			}
			if enters > leaves {
				return false
			}
		}
		return true
	})
}

func centreOf(m mark.Mark) mark.Point {
	var sum r3.Vec
	for _, p := range m.Points {
		sum = r3.Add(sum, r3.Vec(p))
	}
	return mark.Point(r3.Scale(1/float64(len(m.Points)), sum))
}
