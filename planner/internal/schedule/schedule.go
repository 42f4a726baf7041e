// Package schedule fits a motion between obstacles that move: the team may wait, hurry, back up or step aside.
//
// It is safe-interval path planning (Phillips and Likhachev, 2011). A place is a point along the motion and a
// shift of the whole team across it, so the team keeps the formations that get it past what stands still.
package schedule

import (
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/queue"
	"pcdbcbs/planner/internal/team"
)

// daring is how closely a schedule cuts it. The search knows no inertia, so one that spares something is likelier to work.
type daring struct {
	room  float64 // beyond the clearance, in strides
	early float64 // seconds that the team is gone before a mover comes, and stays away after it
	haste float64 // over the motion's own pace
	heed  float64 // the share of the movers' margins that it keeps
}

var darings = []daring{{0.6, 0.35, 1, 1}, {0.2, 0.15, 1.1, 0.6}, {-0.3, 0.05, 1.35, 0.2}, {-0.7, 0, 2, 0}}

// Request is a motion to fit.
type Request struct {
	team.SketchRequest
	Motion    team.Motion
	Clearance float64 // that the reserves ask for, m
	NotBefore float64 // the time up to which the team must be able to stay at the goal, s
	Committed float64 // for how long a team that is under way cannot stop, s
}

// Fit returns the motion itself if that meets no mover, and otherwise the least daring change that it finds.
func Fit(t team.Team, r Request) (team.Motion, bool) {
	const (
		patience = 1.15 // a delay up to this share is not worth a detour
		budget   = 2500 // places
	)
	track, first := newTrack(t, r), 0
	if r.Attempt > 3 {
		first = r.Rand.IntN(len(darings) - 1)
	}
	for _, d := range darings[first:] {
		s := search{track: track, daring: d, intervals: map[place][]interval{}}
		direct := s.run(0, math.Inf(1))
		if direct != nil && d.haste == 1 && direct.time < r.Motion.Duration()+1e-6 && r.NotBefore <= direct.time {
			return r.Motion, true
		}
		best, bound := direct, math.Inf(1)
		if direct != nil {
			bound = direct.time
		}
		if bound > patience*r.Motion.Duration()/d.haste {
			if aside := s.run(budget*(1+min(r.Attempt, 20)), bound); aside != nil {
				best = aside
			}
		}
		if best != nil {
			return s.perform(t, best), true
		}
	}
	return team.Motion{}, false
}

// visit is the earliest arrival in one of a place's safe intervals.
type visit struct {
	place
	interval     int
	time, leaves float64 // the latter from the parent
	parent       *visit
}

type search struct {
	*track
	daring
	intervals map[place][]interval
}

// run returns an arrival at the goal before a bound, or nil. Without a budget of places, it keeps to the motion's own.
func (s *search) run(budget int, bound float64) *visit {
	const greed = 1.6
	type state struct {
		place
		interval int
	}
	var open queue.Queue[*visit]
	earliest, goal := map[state]float64{}, place{along: len(s.stations) - 1}
	if first := s.safe(place{}); len(first) > 0 && first[0].from <= 0 {
		open.Push(0, new(visit))
	}
	for limit := len(s.intervals) + budget; open.Len() > 0 && s.Context.Err() == nil && (budget == 0 || len(s.intervals) < limit); {
		v := open.Pop()
		if v.place == goal && s.safe(goal)[v.interval].until >= s.NotBefore {
			return v
		}
		if v.time > earliest[state{v.place, v.interval}] {
			continue
		}
		latest := s.safe(v.place)[v.interval].until
		if v.time < s.Committed/s.haste/s.haste { // the more daring, the sooner it can stop
			latest = v.time
		}
		s.moves(v.place, budget > 0, func(to place, duration float64) {
			for i, safe := range s.safe(to) {
				leaves, key := max(v.time, safe.from-duration/s.haste), state{to, i}
				arrives, left := leaves+duration/s.haste, s.timeLeft(to)/s.haste
				if known, seen := earliest[key]; leaves > latest || arrives > safe.until || seen && known <= arrives || arrives+left >= bound {
					continue
				}
				earliest[key] = arrives
				open.Push(arrives+greed*left, &visit{to, i, arrives, leaves, v})
			}
		})
	}
	return nil
}

// perform turns the way to a visit into a motion, with its corners and halts rounded off.
func (s *search) perform(t team.Team, last *visit) team.Motion {
	const blur = 0.15 // s
	var joints [][]geom.Vec
	var times []float64
	if s.NotBefore > last.time {
		joints, times = append(joints, s.joints(nil, last.place)), append(times, s.NotBefore)
	}
	for v := last; v != nil; v = v.parent {
		joints, times = append(joints, s.joints(nil, v.place)), append(times, v.time)
		if v.parent != nil && v.leaves > v.parent.time+1e-9 {
			joints, times = append(joints, s.joints(nil, v.parent.place)), append(times, v.leaves)
		}
	}
	slices.Reverse(joints)
	slices.Reverse(times)
	m := team.Resample(joints, times, t.Pace().Step, t.Layout().Robots)
	for range team.Passes(blur, m.Step) {
		for j, before := range m.Joints[0] {
			for k := 1; k < len(m.Joints)-1; k++ {
				m.Joints[k][j], before = m.Joints[k][j].Lerp(before.Lerp(m.Joints[k+1][j], 0.5), 0.5), m.Joints[k][j]
			}
		}
	}
	t.Orient(m, s.SketchRequest)
	return m
}
