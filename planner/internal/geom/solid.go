package geom

import (
	"math"

	"pcdbcbs/planner/problem"
)

// Solid is a convex obstacle: a box, widened by a horizontal disc and then by a ball.
// Boxes, upright cylinders and spheres each use one of the three. A triangle takes the place of the box's centre.
type Solid struct {
	ID int // unique in its world

	center     Vec
	facing     Vec // the box's x axis
	half       Vec
	disc, ball float64
	corners    *[3]Vec // of a triangle, from the centre
}

// NewSolid returns the solid of an obstacle that is no map. If planar, that is its outline, of endless height.
func NewSolid(o problem.Obstacle, planar bool) Solid {
	s := Solid{center: Vec(o.Center), facing: Axis(0)}
	switch o.Shape {
	case problem.Box:
		s.facing, s.half = Heading(o.Yaw), Vec(o.Size).Scale(0.5)
	case problem.Sphere:
		s.ball = o.Radius
	default:
		s.disc, s.half.Z = o.Radius, o.Height/2
	}
	if planar {
		s.center.Z, s.half.Z = 0, problem.Endless
		s.disc, s.ball = 0, s.disc+s.ball
	}
	return s
}

func newTriangle(a, b, c Vec) Solid {
	center := a.Add(b).Add(c).Scale(1.0 / 3)
	return Solid{center: center, facing: Axis(0), corners: &[3]Vec{a.Sub(center), b.Sub(center), c.Sub(center)}}
}

// Origin returns the solid whose distance to the differences of two shapes' points is the distance
// between those shapes.
func Origin(planar bool) Solid { return NewSolid(problem.Obstacle{Shape: problem.Sphere}, planar) }

// Bounds returns the solid's bounding box.
func (s *Solid) Bounds() Bounds {
	f := s.facing.Abs()
	reach := Vec{f.X*s.half.X + f.Y*s.half.Y + s.disc, f.Y*s.half.X + f.X*s.half.Y + s.disc, s.half.Z}
	low, high := s.center, s.center
	if s.corners != nil {
		around := Around(s.corners[:]...)
		low, high = low.Add(around.Min), high.Add(around.Max)
	}
	return Bounds{low.Sub(reach), high.Add(reach)}.Grow(s.ball)
}

// Distance returns how far p is from the solid; inside, it is minus the depth.
func (s *Solid) Distance(p Vec) float64 {
	if s.corners != nil {
		point := Hull{local: []Vec{s.local(p)}, weights: []float64{0}}
		offset, _ := point.nearest(s, Vec{})
		return offset.Norm()
	}
	beyond := s.local(p).Abs().Sub(s.half)
	if s.disc > 0 {
		beyond = Vec{beyond.Flat().Norm() - s.disc, -problem.Endless, beyond.Z}
	}
	if nearest := beyond.Largest(); nearest <= 0 {
		return nearest - s.ball
	}
	return beyond.Max(Vec{}).Norm() - s.ball
}

// local returns p in the frame of the solid's box.
func (s *Solid) local(p Vec) Vec { return p.Sub(s.center).Turn(Vec{X: s.facing.X, Y: -s.facing.Y}) }

// extent returns how far a solid without a ball reaches along a unit direction.
func (s *Solid) extent(direction Vec) float64 {
	local := direction.Turn(Vec{X: s.facing.X, Y: -s.facing.Y})
	return s.center.Dot(direction) + s.support(local).Dot(local)
}

// support returns the point furthest along direction, in the local frame and without the ball.
func (s *Solid) support(direction Vec) Vec {
	corner := Vec{
		math.Copysign(s.half.X, direction.X),
		math.Copysign(s.half.Y, direction.Y),
		math.Copysign(s.half.Z, direction.Z),
	}
	if s.corners != nil {
		furthest := s.corners[0]
		for _, other := range s.corners[1:] {
			if other.Dot(direction) > furthest.Dot(direction) {
				furthest = other
			}
		}
		return corner.Add(furthest)
	}
	if s.disc > 0 {
		return corner.Plus(s.disc, direction.Flat().Unit())
	}
	return corner
}
