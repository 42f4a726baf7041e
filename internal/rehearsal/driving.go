package rehearsal

import (
	"math"
	"slices"

	"pcdbcbs/internal/driver/pololu/wire"
	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/planner/problem"
)

// driving is the kind of wheeled robots on rods.
type driving struct{ *problem.Unicycles }

// reserves are those of Pololu's 3pi+.
func (d driving) reserves(string) problem.Reserves {
	return problem.Reserves{Clearance: 0.04, Separation: 0.03, SideSlip: 0.008, WheelSpeed: 0.5, WheelAcceleration: 0.5, WheelTrack: wheeled.WheelTrack}
}

func (d driving) calm(r problem.Reserves, pace float64) problem.Reserves {
	r.WheelSpeed *= pace
	r.WheelAcceleration *= pace * pace
	return r
}

func (d driving) leeway() float64 { return 0.005 }

// stages are short: the errors of wheels vary little, and a graze on the floor is no crash.
func (d driving) stages() []stage { return []stage{{4, 5}, {8, 4}, {12, 3}} }

func (d driving) height([]float64) float64 { return math.Inf(1) }

func (d driving) stay(state []float64) *problem.Plan { return standstill(d.Unicycles, state) }

// atRest changes nothing, as a chain's state holds no rates. It refuses a team that the link cannot serve.
func (d driving) atRest(p *problem.Problem) (start, goal []float64, err error) {
	if _, err := wire.BudgetFor(d.Size()); err != nil {
		return nil, nil, invalid("%v", err)
	}
	return slices.Clone(p.Start), slices.Clone(p.Goal), nil
}

func (d driving) firmwares() []string { return []string{"pololu"} }
func (d driving) likely() []string    { return d.firmwares() }

func (d driving) follow(p *problem.Problem, plan *problem.Plan, _ *Settings, seed uint64) Run {
	var run Run
	nearest := wheeled.Gap{Distance: math.Inf(1)}
	world := wheeled.NewWorld(d.Unicycles, plan.States[0], wheeled.Laboratory(), seed)
	run.GaveUp = world.Drive(p, plan, func(now wheeled.Snapshot) {
		run.Samples = append(run.Samples, Sample{now.Time, now.Planned, now.Actual, now.Error, now.Gap.Distance, now.Robots})
		if now.Gap.Distance < nearest.Distance {
			nearest = now.Gap
		}
	})
	run.Nearest, run.WithinTeam = nearest.String(), !nearest.ToObstacle()
	return run
}
