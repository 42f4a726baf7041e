package control

import "gonum.org/v1/gonum/spatial/r3"

// motorUnit is the force of one step of a Crazyflie's 16-bit motor command, N.
const motorUnit = 0.12 / 65535

// mellinger is the firmware's controller after Mellinger and Kumar, which Crazyswarm2 selects.
type mellinger struct {
	mass       float64
	massThrust float64 // motor units per newton of total thrust
	position   Gains   // from metres to newtons
	attitude   Gains   // from radians to motor units
	rateChange float64 // from the rate of the roll and pitch rate errors to motor units

	torquePerUnit r3.Vec
	memory        mellingerMemory
}

type mellingerMemory struct {
	positionIntegral, attitudeIntegral, rateError r3.Vec
	running                                       bool
}

func newMellinger(a Airframe) *mellinger {
	force, torque := a.gainScales()
	return &mellinger{
		mass:          a.Mass,
		massThrust:    132000,
		position:      Gains{xyz(0.4, 1.25), xyz(0.2, 0.4), uniform(0.05)}.scaled(uniform(force)),
		attitude:      Gains{xyz(70000, 60000), xyz(20000, 12000), xyz(0, 500)},
		rateChange:    200,
		torquePerUnit: times(torque, xyz(2*crazyflie.Lever*motorUnit, 4*crazyflie.TorquePerForce*motorUnit)),
	}
}

func (c *mellinger) update(s *State, to *Setpoint, dt float64) Wrench {
	m := &c.memory
	e := r3.Sub(to.Position, s.Position)
	m.positionIntegral = clamp(addScaled(m.positionIntegral, dt, e), xyz(2, 0.4))
	feedback := c.position.sum(e, r3.Sub(to.Velocity, s.Velocity), m.positionIntegral)
	force := addScaled(feedback, c.mass, r3.Add(to.Acceleration, upwardG))

	axes, desired := AxesOf(s.Attitude), axesAlong(force, to.Yaw)
	turn, rateError := r3.Scale(-2, attitudeError(&axes, &desired)), r3.Sub(to.Rates, s.Rates)
	m.attitudeIntegral = clamp(addScaled(m.attitudeIntegral, dt, turn), xyz(1, 1500))
	moment := c.attitude.sum(turn, rateError, m.attitudeIntegral)
	if m.running {
		moment = r3.Add(moment, times(xyz(c.rateChange/dt, 0), r3.Sub(rateError, m.rateError)))
	}
	m.rateError, m.running = rateError, true

	thrust := 4 * motorUnit * c.massThrust * r3.Dot(force, axes.Z)
	if thrust <= 0 {
		c.reset()
		return Wrench{}
	}
	return Wrench{thrust, times(c.torquePerUnit, clamp(moment, uniform(32000)))}
}

func (c *mellinger) reset() { c.memory = mellingerMemory{} }
