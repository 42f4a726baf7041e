package geom

import "math"

// Quat is a unit quaternion that rotates from a body's frame to the world's.
type Quat struct {
	V Vec
	W float64
}

// Level is the attitude without any rotation.
func Level() Quat { return Quat{W: 1} }

// Yaw returns the rotation by angle about the vertical.
func Yaw(angle float64) Quat {
	sin, cos := math.Sincos(angle / 2)
	return Quat{Vec{Z: sin}, cos}
}

// Tilt returns the shortest rotation that takes the vertical to the direction of axis.
func Tilt(axis Vec) Quat { return Quat{axis.Left(), axis.Norm() + axis.Z}.Unit() }

// FromRodrigues returns the rotation with the given modified Rodrigues parameters.
func FromRodrigues(sigma Vec) Quat {
	k := 2 / (1 + sigma.Norm2())
	return Quat{sigma.Scale(k), k - 1}
}

// Rodrigues returns the modified Rodrigues parameters of q, which are finite short of a full turn.
func (q Quat) Rodrigues() Vec { return q.V.Scale(1 / (1 + q.W)) }

// Unit returns q with length 1.
func (q Quat) Unit() Quat {
	k := 1 / math.Sqrt(q.Dot(q))
	return Quat{q.V.Scale(k), k * q.W}
}

// Canonical returns whichever of q and -q has no negative real part.
func (q Quat) Canonical() Quat {
	if q.W < 0 {
		return Quat{q.V.Scale(-1), -q.W}
	}
	return q
}

// Dot returns the cosine of half the angle between q and r.
func (q Quat) Dot(r Quat) float64 { return q.V.Dot(r.V) + q.W*r.W }

// AngleTo returns the angle of the shortest rotation from q to r.
func (q Quat) AngleTo(r Quat) float64 { return 2 * math.Acos(lesser(1, math.Abs(q.Dot(r)))) }

// Heading returns the angle of a rotation about the vertical.
func (q Quat) Heading() float64 { return 2 * math.Atan2(q.V.Z, q.W) }

// Spin returns q after a normalised Euler step that turns by the vector turn, in the body frame.
func (q Quat) Spin(turn Vec) Quat { return q.Then(Quat{turn.Scale(0.5), 1}).Unit() }

// Rotate returns v, given in the body frame, in the world frame.
func (q Quat) Rotate(v Vec) Vec { return v.Plus(2, q.V.Cross(q.V.Cross(v).Plus(q.W, v))) }

// Unrotate returns v, given in the world frame, in the body frame.
func (q Quat) Unrotate(v Vec) Vec { return Quat{q.V, -q.W}.Rotate(v) }

// Top returns the body's z axis in the world frame.
func (q Quat) Top() Vec {
	v := q.V
	return Vec{2 * (v.X*v.Z + q.W*v.Y), 2 * (v.Y*v.Z - q.W*v.X), 1 - 2*(v.X*v.X+v.Y*v.Y)}
}

// Then returns q followed by r, which is given in the body frame.
func (q Quat) Then(r Quat) Quat {
	return Quat{q.V.Scale(r.W).Plus(q.W, r.V).Add(q.V.Cross(r.V)), q.W*r.W - q.V.Dot(r.V)}
}
