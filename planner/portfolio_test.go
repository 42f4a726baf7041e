package planner_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/bench/generate"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// The default can promise to solve what the others solve only because its sources guess as they would alone.
func TestASourceFindsTheSamePlanInCompanyAsAlone(t *testing.T) {
	won := map[planner.Algorithm]int{}
	for _, p := range []*problem.Problem{scene(t, "forest_3robots"), generate.Named("hole_unicycles_4")} {
		options := first(planner.Steered, 1)
		options.Without = planner.Sketching
		together, winner := solve(t, p, options), planner.Baseline
		if together.Stats.Iterations%2 == 0 { // They take turns.
			winner = planner.Published
		}
		if won[winner]++; !cmp.Equal(together.Plan, solve(t, p, first(winner, 1)).Plan) {
			t.Errorf("%s: after %d iterations, the plan is not that of %s", p.Name, together.Stats.Iterations, winner)
		}
	}
	if len(won) < 2 {
		t.Errorf("only one source was tested: %v", won)
	}
}

func TestEverySourceGetsTurnsWhileThereIsNoPlan(t *testing.T) {
	p, options := scene(t, "window_2robots"), first(planner.Steered, 1)
	p.Reserves, options.Patience = &problem.Reserves{Clearance: 0.2}, 9
	if result, err := planner.Solve(t.Context(), p, options); err == nil || result.Stats.Expansions == 0 || result.Stats.Primitives <= 500 {
		t.Errorf("%v, after %+v", err, result.Stats)
	}
}

func TestTheSearchGoesOnAfterTheFirstPlan(t *testing.T) {
	p := scene(t, "window_2robots_unicycle")
	if stats := solve(t, p, first(planner.Steered, 1)).Stats; stats.Expansions > 0 {
		t.Fatalf("the first plan did not come from a sketch: %+v", stats)
	}
	for limit := 50 * time.Millisecond; limit < time.Minute; limit *= 4 {
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		result, _ := planner.Solve(ctx, p, planner.Options{Threads: 1, TimeLimit: time.Minute})
		if cancel(); result.Plan != nil && result.Stats.Expansions > 0 {
			return
		}
	}
	t.Error("the search never had a turn")
}

func TestThePlannerDoesWithoutAnyOneStage(t *testing.T) {
	for _, stage := range planner.Stages() {
		options := first(planner.Steered, 1)
		options.Without = stage
		solve(t, scene(t, "window_3robots_unicycle"), options)
	}
}

func TestThePublishedSearchKeepsLargeFormationsTogether(t *testing.T) {
	for _, name := range []string{"window_6robots", "forest_5robots"} {
		solve(t, scene(t, name), first(planner.Published, 1))
	}
}

func TestAChainFoldsToPassAWindowAbreast(t *testing.T) {
	if duration := solve(t, scene(t, "window_5robots_unicycle"), first(planner.Steered, 1)).Plan.Duration(); duration > 6.6 {
		t.Errorf("the plan lasts %.1f s, and one in single file about 8 s", duration)
	}
}

// Pushing a long chain is unstable, which once blew up the multipliers and ended every guess.
func TestALongChainGetsAPlanFromItsFirstSketch(t *testing.T) {
	options := first(planner.Steered, 1)
	options.Patience = 1
	solve(t, generate.Door(generate.Unicycles, 32), options)
}

func TestAwkwardEndsAndLowGapsGetAPlan(t *testing.T) {
	for _, family := range []string{"low", "stay", "upset"} {
		for seed := range 8 {
			options := first(planner.Steered, 1)
			options.Patience = 40
			solve(t, generate.Named(fmt.Sprintf("%s_multirotors_%d", family, seed+1)), options)
		}
	}
}

func TestAFailureBlamesWhatWasInTheWay(t *testing.T) {
	for want, change := range map[string]func(*problem.Problem){
		"hit an obstacle": func(p *problem.Problem) { p.Reserves = &problem.Reserves{Clearance: 0.2} },
		"dynamics and limits": func(p *problem.Problem) {
			p.Obstacles, p.Workspace, p.Reserves = nil, r3.NewBox(-99, -99, -99, 99, 99, 99), &problem.Reserves{BodyRate: 0.5}
			p.Start[22] = 7 // a roll rate that no step can bring within that
		},
		"left the workspace": func(p *problem.Problem) {
			p.Obstacles, p.Start[3], p.Workspace.Min.X = nil, -4, p.Start[0]-0.2
		},
	} {
		p, options := scene(t, "window_2robots"), first(planner.Steered, 1)
		change(p)
		options.Patience = 3
		if _, err := planner.Solve(t.Context(), p, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
