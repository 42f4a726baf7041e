package rehearsal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Reaction sums up runs in which the team plans as it goes.
type Reaction struct {
	Firmware                  string
	Runs, Collisions, Arrived int
	Stops                     int       // that the executor made by itself
	Replans                   []float64 // s from each need for a course to having it, rising
	Duration                  float64   // s, the mean of the runs that arrived
	MeanError, MaxError       float64   // m, while the team follows a plan
	Clearance                 float64   // m, the least of all runs

	samples int
}

// React takes a team from a scene's start to its goal, with the planner and the executor's own logic in the loop. They
// see only where obstacles have been. A run ends a second after the team has arrived, or when it is hopelessly late. As real
// computing time is charged, runs follow one another, and a seed does not fix the result. If ctx ends, it covers the runs so far.
func React(ctx context.Context, scene *files.Scene, s reserves.Settings, trials Trials) (Reaction, error) {
	p := scene.Problem
	s.Firmware = cmp.Or(s.Firmware, kinds.Of(p.Team).Firmwares()[0])
	const leastPatience, slowest = 60, 0.05 // s and m/s
	patience := max(leastPatience, r3.Norm(r3.Sub(p.Team.Anchor(p.Goal), p.Team.Anchor(p.Start)))/slowest)
	r := Reaction{Firmware: s.Firmware, Clearance: math.Inf(1)}
	for r.Runs < trials.Runs && ctx.Err() == nil {
		seed := trials.seed(r.Runs)
		l, err := newLoop(scene, s, trials.Threads, seed)
		if err != nil {
			return r, err
		}
		r.add(ctx, l, sim.Wander(scene, seed, patience), patience)
	}
	slices.Sort(r.Replans)
	return r, ctx.Err()
}

func (r *Reaction) add(ctx context.Context, l *loop, truth []problem.Obstacle, patience float64) {
	const afterwards = 1 // s
	least, arrived := math.Inf(1), math.Inf(1)
	for l.seconds() < min(patience, arrived+afterwards) && l.mission.State() != mission.Landing && ctx.Err() == nil {
		l.tick(ctx, truth)
		least = min(least, l.robots.gap(problem.After(truth, l.seconds())).Distance)
		if l.reactor.Arrived() {
			arrived = min(arrived, l.seconds())
		}
		if miss := l.trackingError(); !math.IsNaN(miss) {
			r.samples++
			r.MeanError, r.MaxError = r.MeanError+(miss-r.MeanError)/float64(r.samples), max(r.MaxError, miss)
		}
	}
	r.Runs, r.Stops, r.Replans, r.Clearance = r.Runs+1, r.Stops+l.stops, append(r.Replans, l.replans...), min(r.Clearance, least)
	if least < 0 {
		r.Collisions++
	}
	if arrived < patience {
		r.Arrived++
		r.Duration += (arrived - r.Duration) / float64(r.Arrived)
	}
}

// ReplanTime returns the time within which a share of the replans was made, or NaN if there were none.
func (r *Reaction) ReplanTime(share float64) float64 {
	if len(r.Replans) == 0 {
		return math.NaN()
	}
	return r.Replans[max(int(math.Ceil(share*float64(len(r.Replans))))-1, 0)]
}
