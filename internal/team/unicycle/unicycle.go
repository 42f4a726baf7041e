// Package unicycle is a chain of wheeled robots on rods, on the robots' side.
package unicycle

import (
	"math"
	"slices"

	"pcdbcbs/internal/driver/pololu/station"
	"pcdbcbs/internal/driver/pololu/wire"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/problem"
)

// Team implements [kind.Team].
type Team struct{ *problem.Unicycles }

// Of returns the team of a model.
func Of(model *problem.Unicycles) Team { return Team{model} }

// Driver implements [kind.Hardware].
func (Team) Driver() string { return "pololu" }

// Reserves are those of Pololu's 3pi+.
func (t Team) Reserves(string) problem.Reserves {
	return problem.Reserves{Clearance: 0.04, Separation: 0.03, SideSlip: 0.008, WheelSpeed: 0.5, WheelAcceleration: 0.5, WheelTrack: station.WheelTrack}
}

// Calm implements [kind.Hardware].
func (t Team) Calm(r problem.Reserves, pace float64) problem.Reserves {
	r.WheelSpeed *= pace
	r.WheelAcceleration *= pace * pace
	return r
}

// Notice implements [kind.Hardware]. The plan goes over the radio, and the robots confirm it.
func (t Team) Notice(duration float64) float64 {
	const confirming, chunksPerSecond, repeats = 0.7, 3.5, 1.3
	budget, _ := wire.BudgetFor(t.Size())
	return confirming + repeats*chunksPerSecond*duration*float64(t.Size())*wire.Cycle.Seconds()/float64(max(budget.Chunks, 1))
}

// Leeway implements [kind.Hardware].
func (t Team) Leeway() float64 { return 0.005 }

// Stages are short: the errors of wheels vary little, and a graze on the floor is no crash.
func (t Team) Stages() []kind.Stage {
	return []kind.Stage{{Runs: 4, Deviations: 5}, {Runs: 8, Deviations: 4}, {Runs: 12, Deviations: 3}}
}

// Height implements [kind.Hardware].
func (t Team) Height([]float64) float64 { return math.Inf(1) }

// Stay implements [kind.Hardware].
func (t Team) Stay(state []float64) *problem.Plan { return kind.Standstill(t.Unicycles, state) }

// AtRest changes nothing, as a chain's state holds no rates. It refuses a team that the link cannot serve.
func (t Team) AtRest(p *problem.Problem) (start, goal []float64, err error) {
	if _, err := wire.BudgetFor(t.Size()); err != nil {
		return nil, nil, kind.Invalid("%v", err)
	}
	return slices.Clone(p.Start), slices.Clone(p.Goal), nil
}

// Firmwares implements [kind.Hardware].
func (t Team) Firmwares() []string { return []string{"pololu"} }

// LikelyFirmwares implements [kind.Hardware].
func (t Team) LikelyFirmwares() []string { return t.Firmwares() }
