package geom

import (
	"math"

	"pcdbcbs/planner/problem"
)

// endless is the half height, in metres, of an obstacle that cannot be passed above or below.
const endless = 1e6

// Solid is a convex obstacle: a box, widened by a horizontal disc and then by a ball.
// Boxes, upright cylinders and spheres each use one of the three.
type Solid struct {
	center     Vec
	facing     Vec // the box's x axis
	half       Vec
	disc, ball float64
}

// NewSolid returns the solid of an obstacle. If planar, that is its outline, of endless height.
func NewSolid(o problem.Obstacle, planar bool) Solid {
	s := Solid{center: Vec(o.Center), facing: Axis(0)}
	switch o.Shape {
	case problem.Box:
		s.facing, s.half = Heading(o.Yaw), Vec(o.Size).Scale(0.5)
	case problem.Sphere:
		s.ball = o.Radius
	case problem.Cylinder:
		s.disc, s.half.Z = o.Radius, o.Height/2
	}
	if planar {
		s.center.Z, s.half.Z = 0, endless
		s.disc, s.ball = 0, s.disc+s.ball
	}
	return s
}

// Origin returns the solid whose distance to the differences of two shapes' points is the distance
// between those shapes.
func Origin(planar bool) Solid { return NewSolid(problem.Obstacle{Shape: problem.Sphere}, planar) }

// Bounds returns the solid's bounding box.
func (s *Solid) Bounds() Bounds {
	f := s.facing.Abs()
	reach := Vec{f.X*s.half.X + f.Y*s.half.Y + s.disc, f.Y*s.half.X + f.X*s.half.Y + s.disc, s.half.Z}
	return Bounds{s.center.Sub(reach), s.center.Add(reach)}.Grow(s.ball)
}

// Distance returns how far p is from the solid; inside, it is minus the depth.
func (s *Solid) Distance(p Vec) float64 {
	beyond := s.local(p).Abs().Sub(s.half)
	if s.disc > 0 {
		beyond = Vec{beyond.Flat().Norm() - s.disc, -endless, beyond.Z}
	}
	if nearest := beyond.Largest(); nearest <= 0 {
		return nearest - s.ball
	}
	return beyond.Max(Vec{}).Norm() - s.ball
}

// local returns p in the frame of the solid's box.
func (s *Solid) local(p Vec) Vec { return p.Sub(s.center).Turn(Vec{X: s.facing.X, Y: -s.facing.Y}) }

// support returns the point furthest along direction, in the local frame and without the ball.
func (s *Solid) support(direction Vec) Vec {
	corner := Vec{
		math.Copysign(s.half.X, direction.X),
		math.Copysign(s.half.Y, direction.Y),
		math.Copysign(s.half.Z, direction.Z),
	}
	if s.disc > 0 {
		return corner.Plus(s.disc, direction.Flat().Unit())
	}
	return corner
}
