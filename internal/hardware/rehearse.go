package hardware

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"pcdbcbs/planner/problem"
)

const (
	rehearsalRuns = 12
	// rehearsalSeed keeps the disturbances of rehearsals apart from those that users ask for.
	rehearsalSeed = 0x9e3779b9
	// deviations is how far below the mean of the runs' least clearances an unlucky run is taken to be.
	deviations = 3
)

// setback is a rehearsal that failed.
type setback struct {
	Report
	shortfall float64 // of the clearance, m
}

func (s *setback) Error() string {
	if s.GaveUp != nil {
		return s.GaveUp.Error()
	}
	return fmt.Sprintf("%s came within %.3f m at %.2f s with the %s firmware, and need %.3f m more",
		cmp.Or(s.ClosestPair, "two things"), s.Clearance, s.ClosestAt, s.Firmware, s.shortfall)
}

// rehearse follows a plan a few times, and returns nil if even an unlucky run would keep the leeway.
func rehearse(ctx context.Context, p *problem.Problem, plan *problem.Plan, s *Settings, threads int) *setback {
	var sum, squares float64
	report := simulate(ctx, p, plan, s, Trials{Runs: rehearsalRuns, Seed: rehearsalSeed, Threads: threads, OnRun: func(run Run) {
		least := math.Inf(1)
		for _, sample := range run.Samples {
			least = min(least, sample.Clearance)
		}
		sum, squares = sum+least, squares+least*least
	}})
	unlucky := report.Clearance
	if n := float64(report.Runs); n == rehearsalRuns && !math.IsInf(sum, 0) {
		unlucky = min(unlucky, sum/n-deviations*math.Sqrt(max(squares-sum*sum/n, 0)/(n-1)))
	}
	if shortfall := kindOf(p.Team).leeway() - unlucky; shortfall > 0 || report.GaveUp != nil {
		return &setback{report, shortfall}
	}
	return nil
}
