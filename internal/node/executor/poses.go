package executor

import (
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/planner/problem"
)

// readPoses puts each body's newest sighting on the mission's clock.
func (e *executor) readPoses(at time.Time) {
	for i, name := range e.names {
		e.tracker.Expect(name, e.role(i))
		body, arrived, seen := e.tracker.Latest(name)
		if seen && !arrived.Equal(e.clock.arrivals[name]) {
			e.clock.arrivals[name] = arrived
			e.bodies[i] = driver.Body{
				Pose:     problem.Pose{Position: body.Pose.Translation, Orientation: body.Pose.Rotation},
				Oriented: body.Oriented, Seen: true, At: e.clock.now - max(at.Sub(arrived), 0),
			}
		}
		e.bodies[i].Doubt = body.Doubt
	}
}
