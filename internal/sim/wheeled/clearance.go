package wheeled

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/problem"
)

// outline is all points within a radius of a point, a segment, a triangle or a rectangle.
type outline struct {
	kind.Thing
	corners [4]r2.Vec
	count   int // of corners
	radius  float64

	centre r2.Vec
	reach  float64 // from the centre
}

// Clearance returns the least gap among the pairs that a plan keeps apart, with the planner's shapes.
func (w *World) Clearance(team *problem.Unicycles, obstacles []problem.Obstacle) kind.Gap {
	parts := w.parts[:0] // robot, rod, robot..., so that neighbours on the chain are neighbours here
	for i, r := range w.Robots {
		if i > 0 {
			parts = append(parts, segment(kind.Thing{Name: "rod", Number: i}, w.Robots[i-1].Position, r.Position, problem.LinkRadius))
		}
		parts = append(parts, rectangle(kind.Thing{Name: "robot", Number: i + 1}, r.Position, team.Length, team.Width, r.Heading))
	}
	w.parts = parts
	least := kind.Gap{Distance: math.Inf(1)}
	keep := func(a, b *outline) {
		if far := length(r2.Sub(a.centre, b.centre))-a.reach-b.reach > max(least.Distance, 0); !far { // NaN is not
			least.Keep(between(a.corners[:a.count], b.corners[:b.count])-a.radius-b.radius, a.Thing, b.Thing)
		}
	}
	middle, reach := parts[len(parts)/2].centre, 0.0
	for i := range parts {
		reach = max(reach, length(r2.Sub(parts[i].centre, middle))+parts[i].reach)
		for j := range i {
			if joined := j == i-1 || j == i-2 && parts[i].Name == "rod"; !joined {
				keep(&parts[j], &parts[i])
			}
		}
	}
	region := vec.Grow(r3.Box{}, r3.Vec{X: reach, Y: reach, Z: problem.Endless}).Add(r3.Vec{X: middle.X, Y: middle.Y})
	least.Among(obstacles, region, func(name kind.Thing, piece problem.Piece) {
		obstacle := outlineOf(name, &piece)
		for i := range parts {
			keep(&parts[i], &obstacle)
		}
	})
	return least
}

func outlineOf(thing kind.Thing, o *problem.Piece) outline {
	flat := func(p r3.Vec) r2.Vec { return r2.Vec{X: p.X, Y: p.Y} }
	switch centre := flat(o.Center); {
	case o.Corners != nil:
		return triangle(thing, flat(o.Corners[0]), flat(o.Corners[1]), flat(o.Corners[2]))
	case o.Shape == problem.Box:
		return rectangle(thing, centre, o.Size.X, o.Size.Y, o.Yaw)
	default:
		return outline{thing, [4]r2.Vec{centre}, 1, o.Radius, centre, o.Radius}
	}
}

func triangle(thing kind.Thing, a, b, c r2.Vec) outline {
	if r2.Cross(r2.Sub(b, a), r2.Sub(c, a)) < 0 {
		b, c = c, b
	}
	return outline{thing, [4]r2.Vec{a, b, c}, 3, 0, a, max(length(r2.Sub(b, a)), length(r2.Sub(c, a)))}
}

func segment(thing kind.Thing, from, to r2.Vec, radius float64) outline {
	return outline{thing, [4]r2.Vec{from, to}, 2, radius, r2.Scale(0.5, r2.Add(from, to)), length(r2.Sub(to, from))/2 + radius}
}

func rectangle(thing kind.Thing, centre r2.Vec, long, wide, heading float64) outline {
	sin, cos := math.Sincos(heading)
	front, left := r2.Vec{X: cos * long / 2, Y: sin * long / 2}, r2.Vec{X: -sin * wide / 2, Y: cos * wide / 2}
	nose, tail := r2.Add(centre, front), r2.Sub(centre, front)
	corners := [4]r2.Vec{r2.Add(nose, left), r2.Add(tail, left), r2.Sub(tail, left), r2.Sub(nose, left)}
	return outline{thing, corners, 4, 0, centre, (long + wide) / 2}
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
