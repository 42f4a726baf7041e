// Package wheeled simulates a chain of Pololu 3pi+ robots on rods, from the PC's serial line to the
// floor, in simulated time.
//
// It shares no equations with the planner. There robots take any speed at once and their velocities
// are projected onto the rods; here they are free bodies that motors, tyres and rods push about.
// Bodies pass through obstacles and each other. The same seed always gives the same run.
package wheeled

import (
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/wheeled/onboard"
	"pcdbcbs/planner/problem"
)

const (
	tick   = time.Millisecond
	dt     = float64(tick) / float64(time.Second)
	sweeps = 8 // over all contacts and rods, in each tick

	programPeriod = 10 * time.Millisecond
	framePeriod   = 10 * time.Millisecond // of motion capture
	markerHeight  = 0.04                  // m
)

// Program is what runs on a robot.
type Program interface {
	Step(onboard.Inputs) onboard.Outputs
}

// World is a team, its radios, and the motion capture that sees it. It is not safe for concurrent use.
type World struct {
	Robots       []*Robot // with the ids 1, 2...
	PC           Radio
	Disturbances Disturbances // those of the link may be changed at any time
	Mocap        sim.Faults

	now        time.Duration
	dice       dice
	rods       []rod
	radios     []*Radio
	mocapDelay time.Duration
	frames     []frame // on their way to the PC
	bodies     []driver.Body
	parts      []outline // the scratch space of Clearance
}

// Robot is one robot. Its fields may be changed at any time, to swap a part or to cause a fault.
type Robot struct {
	Chassis
	Radio   Radio
	Program Program
	Volts   float64
	Button  bool // is pressed
	Hidden  bool // from motion capture

	lastTick, nextTick time.Duration
	counted            [2]int
	markerPlace        r2.Vec
	markerTurn         float64
	lostUntil          time.Duration
}

type frame struct {
	due    time.Duration
	bodies []sim.Sighting
}

// NewWorld draws a world's errors, and sets the team down near a state of the planner's.
func NewWorld(team *problem.Unicycles, state []float64, d Disturbances, seed uint64) *World {
	dice := dice{rand.New(rand.NewPCG(seed, 0))}
	usb := dice.time(d.USBDelay)
	w := &World{
		PC: Radio{Bridge: new(relay), in: line{delay: usb}, out: line{delay: usb}}, Disturbances: d, Mocap: sim.NewFaults(team.Size()),
		dice: dice, mocapDelay: dice.time(d.MocapDelay), bodies: make([]driver.Body, team.Size()),
	}
	w.radios = []*Radio{&w.PC}
	for i := range team.Size() {
		r := &Robot{
			Chassis: newChassis(&d, dice), Radio: Radio{Bridge: new(relay)}, Program: onboard.New(uint8(i + 1)), Volts: 5.2,
			nextTick:    tick + time.Duration(dice.Int64N(int64(programPeriod))),
			markerPlace: r2.Vec{X: dice.upTo(d.MarkerPlace), Y: dice.upTo(d.MarkerPlace)}, markerTurn: dice.upTo(d.MarkerTurn),
		}
		r.Heading = state[2+i] + dice.upTo(d.StartTurn)
		if i == 0 {
			r.Position = r2.Vec{X: state[0] + dice.upTo(d.StartPlace), Y: state[1] + dice.upTo(d.StartPlace)}
		} else {
			link := rod{from: &w.Robots[i-1].Chassis, to: &r.Chassis, length: team.RodLengths[i-1] + dice.upTo(d.RodLength)}
			r.Position = r2.Add(link.from.Position, r2.Rotate(r2.Vec{X: link.length}, state[1+team.Size()+i], r2.Vec{}))
			w.rods = append(w.rods, link)
		}
		w.Robots, w.radios = append(w.Robots, r), append(w.radios, &r.Radio)
	}
	return w
}

// Advance runs the world until now, and returns the latest sample of each robot that has reached
// the PC. The samples are valid until the next call.
func (w *World) Advance(now time.Duration) []driver.Body {
	for w.now+tick <= now {
		w.now += tick
		w.stepPhysics()
		for _, r := range w.radios {
			w.stepRadio(r)
		}
		for _, r := range w.Robots {
			if w.now >= r.nextTick {
				w.stepProgram(r)
			}
		}
		w.stepMocap()
	}
	return w.bodies
}

// stepPhysics finds the impulses of all contacts and rods by projected Gauss-Seidel sweeps.
func (w *World) stepPhysics() {
	for _, r := range w.Robots {
		r.accelerate()
	}
	for i := range w.rods {
		w.rods[i].accelerate()
	}
	for range sweeps {
		for _, r := range w.Robots {
			r.hold()
		}
		for i := range w.rods {
			w.rods[i].hold()
		}
	}
	for _, r := range w.Robots {
		r.move()
	}
}

func (w *World) stepProgram(r *Robot) {
	counts := [2]int{r.Wheels[0].counts(), r.Wheels[1].counts()}
	out := r.Program.Step(onboard.Inputs{
		ElapsedMs: int((w.now - r.lastTick).Milliseconds()), Received: w.read(&r.Radio.out),
		Counts: [2]int{counts[0] - r.counted[0], counts[1] - r.counted[1]},
		Button: r.Button, Millivolts: int(r.Volts * 1000),
	})
	r.Wheels[0].Duty, r.Wheels[1].Duty = out.Duties[0], out.Duties[1]
	w.write(&r.Radio.in, out.Sent)
	r.counted, r.lastTick, r.nextTick = counts, w.now, w.now+programPeriod
	if w.dice.chance(w.Disturbances.Pauses) {
		r.nextTick += w.dice.time(w.Disturbances.Pause)
	}
}

func (w *World) stepMocap() {
	if w.now%framePeriod == 0 {
		f := frame{w.now + w.mocapDelay, make([]sim.Sighting, 0, len(w.Robots))}
		for _, r := range w.Robots {
			f.bodies = append(f.bodies, w.sight(r))
		}
		w.Mocap.Distort(f.bodies)
		w.frames = append(w.frames, f)
	}
	for ; len(w.frames) > 0 && w.frames[0].due <= w.now; w.frames = w.frames[1:] {
		for i, body := range w.frames[0].bodies {
			if body.Seen {
				w.bodies[i] = body.Body(w.now)
			}
		}
	}
}

func (w *World) sight(r *Robot) sim.Sighting {
	d, dice := &w.Disturbances, w.dice
	if dice.chance(d.MocapGaps * framePeriod.Seconds()) {
		r.lostUntil = w.now + dice.time(d.MocapGap)
	}
	if r.Hidden || w.now < r.lostUntil {
		return sim.Sighting{}
	}
	at := r2.Add(r.Position, r2.Rotate(r.markerPlace, r.Heading, r2.Vec{}))
	heading := r.Heading + r.markerTurn + d.MocapTurn*dice.NormFloat64()
	return sim.Sighting{
		Seen:     true,
		Position: r3.Vec{X: at.X + d.MocapNoise*dice.NormFloat64(), Y: at.Y + d.MocapNoise*dice.NormFloat64(), Z: markerHeight},
		Attitude: quat.Number(r3.NewRotation(heading, r3.Vec{Z: 1})),
	}
}
