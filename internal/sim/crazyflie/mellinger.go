package crazyflie

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim/aerial"
)

// mellinger is the firmware's controller after Mellinger and Kumar, which Crazyswarm2 selects.
type mellinger struct {
	mass       float64
	massThrust float64       // motor units per newton of total thrust
	position   control.Gains // from metres to newtons
	attitude   control.Gains // from radians to motor units
	rateChange float64       // from the rate of the roll and pitch rate errors to motor units

	motorUnit     float64 // the force of one step of a motor's command, N
	torquePerUnit r3.Vec
	memory        mellingerMemory
}

type mellingerMemory struct {
	positionIntegral, attitudeIntegral, rateError r3.Vec
	running                                       bool
}

func newMellinger(a control.Airframe) *mellinger {
	_, torque := firmware.GainScales(a)
	motorUnit := firmware.PlatformOf(a).FullScale / firmware.LargestCommand
	return &mellinger{
		mass:          a.Mass,
		massThrust:    132000,
		position:      firmware.MellingerGains(a),
		attitude:      control.Gains{P: vec.XYZ(70000, 60000), D: vec.XYZ(20000, 12000), I: vec.XYZ(0, 500)},
		rateChange:    200,
		motorUnit:     motorUnit,
		torquePerUnit: vec.Times(torque, vec.XYZ(2*firmware.Stock.Lever*motorUnit, 4*firmware.Stock.TorquePerForce*motorUnit)),
	}
}

func (c *mellinger) update(s *aerial.State, to *control.Setpoint, dt float64) aerial.Wrench {
	m, gains := &c.memory, &c.position
	gains.P.Y, gains.D.Y, gains.I.Y = gains.P.X, gains.D.X, gains.I.X
	e := r3.Sub(to.Position, s.Position)
	m.positionIntegral = clamp(vec.AddScaled(m.positionIntegral, dt, e), vec.XYZ(2, 0.4))
	feedback := gains.Sum(e, r3.Sub(to.Velocity, s.Velocity), m.positionIntegral)
	force := vec.AddScaled(feedback, c.mass, r3.Add(to.Acceleration, vec.UpwardG))

	axes, desired := control.AxesOf(s.Attitude), control.AxesAlong(force, to.Yaw)
	turn, rateError := r3.Scale(-2, attitudeError(&axes, &desired)), r3.Sub(to.Rates, s.Rates)
	m.attitudeIntegral = clamp(vec.AddScaled(m.attitudeIntegral, dt, turn), vec.XYZ(1, 1500))
	moment := c.attitude.Sum(turn, rateError, m.attitudeIntegral)
	if m.running {
		moment = r3.Add(moment, vec.Times(vec.XYZ(c.rateChange/dt, 0), r3.Sub(rateError, m.rateError)))
	}
	m.rateError, m.running = rateError, true

	thrust := 4 * c.motorUnit * c.massThrust * r3.Dot(force, axes.Z)
	if thrust <= 0 {
		c.reset()
		return aerial.Wrench{}
	}
	return aerial.Wrench{Thrust: thrust, Torque: vec.Times(c.torquePerUnit, clamp(moment, vec.Uniform(32000)))}
}

func (c *mellinger) reset() { c.memory = mellingerMemory{} }

// clamp keeps each component within ± that of limit.
func clamp(v, limit r3.Vec) r3.Vec { return vec.Clamp(v, r3.Box{Min: r3.Scale(-1, limit), Max: limit}) }
