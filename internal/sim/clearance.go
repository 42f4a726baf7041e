package sim

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Gap is the least distance between two things that must not touch. It is negative in a collision.
type Gap struct {
	Distance float64
	a, b     thing
}

// String names the two things.
func (g Gap) String() string { return fmt.Sprintf("%v and %v", g.a, g.b) }

// ToObstacle reports whether one of the two is not part of the team.
func (g Gap) ToObstacle() bool { return g.b.kind == "obstacle" || g.b == floor }

// thing is a kind with a number from 1, or with 0 if there is only one.
type thing struct {
	kind   string
	number int
}

var payload, floor = thing{kind: "payload"}, thing{kind: "floor"}

func (t thing) String() string {
	if t.number == 0 {
		return "the " + t.kind
	}
	return fmt.Sprint(t.kind, " ", t.number)
}

func (g *Gap) keep(distance float64, a, b thing) {
	if math.IsNaN(distance) {
		distance = math.Inf(-1)
	}
	if distance < g.Distance {
		*g = Gap{distance, a, b}
	}
}

// Clearance returns the least gap from the payload, a robot or a cable to an obstacle, and from a
// robot to another robot or its cable. The shapes are the planner's; a slack cable counts as straight.
func (w *World) Clearance(obstacles []problem.Obstacle) Gap {
	least, load, radius := Gap{Distance: math.Inf(1)}, w.Payload.Position, w.Team.Radius
	for i := range w.Robots {
		at := w.Robots[i].Position
		for j := range w.Robots {
			if other := w.Robots[j].Position; j != i {
				least.keep(length(r3.Sub(at, other))-2*radius, thing{"robot", i + 1}, thing{"robot", j + 1})
				least.keep(toSegment(at, load, other)-radius-problem.LinkRadius, thing{"robot", i + 1}, thing{"cable", j + 1})
			}
		}
	}
	for k := range obstacles {
		o, name := &obstacles[k], thing{"obstacle", k + 1}
		fromPayload := toObstacle(load, o)
		least.keep(fromPayload-problem.LinkRadius, payload, name)
		for i := range w.Robots {
			at := w.Robots[i].Position
			fromRobot := toObstacle(at, o)
			least.keep(fromRobot-radius, thing{"robot", i + 1}, name)
			// No point of the cable is nearer than this, as distances change no faster than positions.
			if (fromPayload+fromRobot-length(r3.Sub(at, load)))/2-problem.LinkRadius < least.Distance {
				least.keep(segmentToObstacle(load, at, o)-problem.LinkRadius, thing{"cable", i + 1}, name)
			}
		}
	}
	return least
}

// ClearanceInFlight is Clearance with the floor as one more obstacle. Resting on it counts as a collision.
func (w *World) ClearanceInFlight(obstacles []problem.Obstacle) Gap {
	const resting = 1e-6
	least := w.Clearance(obstacles)
	least.keep(w.Payload.Position.Z-w.Payload.Height-w.Floor-resting, payload, floor)
	for i := range w.Robots {
		least.keep(w.Robots[i].Position.Z-w.Team.Radius-w.Floor, thing{"robot", i + 1}, floor)
	}
	return least
}

func toSegment(p, a, b r3.Vec) float64 {
	along, offset := r3.Sub(b, a), r3.Sub(p, a)
	if size := r3.Norm2(along); size > 0 {
		offset = addScaled(offset, -min(max(r3.Dot(offset, along)/size, 0), 1), along)
	}
	return length(offset)
}

// toObstacle is the signed distance of a point.
func toObstacle(p r3.Vec, o *problem.Obstacle) float64 {
	p = r3.Sub(p, o.Center)
	var beyond r3.Vec // how far the point lies outside each pair of faces
	switch o.Shape {
	case problem.Sphere:
		return length(p) - o.Radius
	case problem.Cylinder:
		beyond = r3.Vec{X: length(r3.Vec{X: p.X, Y: p.Y}) - o.Radius, Y: math.Inf(-1), Z: math.Abs(p.Z) - o.Height/2}
	case problem.Box:
		if o.Yaw != 0 {
			sin, cos := math.Sincos(o.Yaw)
			p.X, p.Y = cos*p.X+sin*p.Y, cos*p.Y-sin*p.X
		}
		beyond = r3.Vec{X: math.Abs(p.X) - o.Size.X/2, Y: math.Abs(p.Y) - o.Size.Y/2, Z: math.Abs(p.Z) - o.Size.Z/2}
	}
	return length(r3.Vec{X: max(beyond.X, 0), Y: max(beyond.Y, 0), Z: max(beyond.Z, 0)}) + min(max(beyond.X, beyond.Y, beyond.Z), 0)
}

// segmentToObstacle is a golden-section search, as the signed distance to a convex solid is convex.
func segmentToObstacle(a, b r3.Vec, o *problem.Obstacle) float64 {
	const rounds = 18 // leaves 0.02 % of the segment
	along := r3.Sub(b, a)
	low, high := 0.0, 1.0
	inner := 1 / math.Phi
	least := toObstacle(addScaled(a, inner, along), o)
	for range rounds {
		probe := low + high - inner
		if distance := toObstacle(addScaled(a, probe, along), o); distance < least {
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
