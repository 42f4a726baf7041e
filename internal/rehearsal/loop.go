package rehearsal

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/react"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// loop is a planner that reacts, an executor and simulated robots. Each takes its turn in simulated time,
// and what the planner and the executor's check really take to compute passes in that time too.
type loop struct {
	scene   *files.Scene
	robots  standIn
	mission *mission.Mission
	reactor *react.Reactor
	guard   *react.Guard
	limits  problem.Reserves // that the executor holds proposals to
	noise   *rand.Rand

	began, now       time.Duration
	guardAt, reactAt time.Duration // when each is next free
	needed           time.Duration // since when the planner has been looking for a course; -1 if it has not
	arriving         func()        // the proposal that is on its way, which is due at reactAt
	replans          []float64     // s from each need to its course
	stops            int
}

func newLoop(scene *files.Scene, s reserves.Settings, threads int, seed uint64) (*loop, error) {
	p, err := s.Problem(scene.Problem)
	if err != nil {
		return nil, err
	}
	l := &loop{scene: scene, limits: s.Reserves, noise: rand.New(rand.NewPCG(seed, 1<<32)), needed: -1}
	l.limits.Clearance /= 2
	if l.robots, err = newStandIn(scene, p.Start, &s, seed); err != nil {
		return nil, err
	}
	if l.mission, l.now, err = newMission(scene, l.robots, p.Start, s.Floor); err != nil {
		return nil, err
	}
	l.began, l.guard = l.now, l.mission.Guard(l.limits.Clearance/2)
	l.reactor = &react.Reactor{Settings: s, Options: planner.Options{TimeLimit: planner.DefaultTimeLimit, Threads: threads, Seed: seed << 16}}
	l.reactor.Aim(new(l.mission.Course()), p.Goal, p.Via)
	return l, nil
}

func (l *loop) seconds() float64 { return (l.now - l.began).Seconds() }

// seen returns the problem as it is predicted from where its obstacles have been.
func (l *loop) seen(truth []problem.Obstacle) *problem.Problem {
	const noise = 0.001 // m
	p := *l.scene.Problem
	p.Obstacles = slices.Clone(truth)
	for i, o := range truth {
		if o.Motion == nil {
			continue
		}
		var sightings []react.Sighting
		for age := mission.Tick.Seconds(); age <= min(react.Memory, l.seconds()+mission.Tick.Seconds()); age += mission.Tick.Seconds() {
			off := r3.Scale(noise, r3.Vec{X: l.noise.NormFloat64(), Y: l.noise.NormFloat64(), Z: l.noise.NormFloat64()})
			sightings = append(sightings, react.Sighting{Age: age, Position: r3.Add(o.At(l.seconds()-age).Center, off)})
		}
		p.Obstacles[i] = react.Predict(o, sightings)
	}
	return &p
}

// tick advances everything by one of the mission's.
func (l *loop) tick(ctx context.Context, truth []problem.Obstacle) {
	const period = time.Duration(react.Period * float64(time.Second))
	l.now += mission.Tick
	l.mission.Step(l.now, l.robots.advance(l.now))
	if l.now >= l.guardAt {
		if c := l.mission.Course(); l.guard.MustStop(l.seen(truth), &c) {
			l.mission.Yield(c.ID)
			l.stops++
		}
		l.guardAt = l.now + period
	}
	if l.now < l.reactAt || l.seconds() < react.Memory {
		return
	}
	if arrive := l.arriving; arrive != nil {
		l.arriving = nil
		arrive()
	}
	c, p, began := l.mission.Course(), l.seen(truth), time.Now()
	proposal, err := l.reactor.Step(ctx, p, &c)
	switch {
	case err == nil && (proposal == nil || proposal.Optional):
		l.needed = -1
	case l.needed < 0:
		l.needed = l.now
	}
	if l.reactAt = l.now + max(time.Since(began), period); err != nil {
		l.reactAt = l.now + time.Since(began)
	}
	if proposal == nil {
		return
	}
	p.Reserves = &l.limits
	route, refusal := mission.AdmitProposal(p, &c, proposal)
	l.reactAt = l.now + time.Since(began)
	l.arriving = func() {
		if refusal == nil && l.mission.Splice(route, proposal) == nil && l.needed >= 0 {
			l.replans, l.needed = append(l.replans, (l.reactAt-l.needed).Seconds()), -1
		}
	}
}

// trackingError is that of the payload, or the mean of wheeled robots'. It is NaN unless they follow a plan.
func (l *loop) trackingError() float64 {
	if l.mission.State() == mission.Following {
		return l.mission.Run().Error
	}
	return math.NaN()
}
