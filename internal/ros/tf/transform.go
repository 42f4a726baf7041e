package tf

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros/msgs"
)

// Transform takes coordinates in one frame to another: it rotates, then translates.
type Transform struct {
	Translation r3.Vec
	Rotation    quat.Number // of unit length
}

// Identity moves nothing.
var Identity = Transform{Rotation: quat.Number{Real: 1}}

// FromPose returns the transform from a body's frame to the frame that its pose is given in. It
// normalises the orientation; one that is zero or not finite becomes no rotation, and oriented false.
func FromPose(pose msgs.Pose) (t Transform, oriented bool) {
	t = Transform{pose.Position.Vec(), Identity.Rotation}
	q := pose.Orientation.Number()
	length := quat.Abs(q)
	if oriented = length > 1e-6 && !math.IsInf(length, 0); oriented {
		t.Rotation = quat.Scale(1/length, q)
	}
	return t, oriented
}

// Finite reports whether a vector is free of NaN and infinities.
func Finite(v r3.Vec) bool {
	size := r3.Norm2(v)
	return !math.IsNaN(size) && !math.IsInf(size, 0)
}

// Apply transforms a point.
func (t Transform) Apply(point r3.Vec) r3.Vec {
	return r3.Add(t.Translation, r3.Rotation(t.Rotation).Rotate(point))
}

// After returns the transform that applies first and then t.
func (t Transform) After(first Transform) Transform {
	return Transform{t.Apply(first.Translation), quat.Mul(t.Rotation, first.Rotation)}
}

func (t Transform) inverse() Transform {
	back := quat.Conj(t.Rotation)
	return Transform{r3.Rotation(back).Rotate(r3.Scale(-1, t.Translation)), back}
}
