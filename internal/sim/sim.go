// Package sim and those below it stand in for robots, their firmware and their servers. This one holds
// what they share. All run in simulated time, and the same seed always gives the same run.
package sim

import (
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/problem"
)

// Snapshot is one instant of a team that follows a plan.
type Snapshot struct {
	Time            float64 // since the plan began
	Planned, Actual r3.Vec  // the team's anchor
	Error           float64 // m: of the payload, or the mean over the wheeled robots
	Gap             kind.Gap
	Energy          float64 // used so far, J; zero if the simulator has no model of it
	Robots          []problem.Pose
}

// Sighting is one body in a frame of motion capture. A body that is not Seen has no pose.
type Sighting struct {
	Seen     bool
	Position r3.Vec
	Attitude quat.Number // zero for a single marker, as the payload is
	Doubt    error       // why a screen has withheld it
}

// Body is the sighting as a host has it, from the time of its arrival.
func (s Sighting) Body(arrived time.Duration) driver.Body {
	body := driver.Body{Pose: problem.Pose{Position: s.Position, Orientation: s.Attitude}, Oriented: true, Seen: s.Seen, At: arrived}
	if s.Attitude == (quat.Number{}) {
		body.Orientation.Real, body.Oriented = 1, false
	}
	return body
}

// During returns the obstacles at a time since a plan began. Before the plan and after it, they wait.
func During(plan *problem.Plan, obstacles []problem.Obstacle, time float64) []problem.Obstacle {
	return problem.After(obstacles, min(max(time, 0), plan.Duration()))
}
