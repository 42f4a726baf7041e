package crazyflie

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/planner/problem"
)

// payloadController is the controller of Wahba and Hönig, which every robot of a team runs for
// itself: it steers the payload with the cables, and its own cable with its thrust.
type payloadController struct {
	mass, payloadMass float64
	position          control.Gains // from the payload's error in metres to m/s²
	integralLimit     float64       // of the length of that error's integral, m s
	cable             control.Gains // from the cable's error in radians to rad/s²
	attitude          leeAttitude
	useCableRate      float64 // a firmware flag: 0 ignores CableSetpoint.Rate
	allocation        allocator

	self                            int // this robot's place in the team
	plan                            []control.CableSetpoint
	positionIntegral, cableIntegral r3.Vec
	sinceAllocation                 float64
	inUse, pending                  r3.Vec // this robot's cable force; zero before the first answer
	rateInUse                       r3.Vec // its planned rate, which is only read with an answer
}

// allocationPeriod is both how often the firmware's slowest task answers, and how long it takes.
const allocationPeriod = 0.01

// newPayloadController has no gains yet.
func newPayloadController(team *problem.Multirotors, robot int) *payloadController {
	return &payloadController{
		attitude: newLeeAttitude(firmware.AirframeOf(team, robot), control.Gains{}), allocation: newAllocator(team), self: robot, plan: make([]control.CableSetpoint, team.Size()),
	}
}

// UsePublishedGains gives the payload controller the gains with which its authors flew.
func (c *Firmware) UsePublishedGains() {
	p := c.carrier
	p.attitude = newLeeAttitude(c.airframe, firmware.FlownAttitudeGains(len(c.peers)))
	p.position, p.cable = control.Gains{P: vec.Uniform(17), D: vec.Uniform(14), I: vec.Uniform(5)}, control.Gains{P: vec.Uniform(10), D: vec.Uniform(9), I: vec.Uniform(1)}
	if len(c.peers) > 2 {
		p.position.P, p.position.D, p.cable.P = vec.Uniform(13), vec.Uniform(10), vec.Uniform(12)
	} else {
		p.allocation.towardsReference = 20
	}
}

// update takes the payload's motion as last measured and every robot's position as last heard.
func (c *payloadController) update(s *aerial.State, payload *control.Motion, peers []r3.Vec, to *control.Setpoint, dt float64) aerial.Wrench {
	lift := r3.Add(to.Acceleration, vec.UpwardG)
	e := r3.Sub(to.Position, payload.Position)
	c.positionIntegral = vec.Shorten(vec.AddScaled(c.positionIntegral, dt, e), c.integralLimit)
	if c.sinceAllocation += dt; c.sinceAllocation > allocationPeriod-dt/2 {
		feedback := c.position.Sum(e, r3.Sub(to.Velocity, payload.Velocity), c.positionIntegral)
		c.inUse, c.rateInUse, c.sinceAllocation = c.pending, c.plan[c.self].Rate, 0
		if forces, ok := c.allocation.solve(r3.Scale(c.payloadMass, r3.Add(lift, feedback)), payload.Position, peers, c.plan); ok {
			c.pending = forces[c.self]
		}
	}

	l, q := c.allocation.lengths[c.self], vec.Direction(r3.Sub(payload.Position, s.Position))
	force := c.inUse
	if force == (r3.Vec{}) {
		force = r3.Scale(-c.payloadMass*problem.Gravity/float64(len(peers)), q)
	}
	qRate := r3.Scale(1/l, r3.Sub(payload.Velocity, s.Velocity))
	omega, desired := r3.Cross(q, qRate), r3.Scale(-1, vec.Direction(force))
	var desiredOmega r3.Vec
	if c.useCableRate != 0 {
		desiredOmega = r3.Cross(desired, c.rateInUse)
	}
	eq, eOmega := r3.Cross(desired, q), r3.Add(omega, r3.Cross(q, r3.Cross(q, desiredOmega)))
	c.cableIntegral = vec.AddScaled(c.cableIntegral, dt, eq)
	swing := vec.AddScaled(c.cable.Sum(eq, eOmega, c.cableIntegral), r3.Dot(q, desiredOmega), qRate)

	// The two terms in lift, along and across the cable, add up to the robot's mass times lift.
	u := vec.AddScaled(r3.Scale(c.mass, lift), r3.Dot(q, force)+c.mass*l*r3.Norm2(omega), q)
	w := c.attitude.update(s, vec.AddScaled(u, -c.mass*l, r3.Cross(q, swing)), 0, 0, dt)
	if w.Thrust < idleThrust {
		c.reset()
	}
	return w
}

func (c *payloadController) reset() {
	c.positionIntegral, c.cableIntegral, c.attitude.integral = r3.Vec{}, r3.Vec{}, r3.Vec{}
}
