// Package control holds what stands between a plan and a multirotor's motors: the setpoints that a
// plan gives at any time, and the Crazyflie's firmware with its estimator and its controllers.
//
// Units are SI. Vectors are in the world frame, z up, unless they say otherwise; a body frame is
// x forward, y left, z along the thrust. Time is in simulated seconds, never from a clock.
package control

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Motion is that of a point.
type Motion struct {
	Position, Velocity, Acceleration r3.Vec
}

// Setpoint is what a controller follows. Its acceleration leaves gravity out.
type Setpoint struct {
	Motion
	Yaw   float64
	Rates r3.Vec // in the body frame
}

// State is what a robot believes about itself.
type State struct {
	Position, Velocity r3.Vec
	Attitude           quat.Number
	Rates              r3.Vec // in the body frame
}

// Wrench is what a controller asks of the motors.
type Wrench struct {
	Thrust float64
	Torque r3.Vec // in the body frame
}

// Axes are the unit vectors of a body frame, which are the columns of its rotation matrix.
type Axes struct{ X, Y, Z r3.Vec }

// AxesOf returns the frame of a unit quaternion.
func AxesOf(q quat.Number) Axes {
	w, x, y, z := q.Real, q.Imag, q.Jmag, q.Kmag
	return Axes{
		r3.Vec{X: 1 - 2*(y*y+z*z), Y: 2 * (x*y + w*z), Z: 2 * (x*z - w*y)},
		r3.Vec{X: 2 * (x*y - w*z), Y: 1 - 2*(x*x+z*z), Z: 2 * (y*z + w*x)},
		r3.Vec{X: 2 * (x*z + w*y), Y: 2 * (y*z - w*x), Z: 1 - 2*(x*x+y*y)},
	}
}

// ToWorld turns a vector of the body frame into the world frame.
func (a *Axes) ToWorld(v r3.Vec) r3.Vec {
	return addScaled(addScaled(r3.Scale(v.X, a.X), v.Y, a.Y), v.Z, a.Z)
}

// ToBody turns a vector of the world frame into the body frame.
func (a *Axes) ToBody(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(a.X, v), Y: r3.Dot(a.Y, v), Z: r3.Dot(a.Z, v)}
}

// Yaw is the heading of the frame's x axis.
func (a *Axes) Yaw() float64 { return math.Atan2(a.X.Y, a.X.X) }

// Attitude returns the rotation whose z axis lies along thrust and whose nose has the heading yaw.
func Attitude(thrust r3.Vec, yaw float64) quat.Number {
	z := direction(thrust)
	tilt := quat.Number{Real: 1 + z.Z, Imag: -z.Y, Jmag: z.X}
	sin, cos := math.Sincos(yaw / 2)
	return quat.Mul(quat.Scale(1/quat.Abs(tilt), tilt), quat.Number{Real: cos, Kmag: sin})
}

// Turn is the quaternion of a small rotation vector, to third order.
func Turn(by r3.Vec) quat.Number {
	squared := r3.Norm2(by)
	half := 0.5 - squared/48
	return quat.Number{Real: 1 - squared/8, Imag: half * by.X, Jmag: half * by.Y, Kmag: half * by.Z}
}

// Normalised scales a quaternion to unit length.
func Normalised(q quat.Number) quat.Number {
	return quat.Scale(1/math.Sqrt(q.Real*q.Real+q.Imag*q.Imag+q.Jmag*q.Jmag+q.Kmag*q.Kmag), q)
}

// axesAlong is the frame that the firmware's controllers turn towards.
func axesAlong(force r3.Vec, yaw float64) Axes {
	sin, cos := math.Sincos(yaw)
	z := direction(force)
	y := direction(r3.Cross(z, r3.Vec{X: cos, Y: sin}))
	return Axes{r3.Cross(y, z), y, z}
}

// attitudeError is ½ (RdᵀR − RᵀRd)^∨.
func attitudeError(r, desired *Axes) r3.Vec {
	return r3.Vec{
		X: (r3.Dot(desired.Z, r.Y) - r3.Dot(r.Z, desired.Y)) / 2,
		Y: (r3.Dot(desired.X, r.Z) - r3.Dot(r.X, desired.Z)) / 2,
		Z: (r3.Dot(desired.Y, r.X) - r3.Dot(r.Y, desired.X)) / 2,
	}
}

var (
	up      = r3.Vec{Z: 1}
	upwardG = r3.Vec{Z: problem.Gravity}
)

func addScaled(a r3.Vec, scale float64, b r3.Vec) r3.Vec {
	return r3.Vec{X: a.X + scale*b.X, Y: a.Y + scale*b.Y, Z: a.Z + scale*b.Z}
}

func between(a, b r3.Vec, t float64) r3.Vec { return addScaled(a, t, r3.Sub(b, a)) }

// times multiplies component by component, as a diagonal gain does.
func times(a, b r3.Vec) r3.Vec { return r3.Vec{X: a.X * b.X, Y: a.Y * b.Y, Z: a.Z * b.Z} }

func uniform(value float64) r3.Vec { return r3.Vec{X: value, Y: value, Z: value} }

// clamp keeps each component within ± that of limit.
func clamp(v, limit r3.Vec) r3.Vec {
	return r3.Vec{X: min(max(v.X, -limit.X), limit.X), Y: min(max(v.Y, -limit.Y), limit.Y), Z: min(max(v.Z, -limit.Z), limit.Z)}
}

// length is r3.Norm without its costly guard against overflow.
func length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// Shorten keeps the length of v within limit.
func Shorten(v r3.Vec, limit float64) r3.Vec {
	if size := length(v); size > limit {
		return r3.Scale(limit/size, v)
	}
	return v
}

// direction returns the unit vector along v, or up if v has no length.
func direction(v r3.Vec) r3.Vec {
	if size := length(v); size > 0 {
		return r3.Scale(1/size, v)
	}
	return up
}

func vec(values []float64) r3.Vec { return r3.Vec{X: values[0], Y: values[1], Z: values[2]} }
