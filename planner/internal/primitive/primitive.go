// Package primitive makes and stores the short motions of one robot that db-A* joins together.
package primitive

import (
	"math/rand/v2"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// Primitive is a motion that obeys a robot's dynamics. It starts at the origin without velocity,
// and applies anywhere and at any velocity.
type Primitive struct {
	Start, End team.RobotState
	Actions    []team.RobotAction
	Offsets    []geom.Vec // the position after each action
}

// Library is a growing set of primitives for one model of robot.
type Library struct {
	Robot      team.Robot
	Traits     team.Traits
	Primitives []Primitive
	Learned    int // how many of them were cut from trajectories

	// successors[i] lists the primitives that can follow primitive i with a jump of at most radius.
	successors [][]int32
	radius     float64
}

// NewLibrary returns an empty library.
func NewLibrary(robot team.Robot) *Library { return &Library{Robot: robot, Traits: robot.Traits()} }

// Grow draws primitives until size of them have been drawn.
func (l *Library) Grow(rng *rand.Rand, size int) {
	for len(l.Primitives)-l.Learned < size {
		l.improvise(rng, l.Robot.Draw(rng))
	}
}

// Cover draws a few primitives from a state unless some already start within radius of it.
func (l *Library) Cover(rng *rand.Rand, state team.RobotState, radius float64) {
	const enough = 8
	for range enough - len(l.From(&state, radius)) {
		l.improvise(rng, state)
	}
}

func (l *Library) improvise(rng *rand.Rand, start team.RobotState) {
	actions := make([]team.RobotAction, l.drawLength(rng))
	l.Robot.Improvise(rng, start, actions)
	l.add(start, actions)
}

func (l *Library) drawLength(rng *rand.Rand) int { return max(1, l.Traits.Steps*(3+rng.IntN(7))/6) }

// Learn cuts a random piece from a robot's actions, one for each of the model's time steps. It
// follows the piece from the robot's state there, without the links, so that it obeys the dynamics.
func (l *Library) Learn(rng *rand.Rand, actions []team.RobotAction, stateAt func(step int) team.RobotState) {
	length := min(l.drawLength(rng), len(actions))
	from := rng.IntN(len(actions) - length + 1)
	l.add(l.Robot.Neutral(stateAt(from)), append([]team.RobotAction(nil), actions[from:from+length]...))
	l.Learned++
}

func (l *Library) add(start team.RobotState, actions []team.RobotAction) {
	start.Position, start.Velocity = geom.Vec{}, geom.Vec{}
	p := Primitive{Start: start, End: start, Actions: actions, Offsets: make([]geom.Vec, len(actions))}
	for k, u := range actions {
		p.End = l.Robot.Step(p.End, u)
		p.Offsets[k] = p.End.Position
	}
	l.Primitives, l.successors = append(l.Primitives, p), nil
}

// From returns the primitives that apply in a state with a jump of at most radius.
func (l *Library) From(state *team.RobotState, radius float64) []int32 {
	near, within := []int32{}, l.Traits.Metric.Within(radius)
	for i := range l.Primitives {
		if within(state, &l.Primitives[i].Start) {
			near = append(near, int32(i))
		}
	}
	return near
}

// After is From for the end of a primitive. The caller may reorder the result but not change it.
func (l *Library) After(primitive int32, radius float64) []int32 {
	if l.successors == nil || l.radius != radius {
		l.successors, l.radius = make([][]int32, len(l.Primitives)), radius
	}
	if l.successors[primitive] == nil {
		l.successors[primitive] = l.From(&l.Primitives[primitive].End, radius)
	}
	return l.successors[primitive]
}
