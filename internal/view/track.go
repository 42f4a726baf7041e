package view

import (
	"slices"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/mark"
	"pcdbcbs/planner/problem"
)

// maxSamples bounds a page's size. It exceeds the width of any chart in pixels.
const maxSamples = 2000

// Frame is a team at one instant: its anchor, and then its robots.
type Frame []pose

// FrameOf returns the frame of a state.
func FrameOf(team problem.Team, state []float64) Frame {
	return NewFrame(team.Anchor(state), team.Poses(state))
}

// Measured returns the frame of bodies as motion capture has them: the robots, and then any payload.
func Measured(team problem.Team, bodies []problem.Pose) Frame {
	bodies = slices.Clone(bodies)
	for i := range bodies {
		if team.Planar() {
			bodies[i].Position.Z = 0 // markers sit on top
		}
	}
	return NewFrame(kinds.Of(team).AnchorAmong(bodies), bodies[:team.Size()])
}

// NewFrame returns the frame of an anchor and its robots.
func NewFrame(anchor r3.Vec, robots []problem.Pose) Frame {
	frame := Frame{{mark.Drawable(anchor), r3.Rotation{Real: 1}}}
	for _, robot := range robots {
		turn := quat.Scale(1/quat.Abs(robot.Orientation), robot.Orientation)
		if quat.IsNaN(turn) || quat.IsInf(turn) {
			turn = quat.Number{Real: 1}
		}
		frame = append(frame, pose{mark.Drawable(robot.Position), r3.Rotation(turn)})
	}
	return frame
}

type pose struct {
	at   r3.Vec
	turn r3.Rotation
}

func (p pose) MarshalJSON() ([]byte, error) {
	return mark.Numbers{p.at.X, p.at.Y, p.at.Z, p.turn.Imag, p.turn.Jmag, p.turn.Kmag, p.turn.Real}.MarshalJSON()
}

// track is a team's motion.
type track struct {
	Name   string       `json:"name"`
	Times  mark.Numbers `json:"times"`
	Frames []Frame      `json:"frames"`
}

func (t *track) add(time float64, frame Frame) {
	t.Times, t.Frames = append(t.Times, time), append(t.Frames, frame)
}

// thin returns at most maxSamples evenly spaced indices below n, with the first and the last.
func thin(n int) []int {
	kept := make([]int, min(n, maxSamples))
	for i := 1; i < len(kept); i++ {
		kept[i] = i * (n - 1) / (len(kept) - 1)
	}
	return kept
}
