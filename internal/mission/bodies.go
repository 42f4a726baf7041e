package mission

import (
	"fmt"
	"math"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/planner/problem"
)

// Role is what a body may be doing now, by which its samples are to be judged.
func (m *Mission) Role(body int) sighting.Role {
	switch {
	case !m.state.Moving() && m.status.Phase == driver.Idle: // autopilots are still landing when the mission is done
		return sighting.Free
	case m.pilot.moves(body):
		return sighting.Moving
	}
	return sighting.Resting
}

func (m *Mission) fresh(body int) bool { return m.bodies[body].Fresh(m.now, m.settings.MaxPoseAge) }

func (m *Mission) lostBodies() error {
	var lost []string
	for i, body := range m.bodies {
		var because string
		if body.Doubt != nil {
			because = fmt.Sprintf(" (it %v)", body.Doubt)
		}
		if !body.Seen {
			lost = append(lost, m.names[i]+" was never seen"+because)
		} else if !m.fresh(i) {
			lost = append(lost, fmt.Sprintf("%s was last seen %.2f s ago%s", m.names[i], (m.now-body.At).Seconds(), because))
		}
	}
	return listed(ErrMocapLost, lost)
}

// misseen returns why the robots cannot stand as motion capture has them.
func (m *Mission) misseen() error {
	if m.state != Idle {
		return nil
	}
	robots := make([]problem.Pose, m.team.Size())
	for i := range robots {
		robots[i] = m.bodies[i].Pose
	}
	err := sighting.CheckRobots(m.team, m.names, robots)
	if _, flying := m.pilot.(*flight); flying && err == nil {
		err = sighting.CheckStanding(m.names, robots, m.sceneFloor)
	}
	if err != nil {
		return fmt.Errorf("%w: %w", ErrUnready, err)
	}
	return nil
}

// moves reports whether a body is in the air, or should be by now. No hover is ever quite still.
func (f *flight) moves(body int) bool {
	if f.floor == nil {
		return false
	}
	lifted := f.status.Phase == driver.Preparing && f.robot(body).Lifting ||
		f.tracking.targets != nil && f.tracking.targets[body].Z > f.floor[body]+f.hopHeight()/2
	return lifted || f.bodies[body].Position.Z > f.floor[body]+downShare*shortestLink(f.team)
}

// moves reports whether the plan has a robot drive or turn briskly enough to overcome its friction.
func (d *drive) moves(robot int) bool {
	const leastSpeed, leastTurn = 0.05, 0.3 // m/s, rad/s
	if d.state != Following {
		return false
	}
	plan := d.route.plan
	action := plan.Actions[min(max(int(d.status.Elapsed.Seconds()/plan.Dt), 0), len(plan.Actions)-1)]
	return math.Abs(action[2*robot]) > leastSpeed || math.Abs(action[2*robot+1]) > leastTurn
}
