package files

import (
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pcdbcbs/planner/problem"
)

const planText = `version: 1
dt: 0.1
cost: 0.1
states:
  - [0, 1.0e-05, -2.5e-07, 1.0e+21, 0.1]
  - [1, 2, 3, 4, 5]
actions:
  - [6, 7, 8, 9]
`

func shortPlan() *problem.Plan {
	return &problem.Plan{Dt: 0.1, States: [][]float64{{0, 1e-5, -2.5e-7, 1e21, 0.1}, {1, 2, 3, 4, 5}}, Actions: [][]float64{{6, 7, 8, 9}}}
}

func randomPlan(team problem.Team, steps int) *problem.Plan {
	random := rand.New(rand.NewPCG(3, 4))
	rows := func(count, width int) [][]float64 {
		rows := make([][]float64, count)
		for k := range rows {
			for range width {
				rows[k] = append(rows[k], random.NormFloat64()*math.Pow10(random.IntN(10)-8))
			}
		}
		return rows
	}
	return &problem.Plan{Dt: team.TimeStep(), States: rows(steps+1, team.StateSize()), Actions: rows(steps, team.ActionSize())}
}

func TestPlanText(t *testing.T) {
	text, err := MarshalPlan(shortPlan())
	wantEqual(t, err, nil)
	wantEqual(t, string(text), planText)
}

func TestPlansSurviveAFileExactly(t *testing.T) {
	team, path := builtInModel("point_3_exp"), filepath.Join(t.TempDir(), "plan.yaml")
	plan := randomPlan(team, 170)
	wantEqual(t, SavePlan(path, plan), nil)

	broken := randomPlan(team, 5)
	broken.States[2][7] = math.NaN()
	wantError(t, SavePlan(path, broken), "not finite")
	wantError(t, SavePlan(path, nil), "empty")

	if got, err := LoadPlan(path, team); !reflect.DeepEqual(got, plan) {
		t.Errorf("the plan changed; error %v", err)
	}
}

func TestTheAuthorsResultFiles(t *testing.T) {
	const rows = "[[0, 1e-5, -2.5e-7, 1e21, .1], [1, 2, 3, 4, 5]]"
	for _, text := range []string{
		"cost: 0.1\nfeasible: 1\nstart: [0]\ninfo: {a: b}\nnum_states: 2\nstates: " + rows + "\nactions: [[6, 7, 8, 9]]",
		"result:\n- states: " + rows + "\n  actions: [[6, 7, 8, 9]]",
		"result:\n  states: []\n  actions: []\n  refstates: " + rows + "\n  actions_d: [[6, 7, 8, 9]]",
	} {
		plan, err := parsePlan("p.yaml", []byte(text), builtInModel("unicyclesWithRods_2"))
		wantEqual(t, err, nil)
		wantEqual(t, plan, shortPlan())
	}

	const flown = "result:\n  refstates: [[1, 2, 3, 4, 5, 6, -1, -1, -1, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19]]\n  actions_d: []"
	plan, err := parsePlan("p.yaml", []byte(flown), builtInModel("point_1_exp"))
	wantEqual(t, err, nil)
	wantEqual(t, plan.States[0][4:9], []float64{5, 6, 7, 8, 9})
}

func TestMistakesInPlans(t *testing.T) {
	for _, m := range []mistake{
		{"version: 1", "version: 2", "p.yaml:1: version: expected 1"},
		{"4, 5]", "4]", "p.yaml:6: states[2]: expected a list of 5 numbers, found a list of 4"},
		{"8, 9", ".nan, 9", "p.yaml:8: actions[1][3]: expected a finite number"},
		{"actions", "action", `did you mean "actions"?`},
		{"8, 9]\n", "8", "not valid YAML"},
		{"actions:\n", "actions:\n" + strings.Repeat("  - [0]\n", maxSteps+1), "more than the limit"},
		{planText, "result: [{states: []}, {states: []}]", "expected one result for the whole team"},
		{planText, onTheGround, "expected a plan, found a problem"},
	} {
		_, err := parsePlan("p.yaml", []byte(strings.Replace(planText, m.good, m.bad, 1)), builtInModel("unicyclesWithRods_2"))
		wantError(t, err, m.want)
	}
}

func TestAWrongCostStillGivesThePlan(t *testing.T) {
	plan, err := parsePlan("p.yaml", []byte(strings.Replace(planText, "cost: 0.1", "cost: 0.05", 1)), builtInModel("unicyclesWithRods_2"))
	wantEqual(t, errors.Is(err, ErrWrongCost), true)
	wantEqual(t, plan, shortPlan())
}

func FuzzPlan(f *testing.F) {
	f.Add([]byte(planText))
	f.Fuzz(func(t *testing.T, data []byte) {
		plan, err := parsePlan("p.yaml", data, builtInModel("unicyclesWithRods_2"))
		if err != nil {
			wantError(t, err, "p.yaml:")
			return
		}
		for _, state := range plan.States {
			wantEqual(t, len(state), 5)
		}
	})
}

func BenchmarkSavePlan(b *testing.B) {
	plan, path := randomPlan(builtInModel("point_6_exp"), 170), filepath.Join(b.TempDir(), "plan.yaml")
	for b.Loop() {
		if err := SavePlan(path, plan); err != nil {
			b.Fatal(err)
		}
	}
}
