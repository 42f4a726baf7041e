package control

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
)

// Reference turns a plan into setpoints. Each robot keeps its first heading, since yaw does
// nothing for the payload and costs thrust. It is safe for concurrent use.
type Reference struct {
	dt      float64
	samples []TeamSetpoint // one for each state
	waiting TeamSetpoint
}

// NewReference takes the setpoints before a plan and at each of its states, which are dt apart. The
// latter have their rates in the world frame, and are changed.
func NewReference(waiting TeamSetpoint, samples []TeamSetpoint, dt float64) *Reference {
	r := &Reference{dt, samples, waiting}
	for _, sample := range r.samples {
		for i := range sample.Robots {
			robot := &sample.Robots[i]
			robot.Yaw = r.samples[0].Robots[i].Yaw
			held := AxesAlong(r3.Add(robot.Acceleration, vec.UpwardG), robot.Yaw)
			robot.Rates = held.ToBody(robot.Rates)
		}
	}
	return r
}

// Duration is the plan's, in seconds.
func (r *Reference) Duration() float64 { return float64(len(r.samples)-1) * r.dt }

// At returns the setpoints t seconds into the plan. Before the start and after the end, the team
// hovers there. The caller may change the result.
func (r *Reference) At(t float64) TeamSetpoint {
	last := len(r.samples) - 1
	step, part := math.Modf(min(max(t/r.dt, 0), float64(last)))
	a, b := &r.samples[int(step)], &r.samples[min(int(step)+1, last)]
	if t < 0 {
		a = &r.waiting
	}
	at := TeamSetpoint{a.Payload.towards(b.Payload, part), make([]RobotSetpoint, len(a.Robots))}
	for i := range at.Robots {
		from, to := &a.Robots[i], &b.Robots[i]
		at.Robots[i] = RobotSetpoint{
			Setpoint{from.towards(to.Motion, part), from.Yaw, vec.Between(from.Rates, to.Rates, part)},
			CableSetpoint{vec.Between(from.Cable.Force, to.Cable.Force, part), vec.Between(from.Cable.Rate, to.Cable.Rate, part)},
		}
	}
	return at
}

func (m Motion) towards(to Motion, t float64) Motion {
	return Motion{vec.Between(m.Position, to.Position, t), vec.Between(m.Velocity, to.Velocity, t), vec.Between(m.Acceleration, to.Acceleration, t)}
}
