package multirotor

import (
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner/problem"
)

// Reference implements [kind.Flying].
func (t Team) Reference(plan *problem.Plan) *control.Reference {
	var samples []control.TeamSetpoint
	for k, action := range plan.Actions {
		acceleration := r3.Scale(1/plan.Dt, r3.Sub(vec.Of(plan.States[k+1][3:]), vec.Of(plan.States[k][3:])))
		samples = append(samples, t.inFlight(plan.States[k], action, acceleration))
	}
	return control.NewReference(t.Hover(plan.States[0]), append(samples, t.Hover(plan.States[len(plan.Actions)])), plan.Dt)
}

// inFlight returns the setpoints of one step, with each robot's rates still in the world frame.
func (t Team) inFlight(state, action []float64, acceleration r3.Vec) control.TeamSetpoint {
	at := control.TeamSetpoint{
		Payload: control.Motion{Position: vec.Of(state), Velocity: vec.Of(state[3:]), Acceleration: acceleration}, Robots: make([]control.RobotSetpoint, t.Size()),
	}
	for i, robot := range t.Robots {
		s, w, axes, rates := t.robotIn(state, i)
		motors := action[4*i] + action[4*i+1] + action[4*i+2] + action[4*i+3]
		fedForward := vec.AddScaled(r3.Scale(-1, vec.UpwardG), motors*problem.Gravity/4, axes.Z)
		turning := r3.Cross(w, s)
		tension := robot.Mass * (r3.Dot(s, r3.Sub(acceleration, fedForward)) + robot.CableLength*r3.Norm2(turning))
		motion := control.Motion{
			Position:     vec.AddScaled(at.Payload.Position, -robot.CableLength, s),
			Velocity:     vec.AddScaled(at.Payload.Velocity, -robot.CableLength, turning),
			Acceleration: fedForward,
		}
		tilting := axes.ToWorld(r3.Vec{X: rates.X, Y: rates.Y})
		at.Robots[i].Setpoint = control.Setpoint{Motion: motion, Yaw: axes.Yaw(), Rates: tilting}
		at.Robots[i].Cable = control.CableSetpoint{Force: r3.Scale(-tension, s), Rate: turning}
	}
	return at
}

// Hover implements [kind.Flying]. Where the cables could share the load in several ways, the
// robots' tilts say which.
func (t Team) Hover(state []float64) control.TeamSetpoint {
	at := control.TeamSetpoint{Payload: control.Motion{Position: vec.Of(state)}, Robots: make([]control.RobotSetpoint, t.Size())}
	pulls, leaning := make([]r3.Vec, t.Size()), make([]float64, t.Size())
	for i, robot := range t.Robots {
		s, _, axes, _ := t.robotIn(state, i)
		pulls[i] = r3.Scale(-1, s)
		at.Robots[i].Position, at.Robots[i].Yaw = vec.AddScaled(at.Payload.Position, robot.CableLength, pulls[i]), axes.Yaw()
		if across := r3.Cross(pulls[i], axes.Z); r3.Norm2(across) > 0 { // at rest, weight and tension cancel across the thrust
			leaning[i] = min(max(r3.Dot(r3.Cross(axes.Z, vec.Up), across)/r3.Norm2(across)*robot.Mass/t.PayloadMass, 0), 1)
		}
	}
	for i, share := range loadShares(pulls, leaning, 0) {
		robot := &at.Robots[i]
		robot.Cable.Force = r3.Scale(share*t.PayloadMass*problem.Gravity, pulls[i])
		robot.Acceleration = r3.Scale(1/t.Robots[i].Mass, robot.Cable.Force)
	}
	return at
}

// robotIn reads a cable's direction and angular velocity, and its robot's frame and body rates.
func (t Team) robotIn(state []float64, robot int) (s, w r3.Vec, axes control.Axes, rates r3.Vec) {
	cable, body := state[6+6*robot:], state[6+6*t.Size()+7*robot:]
	q := quat.Number{Imag: body[0], Jmag: body[1], Kmag: body[2], Real: body[3]}
	return vec.Direction(vec.Of(cable)), vec.Of(cable[3:]), control.AxesOf(quat.Scale(1/quat.Abs(q), q)), vec.Of(body[4:])
}
