package check

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// outline is all points of the plane within radius of a rectangle, its core. A robot has no radius,
// a rod's core has no width, and a circle's core is a point.
type outline struct {
	centre, ahead r2.Vec // ahead has length 1
	half          r2.Vec // of the core's length and width
	radius        float64
}

func fromAbove(piece problem.Piece) barrier[outline] {
	if c := piece.Corners; c != nil {
		return shadow{planar(c[0]), planar(c[1]), planar(c[2])}
	}
	return outlineOf(&piece.Obstacle)
}

// outlineOf returns an obstacle as seen from above.
func outlineOf(o *problem.Obstacle) outline {
	if o.Shape == problem.Box {
		return outline{planar(o.Center), direction(o.Yaw), r2.Scale(0.5, planar(o.Size)), 0}
	}
	return outline{centre: planar(o.Center), ahead: alongX, radius: o.Radius}
}

func (o outline) left() r2.Vec { return r2.Vec{X: -o.ahead.Y, Y: o.ahead.X} }

// reach is half the core's extent along a unit axis.
func (o outline) reach(axis r2.Vec) float64 {
	return o.half.X*math.Abs(r2.Dot(o.ahead, axis)) + o.half.Y*math.Abs(r2.Cross(o.ahead, axis))
}

func (o outline) bounds() r3.Box {
	return around(spatial(o.centre), r3.Vec{X: o.reach(alongX) + o.radius, Y: o.reach(r2.Vec{Y: 1}) + o.radius})
}

func (o outline) movedFrom(before outline) float64 {
	shift, turn := r2.Norm2(r2.Sub(o.centre, before.centre)), r2.Norm2(r2.Sub(o.ahead, before.ahead))
	return math.Sqrt(shift) + math.Sqrt(turn*r2.Norm2(o.half))
}

func (o outline) gapToPoint(p r3.Vec) float64 { return o.coreDistance(planar(p)) - o.radius }

// gapTo uses separating axes: the cores overlap by the least overlap along their four sides. Cores
// that are apart are nearest at a corner of one of them.
func (o outline) gapTo(other outline, matters float64) float64 {
	offset, radii := r2.Sub(other.centre, o.centre), o.radius+other.radius
	apart := math.Inf(-1)
	for _, axis := range [...]r2.Vec{o.ahead, o.left(), other.ahead, other.left()} {
		apart = max(apart, math.Abs(r2.Dot(offset, axis))-o.reach(axis)-other.reach(axis))
	}
	if apart <= 0 || apart-radii > matters {
		return apart - radii
	}
	return min(o.nearestCorner(other), other.nearestCorner(o)) - radii
}

// nearestCorner returns the distance from o's core to the nearest corner of the other's.
func (o outline) nearestCorner(other outline) float64 {
	along, across := r2.Scale(other.half.X, other.ahead), r2.Scale(other.half.Y, other.left())
	front, back := r2.Add(other.centre, along), r2.Sub(other.centre, along)
	return min(
		o.coreDistance(r2.Add(front, across)), o.coreDistance(r2.Sub(front, across)),
		o.coreDistance(r2.Add(back, across)), o.coreDistance(r2.Sub(back, across)))
}

// coreDistance is negative inside.
func (o outline) coreDistance(p r2.Vec) float64 {
	offset := r2.Sub(p, o.centre)
	return cornerDistance(math.Abs(r2.Dot(o.ahead, offset))-o.half.X, math.Abs(r2.Cross(o.ahead, offset))-o.half.Y)
}

// cornerDistance joins the signed distances beyond two faces that meet at a right angle.
func cornerDistance(a, b float64) float64 {
	switch {
	case a > 0 && b > 0:
		return math.Sqrt(a*a + b*b)
	case a > b:
		return a
	default:
		return b
	}
}
