package unicycle

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// robot is one unicycle without its rods. It implements [team.Robot].
type robot struct {
	traits             team.Traits
	minSpeed, maxSpeed float64
	minTurn, maxTurn   float64
}

func (t *Team) newRobot() robot {
	m, rod := t.model, floats.Sum(t.model.RodLengths)/float64(len(t.links))
	seconds := 1.4 * rod / t.topSpeed()
	return robot{
		traits: team.Traits{
			Dt: m.Dt, Actions: 2, Steps: max(1, int(seconds/m.Dt+0.5)), Radius: min(m.Length, m.Width) / 2,
			Speed: t.topSpeed(), Turn: t.topTurn(),
			Metric: team.Metric{Angle: 0.5}, Delta: 0.5,
		},
		minSpeed: m.MinSpeed, maxSpeed: m.MaxSpeed, minTurn: m.MinTurn, maxTurn: m.MaxTurn,
	}
}

// Traits implements [team.Robot].
func (r robot) Traits() team.Traits { return r.traits }

// Step implements [team.Robot].
func (r robot) Step(s team.RobotState, u team.RobotAction) team.RobotState {
	dt := r.traits.Dt
	return team.RobotState{
		Position: s.Position.Plus(dt*u[0], s.Attitude.Rotate(geom.Axis(0))),
		Attitude: s.Attitude.Then(geom.Yaw(dt * u[1])),
	}
}

// Neutral implements [team.Robot].
func (r robot) Neutral(s team.RobotState) team.RobotState { return s }

// Draw implements [team.Robot].
func (r robot) Draw(rng *rand.Rand) team.RobotState {
	return team.RobotState{Attitude: geom.Yaw(fullTurn * rng.Float64())}
}

// Improvise implements [team.Robot]: an arc, often at a limit of speed or turn.
func (r robot) Improvise(rng *rand.Rand, _ team.RobotState, actions []team.RobotAction) {
	draw := func(low, high float64) float64 {
		return low + (high-low)*max(0, min(1.3*rng.Float64()-0.15, 1))
	}
	action := team.RobotAction{draw(r.minSpeed, r.maxSpeed), draw(r.minTurn, r.maxTurn)}
	for k := range actions {
		actions[k] = action
	}
}
