package aerial

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/multirotor"
	"pcdbcbs/planner/problem"
)

// The times for which a [Flight] hovers before and after the plan, in seconds.
const (
	HoverBefore = 2.0
	HoverAfter  = 1.0
)

// Flight is a plan that some firmware is to fly.
type Flight struct {
	Team         *problem.Multirotors
	Obstacles    []problem.Obstacle
	Plan         *problem.Plan
	Floor        float64
	Disturbances Disturbances
}

// Host is a team in the air, and the computer that streams setpoints and poses to it.
type Host interface {
	// Follow runs for 10 ms towards a setpoint, which it may change.
	Follow(control.TeamSetpoint)
	Snapshot(time float64, planned r3.Vec, obstacles []problem.Obstacle) sim.Snapshot
}

// Snapshot compares the world with where a plan wants the payload. Its gap counts the floor.
func (w *World) Snapshot(time float64, planned r3.Vec, obstacles []problem.Obstacle) sim.Snapshot {
	const resting = 1e-6 // m; lying on the floor counts as a collision
	load, floor := &w.Payload, kind.Thing{Name: "floor"}
	now := sim.Snapshot{
		Time: time, Planned: planned, Actual: load.Position, Error: r3.Norm(r3.Sub(load.Position, planned)),
		Gap: w.Clearance(obstacles), Energy: w.Energy, Robots: make([]problem.Pose, len(w.Robots)),
	}
	now.Gap.Keep(load.Position.Z-load.Height-w.Floor-resting, kind.Thing{Name: "payload"}, floor)
	for i := range w.Robots {
		r := &w.Robots[i]
		now.Robots[i] = problem.Pose{Position: r.Position, Orientation: r.Attitude}
		now.Gap.Keep(r.Position.Z-w.Team.Radius-w.Floor, kind.Thing{Name: "robot", Number: i + 1}, floor)
	}
	return now
}

// Clearance is that of the bodies where they truly are.
func (w *World) Clearance(obstacles []problem.Obstacle) kind.Gap {
	robots := make([]r3.Vec, len(w.Robots))
	for i := range robots {
		robots[i] = w.Robots[i].Position
	}
	return multirotor.Of(w.Team).Clearance(robots, w.Payload.Position, obstacles)
}
