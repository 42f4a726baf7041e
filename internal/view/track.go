package view

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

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
	chain, ok := team.(*problem.Unicycles)
	if !ok {
		return NewFrame(bodies[team.Size()].Position, bodies[:team.Size()])
	}
	rod, left := 0, floats.Sum(chain.RodLengths)/2
	for ; left > chain.RodLengths[rod]; rod++ {
		left -= chain.RodLengths[rod]
	}
	robots := slices.Clone(bodies)
	for i := range robots {
		robots[i].Position.Z = 0 // markers sit on top
	}
	return NewFrame(r3.Vec(between(point(robots[rod].Position), point(robots[rod+1].Position), left/chain.RodLengths[rod])), robots)
}

// NewFrame returns the frame of an anchor and its robots.
func NewFrame(anchor r3.Vec, robots []problem.Pose) Frame {
	frame := Frame{{drawable(anchor), r3.Rotation{Real: 1}}}
	for _, robot := range robots {
		turn := quat.Scale(1/quat.Abs(robot.Orientation), robot.Orientation)
		if quat.IsNaN(turn) || quat.IsInf(turn) {
			turn = quat.Number{Real: 1}
		}
		frame = append(frame, pose{drawable(robot.Position), r3.Rotation(turn)})
	}
	return frame
}

// drawable makes a position finite, as those of an invalid plan need not be.
func drawable(p r3.Vec) r3.Vec {
	const far = 1e9
	tame := func(x float64) float64 {
		if math.IsNaN(x) {
			return 0
		}
		return min(max(x, -far), far)
	}
	return r3.Vec{X: tame(p.X), Y: tame(p.Y), Z: tame(p.Z)}
}

type pose struct {
	at   r3.Vec
	turn r3.Rotation
}

func (p pose) MarshalJSON() ([]byte, error) {
	return numbers{p.at.X, p.at.Y, p.at.Z, p.turn.Imag, p.turn.Jmag, p.turn.Kmag, p.turn.Real}.MarshalJSON()
}

// track is a team's motion.
type track struct {
	Name   string  `json:"name"`
	Times  numbers `json:"times"`
	Frames []Frame `json:"frames"`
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

// numbers are written with five decimals, and as null if they are not finite.
type numbers []float64

func (values numbers) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for i, value := range values {
		if i > 0 {
			text = append(text, ',')
		}
		if rounded := math.Round(value*1e5) / 1e5; math.IsNaN(rounded) || math.IsInf(rounded, 0) {
			text = append(text, "null"...)
		} else {
			text = strconv.AppendFloat(text, rounded, 'g', -1, 64)
		}
	}
	return append(text, ']'), nil
}

// point is a position or a direction that is written as a list.
type point r3.Vec

func (p point) MarshalJSON() ([]byte, error) { return numbers{p.X, p.Y, p.Z}.MarshalJSON() }
