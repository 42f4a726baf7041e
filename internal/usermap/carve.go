package usermap

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Ball is a sphere in the world.
type Ball struct {
	Center r3.Vec
	Radius float64
}

// Carve returns a map of cells without those that touch any of some balls.
func Carve(o problem.Obstacle, balls []Ball) problem.Obstacle {
	m, local := o.Map, slices.Clone(balls)
	var all extent
	for i, ball := range balls {
		local[i].Center = Within(&o, r3.Box{Min: ball.Center, Max: ball.Center}).Min
		half := r3.Vec{X: ball.Radius, Y: ball.Radius, Z: ball.Radius}
		all.addBox(r3.Box{Min: r3.Sub(local[i].Center, half), Max: r3.Add(local[i].Center, half)})
	}
	o.Map = refine(m, func(c problem.Cell, box r3.Box) verdict {
		touches := func(ball Ball) bool { return r3.Norm(r3.Sub(ball.Center, clamp(ball.Center, box))) < ball.Radius }
		switch {
		case !overlap(box, all.Box) || !slices.ContainsFunc(local, touches):
			return keep
		case c.Level > 0:
			return divide
		}
		return drop
	})
	return o
}

// verdict is what becomes of a cell.
type verdict int

const (
	keep verdict = iota
	drop
	divide // and judge its parts
)

// refine returns a map of the cells that a judge keeps. It sees each with its clipped box.
func refine(m *problem.Map, judge func(problem.Cell, r3.Box) verdict) *problem.Map {
	refined, parts := &problem.Map{Bounds: m.Bounds, Resolution: m.Resolution, Flat: m.Flat, Bottom: m.Bottom, Top: m.Top}, int32(8)
	if m.Flat {
		parts = 4
	}
	var consider func(problem.Cell)
	consider = func(c problem.Cell) {
		box, counts := m.Clip(m.Box(c))
		if !counts {
			return
		}
		switch judge(c, box) {
		case keep:
			refined.Cells = append(refined.Cells, c)
		case divide:
			for i, level := int32(0), c.Level-1; i < parts; i++ {
				consider(problem.Cell{X: c.X + i&1<<level, Y: c.Y + i>>1&1<<level, Z: c.Z + i>>2<<level, Level: level, Unknown: c.Unknown})
			}
		case drop:
		}
	}
	for _, c := range m.Cells {
		consider(c)
	}
	return refined
}

func clamp(p r3.Vec, b r3.Box) r3.Vec {
	return r3.Vec{X: min(max(p.X, b.Min.X), b.Max.X), Y: min(max(p.Y, b.Min.Y), b.Max.Y), Z: min(max(p.Z, b.Min.Z), b.Max.Z)}
}

// overlap reports whether two boxes share more than a face.
func overlap(a, b r3.Box) bool {
	const rounding = 1e-9 // m
	return min(a.Max.X-b.Min.X, b.Max.X-a.Min.X, a.Max.Y-b.Min.Y, b.Max.Y-a.Min.Y, a.Max.Z-b.Min.Z, b.Max.Z-a.Min.Z) > rounding
}
