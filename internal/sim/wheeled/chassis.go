package wheeled

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"pcdbcbs/internal/driver/pololu/station"
	"pcdbcbs/planner/problem"
)

// A Pololu 3pi+ of the Hyper edition, with batteries and its share of the rods.
const (
	robotMass     = 0.15  // kg
	bodyRadius    = 0.048 // m, of the disc that gives its inertia
	wheelRadius   = 0.016 // m
	countsPerTurn = 183
	topSpeed      = 3.75 // m/s of a rim at full duty, if nothing held it back
	rotorMass     = 0.01 // kg: wheel, gears and rotor as a mass at the rim
	casterLoad    = 0.2  // the share of the weight on the ball
	casterDrag    = 0.1  // its coefficient of friction
)

// Chassis is a rigid body on two driven wheels and a ball.
type Chassis struct {
	Position, Velocity r2.Vec // of the middle of the axle, where the rods are hinged
	Heading, TurnRate  float64
	Wheels             [2]Wheel // left and right

	perMass, perInertia float64 // inverses, since each step would divide by them some hundred times
	grip                float64 // the greatest impulse on one tyre in a step
	forward             r2.Vec
}

// Wheel is a tyre and its geared motor.
type Wheel struct {
	Duty   float64 // from -1 to 1
	Jammed bool    // something keeps it from turning

	speed, turns float64 // of the rim, m/s; and since the start
	radius       float64
	offset       float64 // to the left of the middle
	topSpeed     float64
	damping      float64 // of the motor, N per m/s at the rim
	friction     float64 // of the gears, N at the rim
	slipMass     float64 // the impulse that stops a slip of 1 m/s

	// The impulses of the last step, from which the next starts.
	gears float64
	tyre  r2.Vec // forwards and to the left
}

func newChassis(d *Disturbances, dice dice) Chassis {
	mass := dice.about(robotMass, d.Mass)
	c := Chassis{perMass: 1 / mass, perInertia: 2 / (mass * bodyRadius * bodyRadius)}
	c.grip = dice.in(d.Grip) * mass * problem.Gravity * (1 - casterLoad) / 2 * dt
	track, lag := dice.about(station.WheelTrack, d.WheelTrack), dice.in(d.MotorLag)
	for side, offset := range []float64{track / 2, -track / 2} {
		w := Wheel{
			radius: dice.about(wheelRadius, d.WheelRadius), offset: offset,
			topSpeed: dice.about(topSpeed, d.MotorSpeed), damping: (mass/2 + rotorMass) / lag,
		}
		w.friction = dice.in(d.DeadBand) * w.topSpeed * w.damping
		w.slipMass = 1 / (c.perMass + offset*offset*c.perInertia + 1/rotorMass)
		c.Wheels[side] = w
	}
	return c
}

func (w *Wheel) counts() int { return int(math.Floor(w.turns * countsPerTurn)) }

// accelerate applies the motors, the ball's drag, and the contact impulses of the last step.
func (c *Chassis) accelerate() {
	c.forward.Y, c.forward.X = math.Sincos(c.Heading)
	if speed := length(c.Velocity); speed > 0 {
		c.Velocity = r2.Scale(max(1-casterDrag*casterLoad*problem.Gravity*dt/speed, 0), c.Velocity)
	}
	for side := range c.Wheels {
		w := &c.Wheels[side]
		w.speed += (w.damping*(w.Duty*w.topSpeed-w.speed)*dt + w.gears) / rotorMass
		c.pushTyre(w, w.tyre)
	}
}

// hold corrects the impulses with which the gears stick and the tyres grip, within what friction allows.
func (c *Chassis) hold() {
	for side := range c.Wheels {
		w := &c.Wheels[side]
		gears := w.gears - w.speed*rotorMass
		if !w.Jammed {
			gears = min(max(gears, -w.friction*dt), w.friction*dt)
		}
		w.speed, w.gears = w.speed+(gears-w.gears)*(1/rotorMass), gears

		// One step size for both directions, so that a sliding tyre pulls straight against its slip.
		slip := r2.Vec{X: r2.Dot(c.Velocity, c.forward) - c.TurnRate*w.offset - w.speed, Y: r2.Cross(c.forward, c.Velocity)}
		tyre := r2.Sub(w.tyre, r2.Scale(w.slipMass, slip))
		if r2.Norm2(tyre) > c.grip*c.grip {
			tyre = r2.Scale(c.grip/length(tyre), tyre)
		}
		c.pushTyre(w, r2.Sub(tyre, w.tyre))
		w.tyre = tyre
	}
}

func (c *Chassis) pushTyre(w *Wheel, impulse r2.Vec) {
	c.push(r2.Vec{X: impulse.X*c.forward.X - impulse.Y*c.forward.Y, Y: impulse.X*c.forward.Y + impulse.Y*c.forward.X})
	c.TurnRate -= impulse.X * w.offset * c.perInertia
	w.speed -= impulse.X * (1 / rotorMass)
}

func (c *Chassis) push(impulse r2.Vec) { c.Velocity = r2.Add(c.Velocity, r2.Scale(c.perMass, impulse)) }

func (c *Chassis) move() {
	c.Position, c.Heading = r2.Add(c.Position, r2.Scale(dt, c.Velocity)), c.Heading+c.TurnRate*dt
	for side := range c.Wheels {
		w := &c.Wheels[side]
		w.turns += w.speed * dt / (2 * math.Pi * w.radius)
	}
}

// rod is massless, rigid, and hinged at both ends.
type rod struct {
	from, to *Chassis
	length   float64

	along   r2.Vec
	closing float64 // the speed that takes up a fifth of the error in length in this step
	impulse float64 // positive in tension
}

func (r *rod) accelerate() {
	between := r2.Sub(r.to.Position, r.from.Position)
	distance := length(between)
	r.along, r.closing = r2.Scale(1/distance, between), 0.2*(distance-r.length)/dt
	r.pull(r.impulse)
}

func (r *rod) hold() {
	parting := r2.Dot(r2.Sub(r.to.Velocity, r.from.Velocity), r.along)
	more := (parting + r.closing) / (r.from.perMass + r.to.perMass)
	r.pull(more)
	r.impulse += more
}

func (r *rod) pull(impulse float64) {
	r.from.push(r2.Scale(impulse, r.along))
	r.to.push(r2.Scale(-impulse, r.along))
}

func length(v r2.Vec) float64 { return math.Sqrt(r2.Norm2(v)) }
