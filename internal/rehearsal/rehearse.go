package rehearsal

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

const (
	// rehearsalSeed keeps the disturbances of rehearsals apart from those that users ask for.
	rehearsalSeed = 0x9e3779b9
	// graceTime is how long the planner may take to leave a tight start, s.
	graceTime = 1.0
)

// rehearsal is the outcome of following a plan a few times. One that failed is an error.
type rehearsal struct {
	Report
	shortfall  float64 // by how much an unlucky run would miss the leeway, m
	withinTeam bool    // what came nearest were two parts of the team
}

func (r *rehearsal) failed() bool { return r.shortfall > 0 || r.GaveUp != nil }

func (r *rehearsal) Error() string {
	if r.GaveUp != nil {
		return r.GaveUp.Error()
	}
	return fmt.Sprintf("%s at %.2f s with the %s firmware, and need %.3f m more room", r.encounter(), max(r.ClosestAt, 0), r.Firmware, r.shortfall)
}

func (r *rehearsal) encounter() string {
	pair := cmp.Or(r.ClosestPair, "two things")
	if r.Clearance < 0 {
		return pair + " touched"
	}
	return fmt.Sprintf("%s came within %.3f m", pair, r.Clearance)
}

// rehearse follows a plan with one firmware, until it is plain whether an unlucky run would keep
// the leeway. Until graceTime, it adds credit to every clearance.
func (d *director) rehearse(ctx context.Context, plan *problem.Plan, firmware string, leeway, credit float64) *rehearsal {
	r, s, worst := &rehearsal{Report: newReport(firmware)}, d.settings, math.Inf(1)
	s.Firmware = firmware
	var leasts []float64
	trials := Trials{Seed: rehearsalSeed, Threads: d.options.Threads, OnRun: func(run Run) {
		least := run.leastClearance(credit)
		if leasts = append(leasts, least); least < worst {
			worst, r.withinTeam = least, run.Nearest.WithinTeam()
		}
	}}
	shortfall := func(deviations float64) float64 {
		if mean, spread := stat.MeanStdDev(leasts, nil); mean-deviations*spread < worst { // which NaN is not
			return leeway - (mean - deviations*spread)
		}
		return leeway - worst
	}
	stages := d.kind.Stages()
	for _, stage := range stages {
		trials.Runs = stage.Runs
		r.extend(ctx, d.asked, plan, &s, trials)
		if shortfall(stage.Deviations) <= 0 || worst < leeway || r.GaveUp != nil {
			break
		}
	}
	r.shortfall = shortfall(stages[len(stages)-1].Deviations)
	return r
}

func (run *Run) leastClearance(credit float64) float64 {
	least := math.Inf(1)
	for _, sample := range run.Samples {
		if sample.Time <= graceTime {
			sample.Gap.Distance += credit
		}
		least = min(least, sample.Gap.Distance)
	}
	return least
}

// tightness returns how much of the clearance a team at rest lacks, to an obstacle or to the floor.
func (d *director) tightness(state []float64, obstacles []problem.Obstacle) float64 {
	amid, alone := *d.asked, *d.asked
	amid.Obstacles, alone.Obstacles = obstacles, nil
	gap := d.kind.Height(state) - d.settings.Floor
	if among := planner.Check(&amid, kind.Standstill(d.asked.Team, state)).Clearance; among < planner.Check(&alone, kind.Standstill(alone.Team, state)).Clearance {
		gap = min(gap, among)
	}
	return max(d.settings.Reserves.Clearance-gap, 0)
}

// vetGoal refuses a goal at which the team could not stay, however it got there.
func (d *director) vetGoal(ctx context.Context) error {
	clearance, lack := d.settings.Reserves.Clearance, d.tightness(d.asked.Goal, problem.Standing(d.asked.Obstacles))
	if lack == 0 || lack > clearance { // the planner names a collision
		return nil
	}
	waiting, standing := *d, *d.asked
	waiting.asked, standing.Obstacles = &standing, problem.Standing(standing.Obstacles)
	stay := waiting.rehearse(ctx, d.kind.Stay(d.asked.Goal), d.firmwares[0], 2*d.kind.Leeway(), 0) // half is for arriving
	// A rehearsal that was cut short proves nothing.
	if stay.shortfall > 0 && ctx.Err() == nil {
		return &planner.Error{Code: planner.GoalInCollision, Message: fmt.Sprintf(
			"the goal has only %.3f m of room, too little for real robots: waiting there in simulation, %s; leave %.3g m",
			clearance-lack, stay.encounter(), clearance)}
	}
	return nil
}
