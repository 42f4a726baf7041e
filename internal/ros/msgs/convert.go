package msgs

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// NewTime converts a Go time.
func NewTime(t time.Time) Time { return Time{int32(t.Unix()), uint32(t.Nanosecond())} }

// Time converts to a Go time.
func (m *Time) Time() time.Time { return time.Unix(int64(m.Sec), int64(m.Nanosec)) }

// NewDuration converts a Go duration.
func NewDuration(d time.Duration) Duration { return Duration(NewTime(time.Unix(0, int64(d)))) }

// NewQuaternion converts a gonum quaternion.
func NewQuaternion(q quat.Number) Quaternion { return Quaternion{q.Imag, q.Jmag, q.Kmag, q.Real} }

// Number converts to a gonum quaternion.
func (m *Quaternion) Number() quat.Number {
	return quat.Number{Real: m.W, Imag: m.X, Jmag: m.Y, Kmag: m.Z}
}

// NewPose converts a position and an orientation.
func NewPose(position r3.Vec, orientation quat.Number) Pose {
	return Pose{Point(position), NewQuaternion(orientation)}
}

// Vec converts to a gonum vector.
func (m *Point) Vec() r3.Vec { return r3.Vec(*m) }

// Transform returns the pose as the transform from the body's frame to its parent's.
func (m *Pose) Transform() Transform { return Transform{Vector3(m.Position), m.Orientation} }

// Pose returns the pose of the child frame in its parent.
func (m *Transform) Pose() Pose { return Pose{Point(m.Translation), m.Rotation} }

// Plan converts to the planner's type. Numbers that are left over become a short row, which a check names.
func (m *TeamPlan) Plan() *problem.Plan {
	rows := func(values []float64, size uint32) [][]float64 {
		return slices.Collect(slices.Chunk(values, max(int(size), 1)))
	}
	return &problem.Plan{Dt: m.Dt, States: rows(m.States, m.StateSize), Actions: rows(m.Actions, m.ActionSize)}
}

// NewTeamPlan is the reverse of [TeamPlan.Plan].
func NewTeamPlan(header Header, team problem.Team, plan *problem.Plan) TeamPlan {
	return TeamPlan{
		Header: header, Dt: plan.Dt, StateSize: uint32(team.StateSize()), ActionSize: uint32(team.ActionSize()),
		States: slices.Concat(plan.States...), Actions: slices.Concat(plan.Actions...),
	}
}
