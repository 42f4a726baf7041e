package control

import "gonum.org/v1/gonum/spatial/r3"

// mellinger is the firmware's controller after Mellinger and Kumar, which Crazyswarm2 selects.
type mellinger struct {
	mass       float64
	massThrust float64 // motor units per newton of total thrust
	position   Gains   // from metres to newtons
	attitude   Gains   // from radians to motor units
	rateChange float64 // from the rate of the roll and pitch rate errors to motor units

	motorUnit     float64 // the force of one step of a motor's command, N
	torquePerUnit r3.Vec
	memory        mellingerMemory
}

type mellingerMemory struct {
	positionIntegral, attitudeIntegral, rateError r3.Vec
	running                                       bool
}

func newMellinger(a Airframe) *mellinger {
	force, torque := a.gainScales()
	motorUnit := a.Platform().FullScale / largestCommand
	return &mellinger{
		mass:          a.Mass,
		massThrust:    132000,
		position:      Gains{xyz(0.4, 1.25), xyz(0.2, 0.4), uniform(0.05)}.scaled(uniform(force)),
		attitude:      Gains{xyz(70000, 60000), xyz(20000, 12000), xyz(0, 500)},
		rateChange:    200,
		motorUnit:     motorUnit,
		torquePerUnit: times(torque, xyz(2*crazyflie.Lever*motorUnit, 4*crazyflie.TorquePerForce*motorUnit)),
	}
}

func (c *mellinger) update(s *State, to *Setpoint, dt float64) Wrench {
	m, gains := &c.memory, &c.position
	gains.P.Y, gains.D.Y, gains.I.Y = gains.P.X, gains.D.X, gains.I.X
	e := r3.Sub(to.Position, s.Position)
	m.positionIntegral = clamp(addScaled(m.positionIntegral, dt, e), xyz(2, 0.4))
	feedback := gains.sum(e, r3.Sub(to.Velocity, s.Velocity), m.positionIntegral)
	force := addScaled(feedback, c.mass, r3.Add(to.Acceleration, upwardG))

	axes, desired := AxesOf(s.Attitude), axesAlong(force, to.Yaw)
	turn, rateError := r3.Scale(-2, attitudeError(&axes, &desired)), r3.Sub(to.Rates, s.Rates)
	m.attitudeIntegral = clamp(addScaled(m.attitudeIntegral, dt, turn), xyz(1, 1500))
	moment := c.attitude.sum(turn, rateError, m.attitudeIntegral)
	if m.running {
		moment = r3.Add(moment, times(xyz(c.rateChange/dt, 0), r3.Sub(rateError, m.rateError)))
	}
	m.rateError, m.running = rateError, true

	thrust := 4 * c.motorUnit * c.massThrust * r3.Dot(force, axes.Z)
	if thrust <= 0 {
		c.reset()
		return Wrench{}
	}
	return Wrench{thrust, times(c.torquePerUnit, clamp(moment, uniform(32000)))}
}

func (c *mellinger) reset() { c.memory = mellingerMemory{} }
