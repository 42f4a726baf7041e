package planner_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.uber.org/goleak"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/config/scenes"
	"pcdbcbs/internal/bench/generate"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// first asks for a repeatable plan. Its time limit only ends a test that has failed.
func first(algorithm planner.Algorithm, seed uint64) planner.Options {
	return planner.Options{Algorithm: algorithm, Seed: seed, First: true, Threads: 1, TimeLimit: 2 * time.Minute}
}

func scene(t testing.TB, name string) *problem.Problem {
	t.Helper()
	p, err := files.LoadProblem(name, "")
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func solve(t testing.TB, p *problem.Problem, options planner.Options) planner.Result {
	t.Helper()
	result, err := planner.Solve(t.Context(), p, options)
	if err != nil {
		t.Fatalf("%s: %v", p.Name, err)
	}
	if faults := planner.Check(p, result.Plan).Faults; len(faults) > 0 {
		t.Fatalf("%s: %v", p.Name, faults)
	}
	return result
}

func TestBuiltInScenesGetAPlan(t *testing.T) {
	for _, name := range scenes.Names() {
		if p := scene(t, name); p.Team.Size() <= 12 { // The others are left to the benchmarks.
			solve(t, p, first(planner.Steered, 1))
		}
	}
}

func TestEveryGeneratedFamilyGetsAPlan(t *testing.T) {
	for _, p := range generate.Sample(2*len(generate.Families()), 1) {
		solve(t, p, first(planner.Steered, 1))
	}
}

func TestThePublishedSearchPlansForBothTeams(t *testing.T) {
	for _, name := range []string{"window_2robots", "window_2robots_unicycle"} {
		if stats := solve(t, scene(t, name), first(planner.Published, 1)).Stats; stats.Stages.Route > 0 || stats.Expansions == 0 {
			t.Errorf("%s: it sketched a route, or did not search: %+v", name, stats)
		}
	}
}

func TestTheBaselinePlansForBothTeamsWithoutSearching(t *testing.T) {
	for _, name := range []string{"window_3robots", "forest_3robots_unicycle"} {
		if stats := solve(t, scene(t, name), first(planner.Baseline, 0)).Stats; stats.Expansions > 0 {
			t.Errorf("%s took %d expansions of db-A*", name, stats.Expansions)
		}
	}
}

func TestTheSameSeedGivesTheSamePlanAndLeavesTheProblemAlone(t *testing.T) {
	for _, name := range []string{"forest_3robots", "wall_3robots_unicycle"} {
		p := scene(t, name)
		once, again := solve(t, p, first(planner.Steered, 7)), solve(t, p, first(planner.Steered, 7))
		if !cmp.Equal(once.Plan, again.Plan) {
			t.Errorf("%s: two plans for one seed", name)
		}
		if cmp.Equal(once.Plan, solve(t, p, first(planner.Steered, 8)).Plan) {
			t.Errorf("%s: one plan for two seeds", name)
		}
		if diff := cmp.Diff(scene(t, name), p); diff != "" {
			t.Errorf("%s was changed:\n%s", name, diff)
		}
	}
}

func TestPlansImproveAsDeltaShrinksAndTheLibraryGrows(t *testing.T) {
	p := scene(t, "forest_5robots_unicycle")
	early := solve(t, p, first(planner.Published, 1)).Stats

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var plans []*problem.Plan
	options := first(planner.Published, 1)
	options.First, options.OnPlan = false, func(plan *problem.Plan, _ time.Duration) {
		if plans = append(plans, plan); len(plans) == 3 {
			cancel()
		}
	}
	result, err := planner.Solve(ctx, p, options)
	if err != nil || len(plans) != 3 || result.Plan != plans[2] {
		t.Fatalf("a cancel after %d plans did not keep the last: %v", len(plans), err)
	}
	for i, plan := range plans {
		if !planner.Check(p, plan).Valid() || i > 0 && plan.Duration() >= plans[i-1].Duration() {
			t.Errorf("plan %d is invalid, or no shorter than the one before", i+1)
		}
	}
	if late := result.Stats; late.Delta >= early.Delta || late.Primitives <= early.Primitives || late.LearnedPrimitives == 0 {
		t.Errorf("at first %+v\nand then %+v", early, late)
	}
}

func TestThreadsReportOnePlanAtATime(t *testing.T) {
	var durations []float64 // unguarded, for the race detector
	options := first(planner.Steered, 1)
	options.Threads, options.OnPlan = 4, func(plan *problem.Plan, _ time.Duration) { durations = append(durations, plan.Duration()) }
	if best := solve(t, scene(t, "window_2robots"), options).Plan.Duration(); best != slices.Min(durations) {
		t.Errorf("the result lasts %v s, and the plans reported %v", best, durations)
	}
}

func TestFailuresHaveANameAndASentence(t *testing.T) {
	walledOff := scene(t, "window_2robots_unicycle")
	walledOff.Obstacles = append(walledOff.Obstacles, problem.Obstacle{Center: walledOff.Obstacles[0].Center, Size: r3.Vec{X: 0.1, Y: 100, Z: 1}})
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx      context.Context
		options  planner.Options
		code     planner.Code
		sentence string
	}{
		{t.Context(), planner.Options{TimeLimit: 300 * time.Millisecond}, planner.TimeLimit, "no plan within 300ms: the route search"},
		{canceled, planner.Options{}, planner.Canceled, "canceled before"},
		{t.Context(), planner.Options{Algorithm: "rrt"}, planner.InvalidProblem, `no planner "rrt"`},
		{t.Context(), planner.Options{Without: "luck"}, planner.InvalidProblem, `no stage "luck"`},
		{t.Context(), planner.Options{Algorithm: planner.Baseline, Without: planner.Sampling}, planner.InvalidProblem, "has no guesses"},
		{t.Context(), planner.Options{Threads: -1}, planner.InvalidProblem, "cannot be negative"},
	} {
		result, err := planner.Solve(c.ctx, walledOff, c.options)
		var failure *planner.Error
		if result.Plan != nil || !errors.Is(err, c.code) || !errors.As(err, &failure) || !strings.Contains(failure.Message, c.sentence) {
			t.Errorf("got %v, want %s: %s", err, c.code, c.sentence)
		}
	}
}

// Short moves once missed their goals, since that saved more time than it cost.
func TestMovesOfAnyLengthAndTurn(t *testing.T) {
	for _, name := range []string{"window_2robots", "window_3robots_unicycle"} {
		for _, move := range []struct{ x, y, yaw float64 }{
			{0, 0, 0}, {0.003, 0, 0}, {0, 0.02, 0}, {-0.05, 0.05, 0}, {0, 0, 0.1}, {0, 0, math.Pi}, {0.3, 0, -2},
		} {
			p := scene(t, name)
			p.Obstacles, p.Workspace = nil, r3.NewBox(-9, -9, -9, 9, 9, 9)
			p.Goal = p.Team.Place(p.Start, r3.Add(p.Team.Anchor(p.Start), r3.Vec{X: move.x, Y: move.y}), move.yaw)
			solve(t, p, first(planner.Steered, 1))
		}
	}
}

// Primitives have no yaw, so a robot that had one once found none that applied.
func TestMultirotorsStartWithAnyYaw(t *testing.T) {
	for _, yaw := range []float64{1, math.Pi, -2.5} {
		p := scene(t, "window_2robots")
		for robot := range p.Team.Size() {
			quaternion := p.Start[6+6*p.Team.Size()+7*robot:]
			quaternion[2], quaternion[3] = math.Sincos(yaw / 2)
		}
		solve(t, p, first(planner.Steered, 1))
	}
}

func TestViaPointsArePassedInTheirOrder(t *testing.T) {
	for _, name := range []string{"window_2robots", "window_2robots_unicycle"} {
		p := scene(t, name)
		home := p.Team.Anchor(p.Start)
		p.Obstacles, p.Workspace, p.Goal = nil, r3.NewBox(-9, -9, -9, 9, 9, 9), p.Start
		p.Via = []problem.Via{{Position: r3.Add(home, r3.Vec{X: 1}), Radius: 0.1}, {Position: r3.Add(home, r3.Vec{Y: 1}), Radius: 0.1}}
		plan := solve(t, p, first(planner.Steered, 1)).Plan
		if slices.Reverse(p.Via); planner.Check(p, plan).Valid() {
			t.Errorf("%s: the plan also suits the other order", name)
		}
	}
}

func TestReservesAreKept(t *testing.T) {
	for name, reserves := range map[string]problem.Reserves{
		"forest_2robots_exp":    {Clearance: 0.05, Separation: 0.05, Thrust: 0.05, Tension: 0.3, Tilt: 0.4, Speed: 1},
		"lego_2robots_unicycle": {Clearance: 0.02, SideSlip: 0.01, WheelSpeed: 0.4, WheelAcceleration: 1, WheelTrack: 0.09},
	} {
		p := scene(t, name)
		hasty := solve(t, p, first(planner.Steered, 1)).Plan
		p.Reserves = &reserves
		if solve(t, p, first(planner.Steered, 1)); planner.Check(p, hasty).Valid() {
			t.Errorf("%s: a plan without reserves keeps them too, so this shows nothing", name)
		}
	}
}
