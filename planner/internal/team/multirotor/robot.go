package multirotor

import (
	"math"
	"math/rand/v2"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// robot is one multirotor without its cable. It implements [team.Robot].
type robot struct {
	traits         team.Traits
	mass, maxMotor float64
	motorForce     float64     // newtons for each unit of a motor's value
	motorTorque    [4]geom.Vec // likewise, in the body frame
	inverseInertia geom.Vec
	gyroscopic     geom.Vec // the coefficients of Euler's equations
}

func newRobot(model *problem.Multirotors, r problem.Multirotor) robot {
	force, j := r.Mass*problem.Gravity/4, r.Inertia
	arm, yaw := force*model.ArmLength/math.Sqrt2, force*model.TorquePerForce
	inverse := geom.Vec{X: 1 / j.X, Y: 1 / j.Y, Z: 1 / j.Z}
	return robot{
		traits: team.Traits{
			Dt: model.Dt, Actions: 4, Steps: max(1, int(0.3/model.Dt)), Radius: model.Radius,
			Speed: model.MaxSpeed, Turn: model.MaxRate, MaxVelocity: model.MaxSpeed,
			Metric: team.Metric{Velocity: 0.1, Angle: 0.25, Rate: 0.05}, Delta: 0.9,
		},
		mass: r.Mass, maxMotor: model.MaxMotor, motorForce: force,
		motorTorque: [4]geom.Vec{
			{X: -arm, Y: -arm, Z: -yaw}, {X: -arm, Y: arm, Z: yaw},
			{X: arm, Y: arm, Z: -yaw}, {X: arm, Y: -arm, Z: yaw},
		},
		inverseInertia: inverse,
		gyroscopic:     geom.Vec{X: j.Y - j.Z, Y: j.Z - j.X, Z: j.X - j.Y}.Times(inverse),
	}
}

// mix returns the motors' total force and their torque.
func (r *robot) mix(u team.RobotAction) (force float64, torque geom.Vec) {
	for motor, value := range u {
		force, torque = force+value*r.motorForce, torque.Plus(value, r.motorTorque[motor])
	}
	return force, torque
}

// spinUp returns the angular acceleration.
func (r *robot) spinUp(rate, torque geom.Vec) geom.Vec {
	return r.gyroscopic.Times(others(rate, rate)).Add(torque.Times(r.inverseInertia))
}

// others returns, for each axis, the product of a and b along the other two.
func others(a, b geom.Vec) geom.Vec { return geom.Vec{X: a.Y * b.Z, Y: a.Z * b.X, Z: a.X * b.Y} }

// Traits implements [team.Robot].
func (r robot) Traits() team.Traits { return r.traits }

// Step implements [team.Robot].
func (r robot) Step(s team.RobotState, u team.RobotAction) team.RobotState {
	dt := r.traits.Dt
	force, torque := r.mix(u)
	return team.RobotState{
		Position: s.Position.Plus(dt, s.Velocity),
		Velocity: s.Velocity.Plus(dt*force/r.mass, s.Attitude.Top()).Plus(-dt*problem.Gravity, geom.Up()),
		Attitude: s.Attitude.Spin(s.Rate.Scale(dt)),
		Rate:     s.Rate.Plus(dt, r.spinUp(s.Rate, torque)),
	}
}

// Neutral implements [team.Robot] by removing the yaw.
func (r robot) Neutral(s team.RobotState) team.RobotState {
	s.Attitude = geom.Tilt(s.Attitude.Top())
	return s
}

// Draw implements [team.Robot].
func (r robot) Draw(rng *rand.Rand) team.RobotState {
	return team.RobotState{Attitude: geom.Tilt(geom.Up().Add(r.jitter(rng, 0.4*math.Sqrt(rng.Float64()))))}
}

// jitter draws an acceleration in units of g, in proportion to what level flight allows.
func (r *robot) jitter(rng *rand.Rand, size float64) geom.Vec {
	spare := math.Sqrt(max(0.01, min(r.maxMotor*r.maxMotor-1, 1)))
	return geom.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: 0.8 * rng.NormFloat64()}.Scale(size * spare)
}

// Improvise implements [team.Robot]: an attitude controller steers for a slightly different acceleration.
func (r robot) Improvise(rng *rand.Rand, s team.RobotState, actions []team.RobotAction) {
	top := s.Attitude.Top()
	want := geom.Up().Plus(1/max(top.Z, 0.7), top.Flat()).Add(r.jitter(rng, 0.2))
	for k := range actions {
		actions[k] = r.steer(s, want)
		s = r.Step(s, actions[k])
	}
}

// steer returns the action that turns the thrust towards want, given in units of the robot's weight.
func (r *robot) steer(s team.RobotState, want geom.Vec) team.RobotAction {
	const turnGain, rateGain = 12, 40 // 1/s
	limit := 0.8 * r.traits.Turn
	rate := geom.Bounds{}.Grow(limit).Clamp(s.Attitude.Unrotate(want.Unit()).Left().Scale(turnGain))
	spinUp := rate.Sub(s.Rate).Scale(min(rateGain, 1/r.traits.Dt))
	var u team.RobotAction
	for motor, torque := range r.motorTorque {
		per := torque.Times(r.inverseInertia)
		value := want.Dot(s.Attitude.Top()) + (spinUp.X/per.X+spinUp.Y/per.Y)/4
		u[motor] = max(0, min(value, r.maxMotor))
	}
	return u
}
