package control

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
)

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
	return vec.AddScaled(vec.AddScaled(r3.Scale(v.X, a.X), v.Y, a.Y), v.Z, a.Z)
}

// ToBody turns a vector of the world frame into the body frame.
func (a *Axes) ToBody(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(a.X, v), Y: r3.Dot(a.Y, v), Z: r3.Dot(a.Z, v)}
}

// Yaw is the heading of the frame's x axis.
func (a *Axes) Yaw() float64 { return math.Atan2(a.X.Y, a.X.X) }

// Attitude returns the rotation whose z axis lies along thrust and whose nose has the heading yaw.
func Attitude(thrust r3.Vec, yaw float64) quat.Number {
	z := vec.Direction(thrust)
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

// AxesAlong is the frame that the firmware's controllers turn towards.
func AxesAlong(force r3.Vec, yaw float64) Axes {
	sin, cos := math.Sincos(yaw)
	z := vec.Direction(force)
	y := vec.Direction(r3.Cross(z, r3.Vec{X: cos, Y: sin}))
	return Axes{r3.Cross(y, z), y, z}
}
