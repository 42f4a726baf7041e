package mission

import (
	"errors"
	"slices"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner/files"
)

const (
	// leadInTime is the least, in seconds, for the move from the hover to the start of a plan.
	leadInTime = 0.3
	// sinkShare, of a cable's length, is how far below the floor a landing aims, so that robots whose
	// estimate or thrust is off still arrive.
	sinkShare = 0.2
	// blindSink is how far below the floor, in metres, robots aim that have lost motion capture. Their
	// estimates drift by decimetres, so they descend until the floor stops them.
	blindSink = 0.7
	// downShare, of a cable's length, is the height below which a robot's motors may stop.
	downShare = 0.06
	// A landing that has not shown every robot on the floor sinks on at sinkSpeed, in m/s, and stops
	// the motors after touchDownPatience, in seconds.
	sinkSpeed, touchDownPatience = 0.6, 1.5
)

// flight pilots multirotors. All that they do is a queue of legs, sent as one stream of setpoints.
type flight struct {
	*Mission
	air    driver.Air
	rig    rig
	start  []float64 // the hover nearest to the scene's start
	lowest float64   // the height below which no plan takes the payload

	legs  []leg   // the last one's end is held
	clock float64 // in the first leg

	floor []float64       // the height at which each body stood
	hop   driver.Setpoint // just off the floor, on slack cables
	climb []leg           // from there to the hover, until it is under way

	route   *Route  // the latest, once the team is on its path
	along   float64 // the route's time at which the team is, or will come to rest
	upset   bool    // a fault has stopped the team, so each robot is steered by itself until it has landed
	hurried bool    // the landing under way goes straight down
	convoy  *convoy // of the landing under way, if a robot has led it
}

func newFlight(m *Mission, scene *files.Scene, air driver.Air, r rig) (*flight, error) {
	inPlace := *scene.Problem
	inPlace.Goal = inPlace.Start
	settings, err := reserves.Of(scene)
	if err != nil {
		return nil, err
	}
	atRest, err := settings.Problem(&inPlace)
	if err != nil {
		return nil, err
	}
	return &flight{Mission: m, air: air, rig: r, start: atRest.Start, lowest: atRest.Workspace.Min.Z}, nil
}

func (f *flight) fly(legs ...leg) { f.legs, f.clock = legs, 0 }

func (f *flight) advance(elapsed time.Duration) {
	f.clock += elapsed.Seconds()
	for len(f.legs) > 1 && f.clock >= f.legs[0].duration {
		f.legs, f.clock = f.legs[1:], f.clock-f.legs[0].duration
	}
}

// remainder is what is left of the current leg.
func (f *flight) remainder() leg { return f.legs[0].after(f.clock) }

func (f *flight) follow(route *Route, leadIn float64) error {
	path := route.path
	f.route = route
	f.fly(f.rig.glide(f.legs[0].at(f.clock), f.rig.still(path, 0), leadIn), path, hold(f.rig.still(path, path.duration), 0))
	f.enter(Following, nil)
	return nil
}

// upsets reports whether a cause leaves doubt about steering by the payload. Otherwise the change of
// controller, which jolts the team, can wait until it is at rest and has room.
func upsets(cause error) bool {
	return !slices.ContainsFunc([]error{ErrRequested, ErrLowBattery, ErrUnattended, ErrExecutor, ErrBlocked}, func(calm error) bool { return errors.Is(cause, calm) })
}

func (f *flight) stop(cause error) {
	f.upset = f.upset || upsets(cause)
	switch {
	case f.state == Arming, f.state == TakingOff && !errors.Is(cause, ErrTakenOver):
		f.land(cause)
	case f.state == TakingOff, f.state == Following:
		f.fly(f.braking())
		f.enter(Stopping, cause)
	case f.state == Hovering && errors.Is(cause, ErrTakenOver):
		f.cause = cause
	}
}

// braking is the leg that brings the team to rest from where it is now.
func (f *flight) braking() leg {
	if f.state == Hovering || f.state == Stopping {
		return f.remainder()
	}
	braking := f.rig.brake(f.remainder(), f.settings.Deceleration)
	if f.onPath() {
		f.along = min(f.clock+braking.duration/2, f.route.path.duration)
	}
	return braking
}

// onPath reports whether the current leg is the plan itself, between the lead-in and the hold.
func (f *flight) onPath() bool { return f.state == Following && len(f.legs) == 2 }

// land stops, moves to where the way down is free, and descends. Robots that cannot tell where they
// are drift more with every moment, and one that has failed drags the others, so then the team
// goes down at once. A robot that lands by itself sets the time and the place for all.
func (f *flight) land(cause error) {
	f.upset = f.upset || upsets(cause)
	hurry := errors.Is(cause, ErrDriver) || errors.Is(cause, ErrMocapLost) && !f.robotsSeen()
	if f.state != Landing {
		f.convoy = nil
	}
	led := f.convoy == nil && f.leader() != nobody && f.robotsSeen()
	switch {
	case f.state == Arming:
		f.disarm(cause)
		return
	case f.state == Landing && !led && (f.hurried || !hurry || len(f.legs) == 1):
		return
	}
	floor, sink, haste := slices.Clone(f.floor), sinkShare*shortestLink(f.team), urgent
	if !f.robotsSeen() {
		sink, haste = blindSink, blind
	}
	for i := range f.team.Size() {
		floor[i] -= sink
	}
	switch f.hurried = hurry; {
	case led:
		f.convoy = f.newConvoy(floor)
		f.fly(f.convoy.own)
	case hurry:
		f.fly(f.quickestWayDown(floor, haste))
	default:
		legs := []leg{f.braking()}
		if site := f.landingSite(); site != f.along {
			legs = append(legs, f.rig.creep(f.route.path, f.along, site))
		}
		f.fly(append(legs, f.rig.descend(hold(legs[len(legs)-1].end(), 0), floor, gentle, 0))...)
	}
	if f.state != Landing {
		f.enter(Landing, cause)
	}
}

func (f *flight) robotsSeen() bool {
	for i := range f.team.Size() {
		if !f.fresh(i) {
			return false
		}
	}
	return true
}

func (f *flight) step(elapsed time.Duration) {
	if f.state == Arming {
		f.arm()
		return
	}
	f.advance(elapsed)
	if f.state == Landing && f.convoy != nil && !f.convoy.over {
		f.keepUp(f.convoy, elapsed.Seconds())
	}
	setpoint := f.legs[0].at(f.clock)
	setpoint.Carrying = setpoint.Carrying && !f.upset
	waited := f.clock - f.legs[0].duration
	if f.state == Landing && waited > 0 {
		for i := range setpoint.Robots {
			setpoint.Robots[i].Position.Z -= sinkSpeed * waited
		}
	}
	f.air.Send(setpoint)
	f.track(places(setpoint))
	if f.state == Following {
		f.record()
	}
	if waited >= 0 {
		f.arrive(waited)
	}
}

func (f *flight) record() {
	f.along = 0
	if len(f.legs) == 1 {
		f.along = f.route.path.duration
	} else if f.onPath() {
		f.along = f.clock
		f.run.add(f.tracking.errors[f.team.Size()])
	}
	f.run.Progress = f.along / max(f.route.path.duration, Tick.Seconds())
}

// arrive acts once the last leg has ended, waited seconds ago.
func (f *flight) arrive(waited float64) {
	switch f.state {
	case TakingOff:
		f.rise(waited)
	case Following, Stopping:
		f.enter(Hovering, nil)
	case Landing:
		if f.down() || waited > touchDownPatience {
			f.disarm(nil)
		}
	default:
	}
}

// disarm ends a flight. What the driver has said of its readiness no longer holds.
func (f *flight) disarm(cause error) {
	f.air.Disarm()
	f.status.Unready = errors.New("the motors are being stopped")
	f.enter(Idle, cause)
}

// down reports whether every robot of ours is seen on the floor.
func (f *flight) down() bool {
	for i := range f.team.Size() {
		if !f.seenDown(i) && !f.robot(i).Released {
			return false
		}
	}
	return true
}

func (f *flight) seenDown(body int) bool {
	return f.fresh(body) && f.bodies[body].Position.Z <= f.floor[body]+downShare*shortestLink(f.team)
}
