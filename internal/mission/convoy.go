package mission

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
)

const (
	// leaderPatience, in seconds, outlasts a failsafe's time-out and ArduPilot's pause of 4 s. From
	// then on a leader must keep up the slowestLanding, in m/s, or the others go down without it.
	leaderPatience, slowestLanding = 8.0, 0.2
	// sinkLead, in seconds, makes up for the time that the others take to follow a descent.
	sinkLead = 0.6
	// convoyRoomShare, of a cable's length, is the clearance below which one of the others moves aside.
	convoyRoomShare = 0.2
	// The rates, in 1/s, at which the leader's motion is smoothed, and at which setpoints go after it.
	watchRate, pursuitRate = 10.0, 5.0
)

// convoy keeps the team with a robot that lands by itself, its leader. When that begins to sink, how
// fast, and where it drifts are up to its autopilot, so the others go by what motion capture shows.
type convoy struct {
	leader int
	stop   leg // of the whole team
	own    leg // the leader's way down, in case it still listens
	floor  []float64

	clock   float64
	strayed control.Motion   // the leader from stop
	way     r3.Vec           // how far from stop the others should be
	fan     shift            // and each of them from there, for room
	offsets []control.Motion // how far from stop each body's setpoint is
	over    bool
}

// leader returns a robot that lands by itself, or nobody.
func (f *flight) leader() int {
	return slices.IndexFunc(f.status.Robots, func(r driver.Robot) bool { return r.Landing })
}

func (f *flight) newConvoy(floor []float64) *convoy {
	stop, bodies := f.braking(), len(f.bodies)
	return &convoy{
		leader: f.leader(), stop: stop, own: f.rig.descend(stop, floor, gentle, 0), floor: floor,
		fan: shift{begin: -1, duration: 1, ways: make([]r3.Vec, f.team.Size())}, offsets: make([]control.Motion, bodies),
	}
}

// keepUp lays a new way down on every tick, which begins with a step after the leader. The last one
// is flown to its end.
func (f *flight) keepUp(e *convoy, dt float64) {
	e.clock += dt
	if e.over = !f.robotsSeen() || f.seenDown(e.leader) || e.clock > leaderPatience-e.way.Z/slowestLanding; e.over {
		return
	}
	now, payload := e.stop.at(e.clock), f.team.Size()
	pursue(&e.strayed, r3.Sub(f.bodies[e.leader].Position, now.Robots[e.leader].Position), watchRate, dt)
	if !f.seenDown(payload) { // once it lies, moving along would only bring them over each other's cables
		e.way = e.strayed.Position
	}
	e.way.Z = min(e.strayed.Position.Z+sinkLead*e.strayed.Velocity.Z, 0)
	f.makeRoom(e, now)

	// The cables keep their forces: a payload that is pulled sideways swings, and does not tighten them.
	aside := append(slices.Clone(e.fan.ways), r3.Vec{})
	for i, body := range motions(&now) {
		offset := &e.offsets[i]
		pursue(offset, r3.Add(e.way, aside[i]), pursuitRate, dt)
		body.Position, body.Velocity = r3.Add(body.Position, offset.Position), r3.Add(body.Velocity, offset.Velocity)
		body.Acceleration = r3.Add(body.Acceleration, offset.Acceleration)
	}
	if f.fresh(payload) { // the leader has a say in when it touches down, and the cables must be unloaded by then
		now.Payload.Position.Z = f.bodies[payload].Position.Z - unloadingShare*shortestLink(f.team)/2
	}
	now.Robots[e.leader].Motion = e.own.at(e.clock).Robots[e.leader].Motion
	f.fly(f.rig.descend(f.rig.brake(coast(now), f.settings.Deceleration), e.floor, gentle, 0))
}

// makeRoom moves one of the others aside if the team is tight, where it is or on the floor below.
func (f *flight) makeRoom(e *convoy, stopped driver.Setpoint) {
	here := instant{payload: f.bodies[f.team.Size()].Position}
	for _, robot := range stopped.Robots {
		here.robots = append(here.robots, r3.Add(robot.Position, e.way))
	}
	here.robots[e.leader] = f.bodies[e.leader].Position
	below := instant{payload: here.payload, robots: slices.Clone(here.robots)}
	below.payload.Z = f.floor[f.team.Size()]
	for i := range below.robots {
		below.robots[i].Z = f.floor[i]
	}
	if f.leastGap(e.fan, here, below) < convoyRoomShare*shortestLink(f.team) {
		e.fan, _ = f.stride(e.fan, e.leader, below, here, below)
	}
}

// pursue moves a point towards a target as a critically damped spring would, but never hastily.
func pursue(point *control.Motion, target r3.Vec, rate, dt float64) {
	const speed, acceleration = 0.8, 2.0 // m/s, m/s²
	wanted := vec.Shorten(r3.Scale(rate/2, r3.Sub(target, point.Position)), speed)
	point.Acceleration = vec.Shorten(r3.Scale(2*rate, r3.Sub(wanted, point.Velocity)), acceleration)
	point.Velocity = r3.Add(point.Velocity, r3.Scale(dt, point.Acceleration))
	point.Position = r3.Add(point.Position, r3.Scale(dt, point.Velocity))
}

// coast goes on from a setpoint at its velocities. It never ends, so it is only good for braking.
func coast(from driver.Setpoint) leg {
	return leg{math.Inf(1), func(t float64) driver.Setpoint {
		now := clone(from)
		for _, body := range motions(&now) {
			body.Position = r3.Add(body.Position, r3.Scale(t, body.Velocity))
		}
		return now
	}}
}
