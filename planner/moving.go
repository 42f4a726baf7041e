package planner

import (
	"math/rand/v2"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/schedule"
	"pcdbcbs/planner/internal/team"
)

// frozen returns the world in which an attempt makes its guess, before that is scheduled. The first
// disregards what moves, and the second goes around it where it comes to rest. Later ones freeze some of
// it at random times, which leads to other ways.
func (w *worker) frozen(attempt int, random *rand.Rand) *geom.World {
	const usualDuration = 5 // s
	if len(w.world.Movers) == 0 || attempt == 0 {
		return w.world
	}
	var solids []geom.Solid
	for i := range w.world.Movers {
		m := &w.world.Movers[i]
		time := m.Settles()
		switch {
		case attempt > 1 && random.IntN(3) == 0:
			continue
		case attempt > 1 && random.IntN(2) == 0 || m.Leg(time).Velocity != geom.Vec{}:
			time = random.Float64() * min(max(time, usualDuration), w.best.duration())
		}
		solid := m.Standing(time)
		if !slices.ContainsFunc([][]float64{w.lead.restsAt(w.start), w.goal}, func(end []float64) bool {
			hull := geom.Hull{Points: team.Joints(w.team, end)}
			return hull.Contact(&solid).Distance < w.team.Robots()[0].Traits().Radius
		}) {
			solids = append(solids, solid)
		}
	}
	return w.world.With(solids)
}

// schedule fits a guess between the obstacles that move.
func (w *worker) schedule(request team.SketchRequest, m team.Motion) (team.Motion, bool) {
	if len(w.world.Movers) == 0 {
		return m, true
	}
	defer timed(&w.times.Route)()
	request.World, request.Start = w.world, w.start
	r := schedule.Request{SketchRequest: request, Motion: m, NotBefore: w.options.NotBefore, Committed: w.lead.braking / 2}
	if w.problem.Reserves != nil {
		r.Clearance = w.problem.Reserves.Clearance
	}
	m, found := schedule.Fit(w.team, r)
	if !found && request.Context.Err() == nil {
		w.setbacks.schedule++
	}
	return m, found
}
