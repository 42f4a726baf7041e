package control

import "gonum.org/v1/gonum/spatial/r3"

// Gains are the diagonals of a PID controller.
type Gains struct{ P, D, I r3.Vec }

// sum weighs an error, its rate and its integral.
func (g *Gains) sum(e, rate, integral r3.Vec) r3.Vec {
	return r3.Add(r3.Add(times(g.P, e), times(g.D, rate)), times(g.I, integral))
}

func (g Gains) scaled(by r3.Vec) Gains { return Gains{times(g.P, by), times(g.D, by), times(g.I, by)} }

func xyz(horizontal, vertical float64) r3.Vec {
	return r3.Vec{X: horizontal, Y: horizontal, Z: vertical}
}

// idleThrust is the thrust below which a controller forgets its integrals, N.
const idleThrust = 0.01

// Lee is the firmware's geometric controller, after Lee, Leok and McClamroch.
type Lee struct {
	Mass     float64
	Position Gains // from metres to m/s²
	Attitude LeeAttitude

	integral r3.Vec
}

// NewLee returns the controller with the firmware's gains, and the airframe's true mass.
func NewLee(a Airframe) *Lee {
	return &Lee{
		Mass:     a.Mass,
		Position: Gains{P: uniform(7), D: uniform(4)},
		Attitude: newLeeAttitude(a, Gains{xyz(0.007, 0.008), xyz(0.00115, 0.002), uniform(0.03)}),
	}
}

// Update advances the controller by dt. Setpoints carry no jerk, so it ignores their roll and pitch rates.
func (c *Lee) Update(s *State, to *Setpoint, dt float64) Wrench {
	e := r3.Sub(to.Position, s.Position)
	c.integral = addScaled(c.integral, dt, e)
	feedback := c.Position.sum(e, r3.Sub(to.Velocity, s.Velocity), c.integral)
	w := c.Attitude.Update(s, r3.Scale(c.Mass, r3.Add(r3.Add(to.Acceleration, upwardG), feedback)), to.Yaw, to.Rates.Z, dt)
	if w.Thrust < idleThrust {
		c.Reset()
	}
	return w
}

// Reset forgets the integrals.
func (c *Lee) Reset() { c.integral, c.Attitude.integral = r3.Vec{}, r3.Vec{} }

// LeeAttitude is the inner loop of the Lee and payload controllers.
type LeeAttitude struct {
	Gains // from radians to N m

	inertia, integral r3.Vec
}

func newLeeAttitude(a Airframe, onCrazyflie Gains) LeeAttitude {
	_, scale := a.gainScales()
	return LeeAttitude{Gains: onCrazyflie.scaled(scale), inertia: a.Inertia}
}

// Update turns the robot towards a force, and asks for as much of it as the thrust axis can give.
func (c *LeeAttitude) Update(s *State, force r3.Vec, yaw, yawRate, dt float64) Wrench {
	axes, desired := AxesOf(s.Attitude), axesAlong(force, yaw)
	e := attitudeError(&axes, &desired)
	c.integral = addScaled(c.integral, dt, e)
	rates := axes.ToBody(r3.Scale(yawRate*desired.Z.Z, desired.Z))
	gyroscopic := r3.Cross(s.Rates, times(c.inertia, s.Rates))
	return Wrench{r3.Dot(force, axes.Z), r3.Sub(gyroscopic, c.sum(e, r3.Sub(s.Rates, rates), c.integral))}
}
