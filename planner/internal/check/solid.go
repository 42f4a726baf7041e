package check

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// capsule is all points within radius of the segment from a to b. With a == b it is a ball.
type capsule struct {
	a, b   r3.Vec
	radius float64
}

func (c capsule) bounds() r3.Box {
	half := r3.Vec{X: c.radius, Y: c.radius, Z: c.radius}
	return enclose(around(c.a, half), around(c.b, half))
}

func (c capsule) movedFrom(before capsule) float64 {
	return math.Sqrt(max(r3.Norm2(r3.Sub(c.a, before.a)), r3.Norm2(r3.Sub(c.b, before.b))))
}

func (c capsule) gapToPoint(p r3.Vec) float64 { return toSegment(p, c.a, c.b) - c.radius }

// gapTo needs c to be a ball, as the first of each of a flying team's pairs is.
func (c capsule) gapTo(other capsule, _ float64) float64 {
	return toSegment(c.a, other.a, other.b) - c.radius - other.radius
}

func toSegment(p, from, to r3.Vec) float64 {
	offset, axis := r3.Sub(p, from), r3.Sub(to, from)
	if along := r3.Dot(offset, axis); along > 0 {
		offset = addScaled(offset, -min(1, along/r3.Norm2(axis)), axis)
	}
	return norm(offset)
}

// solid is an obstacle in space: an outline drawn out above and below its centre, and then
// grown by rounding on all sides. A sphere is a point that is grown.
type solid struct {
	outline
	z, halfHeight, rounding float64
}

func inSpace(piece problem.Piece) barrier[capsule] {
	if piece.Corners != nil {
		return triangle(piece.Corners)
	}
	return solidOf(&piece.Obstacle)
}

func solidOf(o *problem.Obstacle) solid {
	s := solid{outline: outlineOf(o), z: o.Center.Z}
	switch o.Shape {
	case problem.Box:
		s.halfHeight = o.Size.Z / 2
	case problem.Cylinder:
		s.halfHeight = o.Height / 2
	default:
		s.radius, s.rounding = 0, o.Radius
	}
	return s
}

func (s solid) bounds() r3.Box {
	flat := s.outline.bounds()
	half := r3.Scale(0.5, flat.Size())
	return around(r3.Vec{X: s.centre.X, Y: s.centre.Y, Z: s.z},
		r3.Vec{X: half.X + s.rounding, Y: half.Y + s.rounding, Z: s.halfHeight + s.rounding})
}

// distance is negative inside.
func (s solid) distance(p r3.Vec) float64 {
	across := s.coreDistance(r2.Vec{X: p.X, Y: p.Y}) - s.radius
	return cornerDistance(across, math.Abs(p.Z-s.z)-s.halfHeight) - s.rounding
}

func (s solid) gapTo(c capsule, matters float64) float64 { return c.gapFrom(s.distance, matters) }

// gapFrom runs a golden-section search along the capsule's axis, on which the signed distance to a
// convex solid is convex. That distance changes no faster than position, so the best value less the
// length still in doubt is never more than the truth.
func (c capsule) gapFrom(distance func(r3.Vec) float64, matters float64) float64 {
	if c.a == c.b {
		return distance(c.a) - c.radius
	}
	const precision = 1e-9 // m
	gapAt := func(t float64) float64 { return distance(between(c.a, c.b, t)) - c.radius }
	// The minimum lies between the two ends, and best divides them in the golden ratio.
	nearEnd, best, farEnd := 0.0, 2-math.Phi, 1.0
	gap, doubt := gapAt(best), norm(r3.Sub(c.b, c.a))/math.Phi
	for doubt > precision && doubt > (gap-matters)/4 {
		probe := best + (2-math.Phi)*(farEnd-best)
		if probed := gapAt(probe); probed < gap {
			nearEnd, best, gap = best, probe, probed
		} else {
			nearEnd, farEnd = probe, nearEnd
		}
		doubt /= math.Phi
	}
	return gap - doubt
}
