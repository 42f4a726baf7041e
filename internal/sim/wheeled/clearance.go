package wheeled

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/problem"
)

// outline is all points within a radius of a point, a segment or a convex polygon.
type outline struct {
	kind.Thing
	corners []r2.Vec
	radius  float64
}

// Clearance returns the least gap among the pairs that a plan keeps apart, with the planner's shapes.
func (w *World) Clearance(team *problem.Unicycles, obstacles []problem.Obstacle) kind.Gap {
	var parts []*outline // robot, rod, robot..., so that neighbours on the chain are neighbours here
	for i, r := range w.Robots {
		if i > 0 {
			parts = append(parts, &outline{kind.Thing{Name: "rod", Number: i}, []r2.Vec{w.Robots[i-1].Position, r.Position}, problem.LinkRadius})
		}
		parts = append(parts, &outline{kind.Thing{Name: "robot", Number: i + 1}, rectangle(r.Position, team.Length, team.Width, r.Heading), 0})
	}
	least := kind.Gap{Distance: math.Inf(1)}
	keep := func(a, b *outline) { least.Keep(between(a.corners, b.corners)-a.radius-b.radius, a.Thing, b.Thing) }
	for i, part := range parts {
		for j, other := range parts[:i] {
			if joined := j == i-1 || j == i-2 && part.Name == "rod"; !joined {
				keep(other, part)
			}
		}
	}
	for k, o := range obstacles {
		centre := r2.Vec{X: o.Center.X, Y: o.Center.Y}
		obstacle := &outline{kind.Thing{Name: "obstacle", Number: k + 1}, []r2.Vec{centre}, o.Radius}
		if o.Shape == problem.Box {
			obstacle.corners, obstacle.radius = rectangle(centre, o.Size.X, o.Size.Y, o.Yaw), 0
		}
		for _, part := range parts {
			keep(part, obstacle)
		}
	}
	return least
}

func rectangle(centre r2.Vec, length, width, heading float64) []r2.Vec {
	sin, cos := math.Sincos(heading)
	front, left := r2.Vec{X: cos * length / 2, Y: sin * length / 2}, r2.Vec{X: -sin * width / 2, Y: cos * width / 2}
	nose, tail := r2.Add(centre, front), r2.Sub(centre, front)
	return []r2.Vec{r2.Add(nose, left), r2.Add(tail, left), r2.Sub(tail, left), r2.Sub(nose, left)}
}

// between is the signed distance of two convex shapes whose corners run counter-clockwise.
func between(a, b []r2.Vec) float64 {
	beyondA, nearA := fromEdges(a, b)
	beyondB, nearB := fromEdges(b, a)
	// Two shapes without area can lie on one line and yet apart, which gives zero here.
	if beyond := max(beyondA, beyondB); beyond < 0 {
		return beyond
	}
	return min(nearA, nearB)
}

// fromEdges returns how far all points lie outside the edge of a shape that parts them best, and
// the least distance from a point to an edge.
func fromEdges(shape, points []r2.Vec) (beyond, nearest float64) {
	beyond, nearest = math.Inf(-1), math.Inf(1)
	if len(shape) == 1 {
		return beyond, nearest
	}
	for i, from := range shape {
		edge := r2.Sub(shape[(i+1)%len(shape)], from)
		size, outside := length(edge), math.Inf(1)
		if size == 0 { // the end of a box without thickness
			continue
		}
		along := r2.Scale(1/size, edge)
		for _, p := range points {
			offset := r2.Sub(p, from)
			ahead, right := r2.Dot(offset, along), r2.Cross(offset, along)
			outside, nearest = min(outside, right), min(nearest, length(r2.Vec{X: max(-ahead, ahead-size, 0), Y: right}))
		}
		beyond = max(beyond, outside)
	}
	return beyond, nearest
}
