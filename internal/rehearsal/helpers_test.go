package rehearsal_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// repeatable asks for the same plan each time. Its time limit only ends a test that has failed.
var repeatable = planner.Options{First: true, Threads: 1, TimeLimit: 5 * time.Minute}

// lab is a built-in scene with its settings.
type lab struct {
	*problem.Problem
	settings reserves.Settings
	warnings string
}

func open(t testing.TB, name string) *lab { return openFor(t, name, "") }

func openFor(t testing.TB, name, firmware string) *lab {
	t.Helper()
	scene, err := files.LoadScene(name, "")
	if err != nil {
		t.Fatal(err)
	}
	scene.Firmware = firmware
	l := &lab{Problem: scene.Problem, settings: settingsOf(t, scene)}
	l.settings.OnWarning = func(sentence string) { l.warnings += sentence + "\n" }
	return l
}

func settingsOf(t testing.TB, scene *files.Scene) reserves.Settings {
	t.Helper()
	s, err := reserves.Of(scene)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func (l *lab) set(t *testing.T, name string, value float64) {
	t.Helper()
	if err := l.settings.Set(l.Team, map[string]float64{name: value}); err != nil {
		t.Fatal(err)
	}
}

func (l *lab) moved(state []float64, x, y, z float64) []float64 {
	return l.Team.Place(state, r3.Vec{X: x, Y: y, Z: z}, 0)
}

// plan returns a plan that has passed the check.
func (l *lab) plan(t *testing.T) *problem.Plan {
	t.Helper()
	result, err := rehearsal.Plan(t.Context(), l.Problem, l.settings, repeatable)
	if err != nil {
		t.Fatal(err)
	}
	l.check(t, result.Plan)
	return result.Plan
}

func (l *lab) check(t *testing.T, plan *problem.Plan) planner.Report {
	t.Helper()
	verdict, err := l.settings.Check(l.Problem, plan)
	if err != nil || !verdict.Valid() || plan.Reserves == nil {
		t.Fatalf("the plan has the reserves %v and the faults %v (error: %v)", plan.Reserves, verdict.Faults, err)
	}
	return verdict
}

func (l *lab) simulate(t *testing.T, plan *problem.Plan, firmware string, trials rehearsal.Trials) rehearsal.Report {
	t.Helper()
	s := l.settings
	s.Firmware = firmware
	report, err := rehearsal.Simulate(t.Context(), l.Problem, plan, s, trials)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func (l *lab) wantWarning(t *testing.T, part string) {
	t.Helper()
	if !strings.Contains(l.warnings, part) {
		t.Errorf("the warnings are %q, want %q", l.warnings, part)
	}
}

func wantFailure(t *testing.T, err error, code planner.Code, part string) {
	t.Helper()
	if !errors.Is(err, code) || !strings.Contains(err.Error(), part) {
		t.Errorf("the error is %q, want %s with %q", err, code, part)
	}
}
