// Package aerial is the physics of multirotors that carry a payload, and the motion capture that sees them.
//
// It shares no equations with the planner. There the cables are rigid and the robots' positions
// follow from the payload's; here every body is free, and a cable is a stiff spring that only pulls.
// Nothing here is safe for concurrent use.
package aerial

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/multirotor"
	"pcdbcbs/planner/problem"
)

// Tick is the time by which [World.Step] advances, in seconds.
const Tick = firmware.Tick

const (
	cableStrain  = 1e-3 // of one cable under the payload's whole weight
	cableDamping = 0.3  // as a share of critical damping
	friction     = 0.6  // on the floor
	gustTime     = 0.5  // s
	ticksPerGust = 10
	// wattsPerNewton is the paper's energy model of 4 g of thrust per watt.
	wattsPerNewton = 1000 / (4 * problem.Gravity)
)

// World is a team above a floor. It has no obstacles, and its bodies pass through each other.
type World struct {
	Team         *problem.Multirotors // the model, from which the bodies differ
	Floor        float64              // its height; −Inf for none
	Payload      Body
	Robots       []Robot
	Energy       float64 // that all motors have used, J
	Disturbances Disturbances
	Dice         Dice

	ticks    int
	substeps int
	drag     float64
}

// Body is a point mass that can rest on the floor.
type Body struct {
	Position, Velocity r3.Vec
	Mass               float64
	Height             float64 // of its centre when it rests on the floor
	Grounded           bool
	Impact             float64 // the greatest speed at which it has met the floor, m/s

	acceleration, gust r3.Vec
}

// NewWorld draws a world's errors. Call Place, Ground or Stand before the first Step.
func NewWorld(team *problem.Multirotors, floor float64, d Disturbances, seed uint64) *World {
	w := &World{Team: team, Floor: floor, Disturbances: d, Dice: Dice{rand.New(rand.NewPCG(seed, 0))}}
	w.Payload = Body{Mass: team.PayloadMass * w.Dice.factor(d.PayloadMass), Height: problem.LinkRadius}
	w.drag = d.Drag * w.Dice.factor(d.DragError)
	var stiffest float64 // bounds the square of the highest natural frequency
	for i := range team.Robots {
		robot := newRobot(team, i, &d, w.Dice)
		w.Robots = append(w.Robots, robot)
		stiffest += robot.cable.stiffness * (1/robot.Mass + 1/w.Payload.Mass)
	}
	w.substeps = int(math.Sqrt(stiffest)*Tick*2) + 1
	return w
}

// Time is the simulated time since the world was made, in seconds.
func (w *World) Time() float64 { return float64(w.ticks) * Tick }

// Place puts the team in a state of the planner's, with cables stretched and motors turning as for a hover there.
func (w *World) Place(state []float64) {
	hover, poses := multirotor.Of(w.Team).Hover(state), w.Team.Poses(state)
	w.Payload.Position, w.Payload.Velocity = vec.Of(state), vec.Of(state[3:])
	for i := range w.Robots {
		r, want := &w.Robots[i], &hover.Robots[i]
		outward := r3.Unit(r3.Sub(poses[i].Position, w.Payload.Position))
		reach := r.cable.length + r3.Norm(want.Cable.Force)/r.cable.stiffness
		r.Velocity = vec.AddScaled(w.Payload.Velocity, reach, r3.Cross(vec.Of(state[9+6*i:]), outward))
		r.Attitude, r.Rates = control.Normalised(poses[i].Orientation), vec.Of(state[10+6*len(w.Robots)+7*i:])
		r.Position = vec.AddScaled(vec.AddScaled(w.Payload.Position, reach, outward), r.hook, control.AxesOf(r.Attitude).Z)
		force := w.Team.Robots[i].Mass * r3.Norm(r3.Add(want.Acceleration, r3.Vec{Z: problem.Gravity})) / 4
		r.Command = [4]float64{force, force, force, force}
		r.motors = r.Command
	}
}

// Ground sets the payload and the robots on the floor, below or above the given points, with motors off.
func (w *World) Ground(payload r3.Vec, robots []r3.Vec) {
	w.Payload.rest(payload, w.Floor)
	for i := range w.Robots {
		r := &w.Robots[i]
		r.rest(robots[i], w.Floor)
		r.Attitude, r.Rates, r.Command, r.motors = quat.Number{Real: 1}, r3.Vec{}, [4]float64{}, [4]float64{}
	}
}

// Stand sets the team on the floor below a state, with each robot near enough for a slack cable.
func (w *World) Stand(state []float64) {
	const reach = 0.85 // of a cable's length
	payload, places := w.Team.Anchor(state), []r3.Vec{}
	for i, pose := range w.Team.Poses(state) {
		out := r3.Sub(pose.Position, payload)
		places = append(places, r3.Add(payload, vec.Shorten(r3.Vec{X: out.X, Y: out.Y}, reach*w.Team.Robots[i].CableLength)))
	}
	w.Ground(payload, places)
}

// Step advances by one Tick, with each robot's motors driven by its Command.
func (w *World) Step() {
	if w.ticks%ticksPerGust == 0 {
		w.blow(&w.Payload)
		for i := range w.Robots {
			w.blow(&w.Robots[i].Body)
			w.Robots[i].wash = w.Disturbances.Downwash * w.downwash(i)
		}
	}
	for i := range w.Robots {
		w.Energy += wattsPerNewton * w.Robots[i].spin() * Tick
	}
	dt := Tick / float64(w.substeps)
	for range w.substeps {
		var onPayload r3.Vec
		for i := range w.Robots {
			r := &w.Robots[i]
			r.pulling = r.pull(&w.Payload)
			onPayload = r3.Add(onPayload, r.pulling)
			w.move(&r.Body, r3.Sub(r.thrust, r3.Add(r.pulling, r3.Vec{Z: r.wash})), dt)
		}
		w.move(&w.Payload, onPayload, dt)
	}
	w.ticks++
}

// blow advances a body's gust, an Ornstein-Uhlenbeck process.
func (w *World) blow(b *Body) {
	const fading = ticksPerGust * Tick / gustTime
	b.gust = vec.AddScaled(w.Dice.noise(w.Disturbances.Gust*math.Sqrt(fading*(2-fading))), 1-fading, b.gust)
}

// move takes a semi-implicit Euler step. The floor stops a body dead, and brakes it while it slides.
func (w *World) move(b *Body, force r3.Vec, dt float64) {
	acceleration := vec.AddScaled(vec.AddScaled(b.gust, 1/b.Mass, force), -w.drag, b.Velocity)
	acceleration.Z -= problem.Gravity
	velocity := vec.AddScaled(b.Velocity, dt, acceleration)
	slowest := min((w.Floor+b.Height-b.Position.Z)/dt, 0)
	if b.Grounded = velocity.Z < slowest; b.Grounded {
		b.Impact = max(b.Impact, vec.Length(b.Velocity))
		kept := 0.0
		if sliding, brake := math.Hypot(velocity.X, velocity.Y), friction*(slowest-velocity.Z); sliding > brake {
			kept = 1 - brake/sliding
		}
		velocity = r3.Vec{X: kept * velocity.X, Y: kept * velocity.Y, Z: slowest}
	}
	b.acceleration = r3.Scale(1/dt, r3.Sub(velocity, b.Velocity))
	b.Position, b.Velocity = vec.AddScaled(b.Position, dt, velocity), velocity
}

func (b *Body) rest(at r3.Vec, floor float64) {
	b.Position, b.Velocity, b.Grounded = r3.Vec{X: at.X, Y: at.Y, Z: floor + b.Height}, r3.Vec{}, true
}
