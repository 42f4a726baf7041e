package multirotor

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/problem"
)

// Clearance implements [kind.Flying]. The shapes are the planner's, and a slack cable counts as straight.
func (t Team) Clearance(robots []r3.Vec, payload r3.Vec, obstacles []problem.Obstacle) kind.Gap {
	thing := func(name string, i int) kind.Thing { return kind.Thing{Name: name, Number: i + 1} }
	least, region := kind.Gap{Distance: math.Inf(1)}, r3.Box{Min: payload, Max: payload}
	for i, at := range robots {
		region = vec.Enclose(region, at)
		for j, other := range robots {
			if j != i {
				least.Keep(vec.Length(r3.Sub(at, other))-2*t.Radius, thing("robot", i), thing("robot", j))
				least.Keep(toSegment(at, payload, other)-t.Radius-problem.LinkRadius, thing("robot", i), thing("cable", j))
			}
		}
	}
	reach := max(t.Radius, problem.LinkRadius)
	least.Among(obstacles, vec.Grow(region, r3.Vec{X: reach, Y: reach, Z: reach}), func(name kind.Thing, piece problem.Piece) {
		o := &piece
		fromPayload := toObstacle(payload, o)
		least.Keep(fromPayload-problem.LinkRadius, kind.Thing{Name: "payload"}, name)
		for i, at := range robots {
			fromRobot := toObstacle(at, o)
			least.Keep(fromRobot-t.Radius, thing("robot", i), name)
			// No point of the cable is nearer than this, as distances change no faster than positions.
			if (fromPayload+fromRobot-vec.Length(r3.Sub(at, payload)))/2-problem.LinkRadius < least.Distance {
				least.Keep(segmentToObstacle(payload, at, o)-problem.LinkRadius, thing("cable", i), name)
			}
		}
	})
	return least
}

func toSegment(p, a, b r3.Vec) float64 {
	along, offset := r3.Sub(b, a), r3.Sub(p, a)
	if size := r3.Norm2(along); size > 0 {
		offset = vec.AddScaled(offset, -min(max(r3.Dot(offset, along)/size, 0), 1), along)
	}
	return vec.Length(offset)
}

// toTriangle drops p onto the plane. If it lands outside, an edge is nearest.
func toTriangle(p, a, b, c r3.Vec) float64 {
	u, v, offset := r3.Sub(b, a), r3.Sub(c, a), r3.Sub(p, a)
	normal := r3.Cross(u, v)
	area2 := r3.Norm2(normal)
	if s, t := r3.Dot(r3.Cross(offset, v), normal), r3.Dot(r3.Cross(u, offset), normal); s > 0 && t > 0 && s+t < area2 {
		return math.Abs(r3.Dot(offset, normal)) / math.Sqrt(area2)
	}
	return min(toSegment(p, a, b), toSegment(p, b, c), toSegment(p, c, a))
}

// toObstacle is the signed distance of a point.
func toObstacle(p r3.Vec, o *problem.Piece) float64 {
	if c := o.Corners; c != nil {
		return toTriangle(p, c[0], c[1], c[2])
	}
	p = r3.Sub(p, o.Center)
	var beyond r3.Vec // how far the point lies outside each pair of faces
	switch o.Shape {
	case problem.Sphere:
		return vec.Length(p) - o.Radius
	case problem.Cylinder:
		beyond = r3.Vec{X: vec.Length(r3.Vec{X: p.X, Y: p.Y}) - o.Radius, Y: math.Inf(-1), Z: math.Abs(p.Z) - o.Height/2}
	default:
		if o.Yaw != 0 {
			sin, cos := math.Sincos(o.Yaw)
			p.X, p.Y = cos*p.X+sin*p.Y, cos*p.Y-sin*p.X
		}
		beyond = r3.Vec{X: math.Abs(p.X) - o.Size.X/2, Y: math.Abs(p.Y) - o.Size.Y/2, Z: math.Abs(p.Z) - o.Size.Z/2}
	}
	return vec.Length(r3.Vec{X: max(beyond.X, 0), Y: max(beyond.Y, 0), Z: max(beyond.Z, 0)}) + min(max(beyond.X, beyond.Y, beyond.Z), 0)
}

// segmentToObstacle is a golden-section search, as the signed distance to a convex solid is convex.
func segmentToObstacle(a, b r3.Vec, o *problem.Piece) float64 {
	const rounds = 18 // leaves 0.02 % of the segment
	along := r3.Sub(b, a)
	low, high := 0.0, 1.0
	inner := 1 / math.Phi
	least := toObstacle(vec.AddScaled(a, inner, along), o)
	for range rounds {
		probe := low + high - inner
		if distance := toObstacle(vec.AddScaled(a, probe, along), o); distance < least {
			least, inner, probe = distance, probe, inner
		}
		if probe < inner {
			low = probe
		} else {
			high = probe
		}
	}
	return least
}
