package control

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// MaxPayloadTeam is the largest team that the payload firmware keeps track of.
const MaxPayloadTeam = 3

// payloadController is the controller of Wahba and Hönig, which every robot of a team runs for
// itself: it steers the payload with the cables, and its own cable with its thrust.
type payloadController struct {
	mass, payloadMass float64
	position          Gains   // from the payload's error in metres to m/s²
	integralLimit     float64 // of the length of that error's integral, m s
	cable             Gains   // from the cable's error in radians to rad/s²
	attitude          LeeAttitude
	useCableRate      float64 // a firmware flag: 0 ignores CableSetpoint.Rate
	allocation        allocator

	self                            int // this robot's place in the team
	plan                            []CableSetpoint
	positionIntegral, cableIntegral r3.Vec
	sinceAllocation                 float64
	inUse, pending                  r3.Vec // this robot's cable force; zero before the first answer
	rateInUse                       r3.Vec // its planned rate, which is only read with an answer
}

// allocationPeriod is both how often the firmware's slowest task answers, and how long it takes.
const allocationPeriod = 0.01

// newPayloadController has the settings with which the authors flew two robots, or three, but our
// gains on the payload, the cables, the tilt and the heading.
func newPayloadController(team *problem.Multirotors, robot int) *payloadController {
	a, attitude := AirframeOf(team, robot), flownAttitudeGains(team.Size())
	attitude.P, attitude.I, attitude.D.Z = xyz(promptTilt, gentleYaw.p), xyz(0.045, 0), gentleYaw.d
	c := &payloadController{
		mass: a.Mass, payloadMass: team.PayloadMass, integralLimit: 100,
		attitude:   newLeeAttitude(a, attitude),
		allocation: newAllocator(team),
		self:       robot,
		plan:       make([]CableSetpoint, team.Size()),
	}
	c.position, c.cable = steadiedGains(team)
	if c.allocation.towardsReference = 100; team.Size() > 2 {
		c.allocation.alongForce = 100
	}
	return c
}

// flownAttitudeGains are the authors' for a team of Crazyflies.
func flownAttitudeGains(robots int) Gains {
	gains := Gains{xyz(0.0065, 0.01), xyz(0.0012, 0.002), uniform(0.03)}
	if robots > 2 {
		gains.D = xyz(0.0011, 0.0015)
	}
	return gains
}

// UsePublishedGains gives the payload controller the gains with which its authors flew.
func (c *Crazyflie) UsePublishedGains() {
	p := c.carrier
	p.attitude = newLeeAttitude(c.airframe, flownAttitudeGains(len(c.peers)))
	p.position, p.cable = Gains{uniform(17), uniform(14), uniform(5)}, Gains{uniform(10), uniform(9), uniform(1)}
	if len(c.peers) > 2 {
		p.position.P, p.position.D, p.cable.P = uniform(13), uniform(10), uniform(12)
	} else {
		p.allocation.towardsReference = 20
	}
}

// update takes the payload's motion as last measured and every robot's position as last heard.
func (c *payloadController) update(s *State, payload *Motion, peers []r3.Vec, to *Setpoint, dt float64) Wrench {
	lift := r3.Add(to.Acceleration, upwardG)
	e := r3.Sub(to.Position, payload.Position)
	c.positionIntegral = Shorten(addScaled(c.positionIntegral, dt, e), c.integralLimit)
	if c.sinceAllocation += dt; c.sinceAllocation > allocationPeriod-dt/2 {
		feedback := c.position.sum(e, r3.Sub(to.Velocity, payload.Velocity), c.positionIntegral)
		c.inUse, c.rateInUse, c.sinceAllocation = c.pending, c.plan[c.self].Rate, 0
		if forces, ok := c.allocation.solve(r3.Scale(c.payloadMass, r3.Add(lift, feedback)), payload.Position, peers, c.plan); ok {
			c.pending = forces[c.self]
		}
	}

	l, q := c.allocation.lengths[c.self], direction(r3.Sub(payload.Position, s.Position))
	force := c.inUse
	if force == (r3.Vec{}) {
		force = r3.Scale(-c.payloadMass*problem.Gravity/float64(len(peers)), q)
	}
	qRate := r3.Scale(1/l, r3.Sub(payload.Velocity, s.Velocity))
	omega, desired := r3.Cross(q, qRate), r3.Scale(-1, direction(force))
	var desiredOmega r3.Vec
	if c.useCableRate != 0 {
		desiredOmega = r3.Cross(desired, c.rateInUse)
	}
	eq, eOmega := r3.Cross(desired, q), r3.Add(omega, r3.Cross(q, r3.Cross(q, desiredOmega)))
	c.cableIntegral = addScaled(c.cableIntegral, dt, eq)
	swing := addScaled(c.cable.sum(eq, eOmega, c.cableIntegral), r3.Dot(q, desiredOmega), qRate)

	// The two terms in lift, along and across the cable, add up to the robot's mass times lift.
	u := addScaled(r3.Scale(c.mass, lift), r3.Dot(q, force)+c.mass*l*r3.Norm2(omega), q)
	w := c.attitude.Update(s, addScaled(u, -c.mass*l, r3.Cross(q, swing)), 0, 0, dt)
	if w.Thrust < idleThrust {
		c.reset()
	}
	return w
}

func (c *payloadController) reset() {
	c.positionIntegral, c.cableIntegral, c.attitude.integral = r3.Vec{}, r3.Vec{}, r3.Vec{}
}
