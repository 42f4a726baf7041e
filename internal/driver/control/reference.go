package control

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// TeamSetpoint is where a plan wants the payload and each robot at one instant.
type TeamSetpoint struct {
	Payload Motion
	Robots  []RobotSetpoint
}

// RobotSetpoint is one robot's part of a [TeamSetpoint].
type RobotSetpoint struct {
	// Setpoint is for a controller that knows nothing of the payload. Its acceleration is the
	// robot's own plus Cable.Force over the robot's mass, so that such a controller pulls the cable.
	Setpoint
	Cable CableSetpoint
}

// CableSetpoint is what the payload controller is told about one cable.
type CableSetpoint struct {
	Force r3.Vec // on the payload
	Rate  r3.Vec // of the unit vector from robot to payload, 1/s
}

// Reference turns a plan into setpoints. Each robot keeps its first heading, since yaw does
// nothing for the payload and costs thrust. It is safe for concurrent use.
type Reference struct {
	dt      float64
	samples []TeamSetpoint // one for each state
	waiting TeamSetpoint
}

// NewReference prepares a plan whose sizes fit the team.
func NewReference(team *problem.Multirotors, plan *problem.Plan) *Reference {
	r := &Reference{plan.Dt, make([]TeamSetpoint, len(plan.States)), Hover(team, plan.States[0])}
	last := len(plan.Actions)
	for k, action := range plan.Actions {
		acceleration := r3.Scale(1/plan.Dt, r3.Sub(vec(plan.States[k+1][3:]), vec(plan.States[k][3:])))
		r.samples[k] = inFlight(team, plan.States[k], action, acceleration)
	}
	r.samples[last] = Hover(team, plan.States[last])
	for _, sample := range r.samples {
		for i := range sample.Robots {
			robot := &sample.Robots[i]
			robot.Yaw = r.samples[0].Robots[i].Yaw
			held := axesAlong(r3.Add(robot.Acceleration, upwardG), robot.Yaw)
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
			Setpoint{from.towards(to.Motion, part), from.Yaw, between(from.Rates, to.Rates, part)},
			CableSetpoint{between(from.Cable.Force, to.Cable.Force, part), between(from.Cable.Rate, to.Cable.Rate, part)},
		}
	}
	return at
}

func (m Motion) towards(to Motion, t float64) Motion {
	return Motion{between(m.Position, to.Position, t), between(m.Velocity, to.Velocity, t), between(m.Acceleration, to.Acceleration, t)}
}

// inFlight returns the setpoints of one step, with each robot's rates still in the world frame.
func inFlight(team *problem.Multirotors, state, action []float64, acceleration r3.Vec) TeamSetpoint {
	at := TeamSetpoint{Motion{vec(state), vec(state[3:]), acceleration}, make([]RobotSetpoint, team.Size())}
	for i, robot := range team.Robots {
		s, w, axes, rates := robotIn(team, state, i)
		motors := action[4*i] + action[4*i+1] + action[4*i+2] + action[4*i+3]
		fedForward := addScaled(r3.Scale(-1, upwardG), motors*problem.Gravity/4, axes.Z)
		turning := r3.Cross(w, s)
		tension := robot.Mass * (r3.Dot(s, r3.Sub(acceleration, fedForward)) + robot.CableLength*r3.Norm2(turning))
		motion := Motion{
			addScaled(at.Payload.Position, -robot.CableLength, s),
			addScaled(at.Payload.Velocity, -robot.CableLength, turning),
			fedForward,
		}
		tilting := axes.ToWorld(r3.Vec{X: rates.X, Y: rates.Y})
		at.Robots[i] = RobotSetpoint{Setpoint{motion, axes.Yaw(), tilting}, CableSetpoint{r3.Scale(-tension, s), turning}}
	}
	return at
}

// Hover returns the setpoints that hold the team still in the formation of a state. Where the
// cables could share the load in several ways, the robots' tilts say which.
func Hover(team *problem.Multirotors, state []float64) TeamSetpoint {
	at := TeamSetpoint{Motion{Position: vec(state)}, make([]RobotSetpoint, team.Size())}
	pulls, leaning := make([]r3.Vec, team.Size()), make([]float64, team.Size())
	for i, robot := range team.Robots {
		s, _, axes, _ := robotIn(team, state, i)
		pulls[i] = r3.Scale(-1, s)
		at.Robots[i].Position, at.Robots[i].Yaw = addScaled(at.Payload.Position, robot.CableLength, pulls[i]), axes.Yaw()
		if across := r3.Cross(pulls[i], axes.Z); r3.Norm2(across) > 0 { // at rest, weight and tension cancel across the thrust
			leaning[i] = min(max(r3.Dot(r3.Cross(axes.Z, up), across)/r3.Norm2(across)*robot.Mass/team.PayloadMass, 0), 1)
		}
	}
	for i, share := range Shares(pulls, leaning, 0) {
		robot := &at.Robots[i]
		robot.Cable.Force = r3.Scale(share*team.PayloadMass*problem.Gravity, pulls[i])
		robot.Acceleration = r3.Scale(1/team.Robots[i].Mass, robot.Cable.Force)
	}
	return at
}

// robotIn reads a cable's direction and angular velocity, and its robot's frame and body rates.
func robotIn(team *problem.Multirotors, state []float64, robot int) (s, w r3.Vec, axes Axes, rates r3.Vec) {
	cable, body := state[6+6*robot:], state[6+6*team.Size()+7*robot:]
	q := quat.Number{Imag: body[0], Jmag: body[1], Kmag: body[2], Real: body[3]}
	return direction(vec(cable)), vec(cable[3:]), AxesOf(quat.Scale(1/quat.Abs(q), q)), vec(body[4:])
}
