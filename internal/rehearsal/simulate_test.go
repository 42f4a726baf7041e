package rehearsal_test

import (
	"encoding/xml"
	"strings"
	"testing"

	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/planner"
)

func TestAPlanWithoutReservesIsSeenToCrash(t *testing.T) {
	l := open(t, "window_2robots_exp")
	bare, err := planner.Solve(t.Context(), l.Problem, repeatable)
	if err != nil {
		t.Fatal(err)
	}
	plot := rehearsal.NewPlot("a & b", bare.Plan)
	report := l.simulate(t, bare.Plan, "", rehearsal.Trials{Runs: 5, OnRun: plot.Add})
	if report.Firmware != "stock" || report.Collisions != 5 || report.Clearance >= 0 || report.ClosestPair == "" || report.MaxError < 0.1 {
		t.Errorf("%+v", report)
	}
	svg := plot.SVG()
	if err := xml.Unmarshal(svg, new(struct{})); err != nil || !strings.Contains(string(svg), "5 runs collide") {
		t.Errorf("the plot is malformed or hides the collisions (error: %v)", err)
	}
}

func TestTheSeedFixesTheReportOnAnyNumberOfThreads(t *testing.T) {
	l := open(t, "window_2robots_exp")
	plan := l.plan(t)
	run := func(seed uint64, threads int) rehearsal.Report {
		return l.simulate(t, plan, "lee", rehearsal.Trials{Runs: 5, Seed: seed, Threads: threads})
	}
	report := run(1, 1)
	if report != run(1, 3) || report == run(2, 1) {
		t.Error("the report depends on the threads, or not on the seed")
	}
	const hoverWatts = (2*35.6 + 10) / 4 // at 4 g of thrust for each watt
	if watts := report.Energy / plan.Duration(); watts < 0.98*hoverWatts || watts > 1.05*hoverWatts {
		t.Errorf("the team uses %.1f W, and would hover with %.1f W", watts, hoverWatts)
	}

	plan.States = plan.States[1:]
	_, err := rehearsal.Simulate(t.Context(), l.Problem, plan, l.settings, rehearsal.Trials{Runs: 1})
	wantFailure(t, err, planner.InvalidProblem, "states")
}
