// Package escort is what a host adds to a plan so that Crazyflies follow it: the parameters that it
// sets, and its corrections to each setpoint.
package escort

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner/problem"
)

// Fix is the latest that motion capture has told the host of a robot.
type Fix struct {
	Position r3.Vec
	Fresh    bool // it has come since the last tick, and so reaches the robot too
}

// Escort is all that a host adds to a plan's setpoints so that Crazyflies follow them. It meets each
// robot's filter where that is wrong, trims its thrust, and leads the lags of radio and attitude.
// The driver and rehearsals both stream through one, from the take-off to the landing. All that it
// has learnt is in exported fields, so that it can be handed to another process.
type Escort struct {
	team     *problem.Multirotors
	Robots   []escorted
	Steadier *steadier // nil unless the payload controller runs
}

type escorted struct {
	Delusion delusion
	Trim     float64
	Wanted   control.RobotSetpoint // the latest, before any correction
	Deaf     bool                  // the host has told it to ignore motion capture
	Jerk     r3.Vec                // as far as the attitude loop's integral has caught up with it
}

// The bounds of a trim.
const leastTrim, mostTrim = 0.5, 1.4

const (
	rotorDrag   = 0.2   // deceleration over speed, 1/s
	trimGain    = 4.5   // 1/(m s)
	streamDelay = 0.015 // s, until a robot acts on a setpoint
	seenDelay   = 0.015 // s, the age of a fix on the host
)

// longestStep is as far as the host's filters are stable, s.
const longestStep = 0.025

// New returns one for robots whose filters have just started.
func New(team *problem.Multirotors) *Escort {
	e := &Escort{team: team, Robots: make([]escorted, team.Size())}
	for i := range e.Robots {
		e.Robots[i].Trim = 1
	}
	return e
}

// Settle is for robots that have hovered at a setpoint for long.
func (e *Escort) Settle(hover *control.TeamSetpoint) {
	for i := range e.Robots {
		e.Robots[i].Delusion.settle(r3.Add(hover.Robots[i].Acceleration, vec.UpwardG))
	}
}

// Trim is the factor by which a robot is asked for more thrust than it should need.
func (e *Escort) Trim(robot int) float64 { return e.Robots[robot].Trim }

// Correct changes a setpoint for the controller that is to follow it, dt after the last.
func (e *Escort) Correct(wanted *control.TeamSetpoint, fixes []Fix, c firmware.Controller, dt float64) {
	dt = min(max(dt, firmware.Tick), longestStep)
	extras := make([]r3.Vec, len(e.Robots)) // to each robot's acceleration
	for i := range e.Robots {
		r, want := &e.Robots[i], &wanted.Robots[i]
		lift := r3.Add(want.Acceleration, vec.UpwardG)
		thrust := vec.AddScaled(lift, rotorDrag, want.Velocity)
		r.Wanted = *want
		r.Delusion.Advance(r3.Add(want.Own(e.team.Robots[i].Mass), vec.UpwardG), thrust, fixes[i].Fresh, dt)
		extras[i] = r3.Add(r3.Sub(r.Delusion.misread(thrust), lift), r.lead(tiltingJerk(want), c, dt))
	}
	if c != firmware.Payload {
		e.Steadier = nil
		e.retrim(wanted, fixes, dt)
		for i := range e.Robots {
			e.steer(i, &wanted.Robots[i], extras[i])
		}
		return
	}
	if e.Steadier == nil {
		e.Steadier = newSteadier(e.team, wanted, fixes)
	}
	e.Steadier.correct(wanted, fixes, extras, dt)
	for i, robot := range e.team.Robots { // each takes its cable's rate from its own velocity
		cable := &wanted.Robots[i].Cable
		cable.Rate = vec.AddScaled(cable.Rate, -1/robot.CableLength, e.Robots[i].Delusion.Velocity)
	}
}

// retrim gives more thrust to the robots that are low. More than three loaded cables are never all of
// the right length: held at its height, the robot with the shortest would come to carry everything.
// So these are trimmed alike.
func (e *Escort) retrim(wanted *control.TeamSetpoint, fixes []Fix, dt float64) {
	sags, mean := make([]float64, len(fixes)), 0.0
	for i, fix := range fixes {
		if fix.Fresh {
			sags[i] = fix.below(&wanted.Robots[i])
			mean += sags[i] / float64(len(fixes))
		}
	}
	for i, sag := range sags {
		if len(sags) > 3 && wanted.Robots[i].Cable.Force != (r3.Vec{}) {
			sag = mean
		}
		r := &e.Robots[i]
		r.Trim = min(max(r.Trim*(1+trimGain*dt*sag), leastTrim), mostTrim)
	}
}

// steer is for a controller that holds its own robot: the setpoint moves to where the robot will
// believe itself to be when all is well.
func (e *Escort) steer(robot int, want *control.RobotSetpoint, extra r3.Vec) {
	r := &e.Robots[robot]
	want.Position = vec.AddScaled(r3.Add(want.Position, r.Delusion.Position), streamDelay, want.Velocity)
	want.Velocity = vec.AddScaled(r3.Add(want.Velocity, r.Delusion.Velocity), streamDelay, want.Own(e.team.Robots[robot].Mass))
	want.Acceleration = r3.Sub(r3.Scale(r.Trim, r3.Add(r3.Add(want.Acceleration, vec.UpwardG), extra)), vec.UpwardG)
}

// below is how far the robot was under its setpoint when it was seen.
func (fix Fix) below(m *control.RobotSetpoint) float64 {
	return m.Position.Z - seenDelay*m.Velocity.Z - fix.Position.Z
}

// lead returns the acceleration by which to ask for a tilt early. Only Mellinger's controller takes
// the rates of a setpoint. The others trail, until their integral catches up.
func (r *escorted) lead(jerk r3.Vec, c firmware.Controller, dt float64) r3.Vec {
	const recovery = 4 // 1/s
	news := r3.Sub(jerk, r.Jerk)
	if r.Jerk = vec.AddScaled(r.Jerk, recovery*dt, news); c == firmware.Mellinger {
		return r3.Scale(streamDelay, jerk)
	}
	return vec.AddScaled(r3.Scale(streamDelay, jerk), tiltLag, news)
}

// tiltingJerk is the rate at which the setpoint's body rates turn its thrust, m/s³.
func tiltingJerk(s *control.RobotSetpoint) r3.Vec {
	thrust := r3.Add(s.Acceleration, vec.UpwardG)
	axes := control.AxesAlong(thrust, s.Yaw)
	return r3.Cross(axes.ToWorld(s.Rates), thrust)
}
