package crazyflie

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim/aerial"
)

// idleThrust is the thrust below which a controller forgets its integrals, N.
const idleThrust = 0.01

// lee is the firmware's geometric controller, after Lee, Leok and McClamroch.
type lee struct {
	Mass     float64
	Position control.Gains // from metres to m/s²
	Attitude leeAttitude

	integral r3.Vec
}

// newLee returns the controller with the firmware's gains, and the airframe's true mass.
func newLee(a control.Airframe) *lee {
	return &lee{
		Mass:     a.Mass,
		Position: control.Gains{P: vec.Uniform(7), D: vec.Uniform(4)},
		Attitude: newLeeAttitude(a, control.Gains{P: vec.XYZ(0.007, 0.008), D: vec.XYZ(0.00115, 0.002), I: vec.Uniform(0.03)}),
	}
}

// update advances the controller by dt. Setpoints carry no jerk, so it ignores their roll and pitch rates.
func (c *lee) update(s *aerial.State, to *control.Setpoint, dt float64) aerial.Wrench {
	e := r3.Sub(to.Position, s.Position)
	c.integral = vec.AddScaled(c.integral, dt, e)
	feedback := c.Position.Sum(e, r3.Sub(to.Velocity, s.Velocity), c.integral)
	w := c.Attitude.update(s, r3.Scale(c.Mass, r3.Add(r3.Add(to.Acceleration, vec.UpwardG), feedback)), to.Yaw, to.Rates.Z, dt)
	if w.Thrust < idleThrust {
		c.reset()
	}
	return w
}

// reset forgets the integrals.
func (c *lee) reset() { c.integral, c.Attitude.integral = r3.Vec{}, r3.Vec{} }

// leeAttitude is the inner loop of the Lee and payload controllers.
type leeAttitude struct {
	control.Gains // from radians to N m

	inertia, integral r3.Vec
}

func newLeeAttitude(a control.Airframe, onCrazyflie control.Gains) leeAttitude {
	_, scale := firmware.GainScales(a)
	return leeAttitude{Gains: onCrazyflie.Scaled(scale), inertia: a.Inertia}
}

// update turns the robot towards a force, and asks for as much of it as the thrust axis can give.
func (c *leeAttitude) update(s *aerial.State, force r3.Vec, yaw, yawRate, dt float64) aerial.Wrench {
	axes, desired := control.AxesOf(s.Attitude), control.AxesAlong(force, yaw)
	e := attitudeError(&axes, &desired)
	c.integral = vec.AddScaled(c.integral, dt, e)
	rates := axes.ToBody(r3.Scale(yawRate*desired.Z.Z, desired.Z))
	gyroscopic := r3.Cross(s.Rates, vec.Times(c.inertia, s.Rates))
	return aerial.Wrench{Thrust: r3.Dot(force, axes.Z), Torque: r3.Sub(gyroscopic, c.Sum(e, r3.Sub(s.Rates, rates), c.integral))}
}

// attitudeError is ½ (RdᵀR − RᵀRd)^∨.
func attitudeError(r, desired *control.Axes) r3.Vec {
	return r3.Vec{
		X: (r3.Dot(desired.Z, r.Y) - r3.Dot(r.Z, desired.Y)) / 2,
		Y: (r3.Dot(desired.X, r.Z) - r3.Dot(r.X, desired.Z)) / 2,
		Z: (r3.Dot(desired.Y, r.X) - r3.Dot(r.Y, desired.X)) / 2,
	}
}
