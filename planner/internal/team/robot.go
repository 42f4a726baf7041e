package team

import (
	"math"
	"math/rand/v2"

	"pcdbcbs/planner/internal/geom"
)

// Robot is the model of one robot without its links. Implementations are comparable values.
//
// Its motions must stay valid when they are moved, and when a constant is added to their velocity.
type Robot interface {
	Traits() Traits
	// Step returns the state one time step later.
	Step(s RobotState, u RobotAction) RobotState
	// Neutral removes from a state whatever has no bearing on where the robot can go.
	Neutral(s RobotState) RobotState
	// Draw returns a random neutral state at the origin.
	Draw(rng *rand.Rand) RobotState
	// Improvise fills actions with a random motion from s that keeps the limits.
	Improvise(rng *rand.Rand, s RobotState, actions []RobotAction)
}

// Traits are the constants of a Robot.
type Traits struct {
	Dt          float64
	Actions     int     // how many entries of a RobotAction it uses
	Steps       int     // the usual length of a motion primitive, which must outreach δ/2
	Radius      float64 // of the largest ball inside the robot
	Speed       float64 // the most it can reach
	Turn        float64 // its fastest rotation, in rad/s
	MaxVelocity float64 // bounds each component of RobotState.Velocity

	Metric Metric  // of discontinuities
	Delta  float64 // the discontinuity bound that the paper starts with
}

// RobotState is the state of one robot. One that is driven by speed has no Velocity or Rate.
type RobotState struct {
	Position, Velocity geom.Vec
	Attitude           geom.Quat
	Rate               geom.Vec // in the body frame
}

// RobotAction is the action of one robot.
type RobotAction [4]float64

// Metric weighs the parts of a RobotState against its position. The zero value ignores them.
type Metric struct{ Velocity, Angle, Rate float64 }

// Distance returns the paper's d(a, b).
func (m Metric) Distance(a, b *RobotState) float64 {
	return a.Position.Distance(b.Position) + m.Velocity*a.Velocity.Distance(b.Velocity) + m.Jump(a, b)
}

// Jump returns the part of the distance that moving a motion primitive cannot remove.
func (m Metric) Jump(a, b *RobotState) float64 {
	if m.Angle == 0 && m.Rate == 0 {
		return 0
	}
	return m.Angle*a.Attitude.AngleTo(b.Attitude) + m.Rate*a.Rate.Distance(b.Rate)
}

// Within returns a quick test of whether Jump(a, b) is at most radius.
func (m Metric) Within(radius float64) func(a, b *RobotState) bool {
	leastDot := math.Cos(min(radius/m.Angle, math.Pi) / 2)
	return func(a, b *RobotState) bool {
		dot := math.Abs(a.Attitude.Dot(b.Attitude))
		if dot < leastDot || m.Rate == 0 {
			return dot >= leastDot
		}
		half := min((radius-m.Rate*a.Rate.Distance(b.Rate))/m.Angle, math.Pi) / 2
		return half >= 0 && (dot >= 1-half*half/2*(1-half*half/12) || dot >= 1-half*half/2 && dot >= math.Cos(half))
	}
}
