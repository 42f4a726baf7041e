package rehearsal

import (
	"math"

	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/autopilot"
	"pcdbcbs/internal/sim/crazyflie"
	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner/problem"
)

// Run is one simulated attempt to follow a plan.
type Run struct {
	Samples []sim.Snapshot // evenly spaced, at the same times in every run; they may begin before the plan and outlast it
	Energy  float64        // used during the plan, J; zero if the simulator has no model of it
	Nearest kind.Gap       // the least of the samples'
	GaveUp  error          // why the robots stopped before the plan's end, if they did
}

// controllers has the firmwares of Crazyflies.
var controllers = map[string]firmware.Controller{"stock": firmware.Mellinger, "lee": firmware.Lee, "payload": firmware.Payload, "published": firmware.Payload}

// follow simulates a well-formed plan once, under disturbances drawn from seed, on the stand-in for
// the settings' firmware. Several calls may run at once.
func follow(p *problem.Problem, plan *problem.Plan, s *reserves.Settings, seed uint64) Run {
	run, usedBefore := Run{Nearest: kind.Gap{Distance: math.Inf(1)}}, 0.0
	watch := func(now sim.Snapshot) {
		if run.Samples = append(run.Samples, now); now.Gap.Distance < run.Nearest.Distance {
			run.Nearest = now.Gap
		}
		if now.Time <= 0 {
			usedBefore = now.Energy
		} else if during(plan, now.Time) {
			run.Energy = now.Energy - usedBefore
		}
	}
	flight := func() *aerial.Flight {
		team := kinds.Of(p.Team).(kind.Flying).Rig()
		return &aerial.Flight{Team: team, Obstacles: p.Obstacles, Plan: plan, Floor: s.Floor, Disturbances: aerial.Laboratory()}
	}
	switch s.Firmware {
	case "pololu":
		chain := p.Team.(*problem.Unicycles)
		run.GaveUp = wheeled.NewWorld(chain, plan.States[0], wheeled.Laboratory(), seed).Drive(chain, p.Obstacles, plan, watch)
	case autopilot.PX4, autopilot.ArduPilot:
		autopilot.Fly(flight(), s.Firmware, seed, watch)
	default:
		crazyflie.Fly(flight(), controllers[s.Firmware], s.Firmware == "published", seed, watch)
	}
	return run
}
