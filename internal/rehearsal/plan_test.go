package rehearsal_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/config/scenes"
	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

func TestTheFlownProblemsGetShortPlansThatTrackClosely(t *testing.T) {
	for name, theirs := range map[string]float64{"window_2robots_exp": 4.3, "window_3robots_exp": 4.2, "forest_2robots_exp": 5, "forest_3robots_exp": 4.5} {
		for firmware, share := range map[string]float64{"stock": 0.66, "lee": 0.66, "payload": 1} {
			t.Run(name+"/"+firmware, func(t *testing.T) {
				l := openFor(t, name, firmware)
				plan := l.plan(t)
				if plan.Duration() > share*theirs || l.warnings != "" || !slices.Equal(plan.Firmwares, []string{firmware}) {
					t.Errorf("the plan takes %.2f s, is for %v, and has the warnings %q", plan.Duration(), plan.Firmwares, l.warnings)
				}
				if report := l.simulate(t, plan, firmware, rehearsal.Trials{Runs: 20}); report.Collisions > 0 || report.MeanError > 0.04 {
					t.Errorf("%+v", report)
				}
			})
		}
	}
}

func TestAPlanNamesEachLikelyFirmware(t *testing.T) {
	for name, want := range map[string][]string{
		"window_2robots_exp": {"stock"}, "window_3robots_heavy": {"px4", "ardupilot"}, "lego_2robots_unicycle": {"pololu"},
	} {
		if got := open(t, name).plan(t).Firmwares; !slices.Equal(got, want) {
			t.Errorf("the plan of %s is for %v, want %v", name, got, want)
		}
	}
}

func TestCrowdedTeamsGetPlans(t *testing.T) {
	for _, name := range []string{"window_4robots", "window_6robots", "forest_5robots"} {
		t.Run(name, func(t *testing.T) { open(t, name).plan(t) })
	}
}

func TestClickedGoalsGetAPlanOrARefusalBeforeAnySearch(t *testing.T) {
	for _, name := range []string{"window_3robots_exp", "window_3robots_heavy", "window_4robots_unicycle"} {
		t.Run(name, func(t *testing.T) {
			l, random := open(t, name), rand.New(rand.NewPCG(1, 2))
			formation, height := l.Goal, l.Team.Anchor(l.Goal).Z
			within := func(limit float64) float64 { return limit * (2*random.Float64() - 1) }
			for reached := 0; reached < 3; {
				click := r3.Vec{X: within(l.Workspace.Min.X), Y: within(l.Workspace.Min.Y), Z: height}
				l.Goal = l.Team.Place(formation, click, within(math.Pi))
				result, err := rehearsal.Plan(t.Context(), l.Problem, l.settings, repeatable)
				if (errors.Is(err, planner.GoalInCollision) || errors.Is(err, planner.GoalOutsideWorkspace)) && result.Stats.Iterations == 0 {
					continue
				}
				if err != nil {
					t.Fatalf("to %.2f: %v", click, err)
				}
				l.check(t, result.Plan)
				l.Start, reached = result.Plan.States[len(result.Plan.Actions)], reached+1
			}
		})
	}
}

func TestAPlanThatComesTooCloseIsMadeAgainWithMoreMargin(t *testing.T) {
	l := open(t, "window_3robots_exp") // whose shortest way grazes the gap
	l.settings.Firmware = "stock"
	l.set(t, "clearance", 0.002)
	asked, err := l.settings.Problem(l.Problem)
	if err != nil {
		t.Fatal(err)
	}
	unrehearsed, err := planner.Solve(t.Context(), asked, repeatable)
	if err != nil {
		t.Fatal(err)
	}
	trials := rehearsal.Trials{Runs: 20}
	before, after := l.simulate(t, unrehearsed.Plan, "stock", trials), l.simulate(t, l.plan(t), "stock", trials)
	if before.Collisions == 0 || after.Collisions > 0 {
		t.Errorf("%d runs collide without a rehearsal, and %d with one", before.Collisions, after.Collisions)
	}
}

func TestANarrowGapSqueezesTheClearanceAndSaysSo(t *testing.T) {
	l := open(t, "window_3robots") // which leaves 0.05 m on each side of a robot
	plan := l.plan(t)
	if kept := plan.Reserves.Clearance; kept < l.settings.Reserves.Clearance/2 || kept > 0.05 {
		t.Errorf("the plan keeps %g m", kept)
	}
	l.wantWarning(t, "too tight for a clearance of 0.085 m")
	if report := l.simulate(t, plan, "stock", rehearsal.Trials{Runs: 20}); report.Collisions > 0 {
		t.Errorf("%+v", report)
	}
}

func TestWhatWasAskedForByNameIsNotGivenUp(t *testing.T) {
	brief := planner.Options{Threads: 1, TimeLimit: 2 * time.Second} // on any machine, no plan may come
	for name, ask := range map[string]func(*lab){
		"clearance": func(l *lab) { l.set(t, "clearance", 0.06) },
		"firmware":  func(l *lab) { l.settings.Firmware = "published" },
	} {
		t.Run(name, func(t *testing.T) {
			l := open(t, "window_3robots")
			ask(l)
			_, err := rehearsal.Plan(t.Context(), l.Problem, l.settings, brief)
			wantFailure(t, err, planner.TimeLimit, "no plan for real robots within 2s: ")
		})
	}
}

func TestAGoalWithoutRoomToWaitIsRefused(t *testing.T) {
	air, low, ground := open(t, "window_3robots_exp"), open(t, "window_3robots_exp"), open(t, "window_4robots_unicycle")
	air.Goal = air.moved(air.Goal, -0.53, 0.25, 0)
	low.settings.Floor = -0.02
	heavy := open(t, "window_3robots_heavy")
	heavy.Goal = heavy.moved(heavy.Goal, 2.5, 0, 0.02)
	ground.Goal = ground.moved(ground.Goal, 0.105, -0.25, 0)
	for l, what := range map[*lab]string{air: "robot 2 and obstacle 1", low: "the payload and the floor", heavy: "the floor", ground: "and obstacle"} {
		_, err := rehearsal.Plan(t.Context(), l.Problem, l.settings, repeatable)
		wantFailure(t, err, planner.GoalInCollision, "too little for real robots")
		wantFailure(t, err, planner.GoalInCollision, what)
	}
}

func TestATeamThatHasDriftedNearAnObstacleCanLeave(t *testing.T) {
	l := open(t, "window_3robots_exp")
	l.Start, l.Goal = l.moved(l.Start, -0.535, 0.25, 0), l.Start
	l.plan(t)
	l.wantWarning(t, "the start has little room")
}

func TestTurningTheFormationDoesNotTurnTheRobots(t *testing.T) {
	l := open(t, "window_3robots_exp")
	l.Start = l.Team.Place(l.Start, r3.Vec{X: 1}, 1)
	l.Goal = l.Team.Place(l.Start, r3.Vec{X: 1.5}, 2)
	if plan := l.plan(t); plan.Duration() > 4 || l.warnings != "" { // 2 rad of yaw would take 8 s
		t.Errorf("the plan takes %.2f s, with the warnings %q", plan.Duration(), l.warnings)
	}
}

func TestThePayloadStaysWellAboveTheFloor(t *testing.T) {
	l := open(t, "forest_2robots_exp")
	l.settings.Floor, l.Workspace.Min.Z = -0.2, -1
	for k, state := range l.plan(t).States {
		if height := l.Team.Anchor(state).Z - l.settings.Floor; height < 2*l.settings.Reserves.Clearance {
			t.Fatalf("at step %d it is %.3f m up", k, height)
		}
	}
}

func TestTheSameSeedGivesTheSamePlan(t *testing.T) {
	l := open(t, "window_2robots") // which takes more than one search
	if diff := cmp.Diff(l.plan(t), l.plan(t)); diff != "" {
		t.Error(diff)
	}
}

func TestOffersGetShorterAndCancelingKeepsTheLast(t *testing.T) {
	l := open(t, "window_2robots_exp")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var offers []*problem.Plan
	options := planner.Options{TimeLimit: repeatable.TimeLimit, OnPlan: func(plan *problem.Plan, _ time.Duration) {
		if offers = append(offers, plan); len(offers) == 1 {
			time.AfterFunc(time.Second, cancel)
		}
	}}
	result, err := rehearsal.Plan(ctx, l.Problem, l.settings, options)
	if err != nil || result.Plan != offers[len(offers)-1] {
		t.Fatalf("the result is not the last of %d offers (error: %v)", len(offers), err)
	}
	for i, plan := range offers {
		if l.check(t, plan); i > 0 && plan.Duration() >= offers[i-1].Duration() {
			t.Errorf("offer %d is no shorter than the one before", i+1)
		}
	}
	_, err = rehearsal.Plan(ctx, l.Problem, l.settings, options)
	wantFailure(t, err, planner.Canceled, "canceled")
}

// BenchmarkFirstPlan times the first rehearsed plan of each built-in scene, on every core.
func BenchmarkFirstPlan(b *testing.B) {
	for _, name := range scenes.Names() {
		b.Run(name, func(b *testing.B) {
			l, options := open(b, name), planner.Options{First: true, TimeLimit: time.Minute}
			for b.Loop() {
				if _, err := rehearsal.Plan(b.Context(), l.Problem, l.settings, options); errors.Is(err, planner.InvalidProblem) {
					b.Skip(err)
				} else if err != nil {
					b.Fatal(err)
				}
				options.Seed++
			}
		})
	}
}
