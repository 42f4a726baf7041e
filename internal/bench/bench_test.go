package bench

import (
	"context"
	"encoding/xml"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

func mustLoad(t *testing.T, arguments ...string) []Case {
	t.Helper()
	cases, err := Load(arguments, "")
	if err != nil {
		t.Fatal(err)
	}
	return cases
}

func wantRows(t *testing.T, cases []Case, want ...string) {
	t.Helper()
	var rows []string
	for _, c := range cases {
		rows = append(rows, c.Row)
	}
	if !slices.Equal(rows, want) {
		t.Errorf("the rows are %q, want %q", rows, want)
	}
}

func TestCasesKeepTheirOrderAndComeOnce(t *testing.T) {
	wantRows(t, mustLoad(t, "window_3robots", "window_[2-4]robots", "hole_unicycles_7"),
		"window_3robots", "window_2robots", "window_4robots", "hole_unicycles_7")
	wantRows(t, Generated(3), "open_multirotors", "open_unicycles", "hole_multirotors")
	wantRows(t, WithScaling(t.Context(), mustLoad(t, "open_unicycles_1", "window_2robots_unicycle"), planner.Options{TimeLimit: time.Minute}),
		"open_unicycles_1", "open_unicycles_1_vast",
		"window_2robots_unicycle", "window_2robots_unicycle_vast", "window_2robots_unicycle_crowded")
}

func TestAnInterruptedSuiteKeepsItsFinishedRuns(t *testing.T) {
	suite := Suite{
		Cases: mustLoad(t, "window_2robots_unicycle", "window_2robots"), Planners: []Planner{{Algorithm: planner.Steered}, {Algorithm: planner.Baseline}},
		Seeds: 3, Options: planner.Options{First: true, Seed: 8, Threads: 1, TimeLimit: time.Minute},
	}
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	runs := suite.Measure(ctx, func(done int, _ Run) {
		if done == 5 {
			interrupt()
		}
	})
	type outcome struct {
		Row           string
		Planner       planner.Algorithm
		Seed          uint64
		Solved, Flown bool
	}
	var got []outcome
	for _, run := range runs {
		got = append(got, outcome{run.Row, run.Planner.Algorithm, run.Seed, run.solved(), run.Energy > 0})
	}
	if diff := cmp.Diff([]outcome{
		{"window_2robots_unicycle", planner.Steered, 8, true, false},
		{"window_2robots_unicycle", planner.Baseline, 8, true, false},
		{"window_2robots", planner.Steered, 8, true, true},
		{"window_2robots", planner.Baseline, 8, true, true},
		{"window_2robots_unicycle", planner.Steered, 9, true, false},
	}, got); diff != "" {
		t.Error(diff)
	}
}

func TestAFailureKeepsItsName(t *testing.T) {
	run := Run{Case: mustLoad(t, "forest_6robots")[0]}
	if run.measure(t.Context(), planner.Options{TimeLimit: time.Nanosecond}); run.solved() || run.Failure != planner.TimeLimit {
		t.Errorf("got %+v", run)
	}
}

// sampleReport has five of eight runs. The baseline is slower, and fails once.
func sampleReport() Report {
	air := Case{"a|r", &problem.Problem{Name: "a,r", Team: &problem.Multirotors{Robots: make([]problem.Multirotor, 3)}}}
	ground := Case{"ground", &problem.Problem{Name: "ground", Team: &problem.Unicycles{RodLengths: []float64{1}}}}
	const ms = time.Millisecond
	return Report{
		Suite{[]Case{air, ground}, []Planner{{Algorithm: planner.Steered}, {Algorithm: planner.Baseline}}, 2, planner.Options{TimeLimit: time.Second}},
		[]Run{
			{air, Planner{Algorithm: planner.Steered}, 1, []Improvement{{100 * ms, 3}, {500 * ms, 2}}, 0.01, "", time.Second, 7},
			{air, Planner{Algorithm: planner.Baseline}, 1, []Improvement{{400 * ms, 3}}, 0.02, "", time.Second, 2},
			{ground, Planner{Algorithm: planner.Steered}, 1, []Improvement{{25 * ms, 8}}, 0, "", time.Second, 9},
			{ground, Planner{Algorithm: planner.Baseline}, 1, nil, 0, planner.TimeLimit, time.Second, 1},
			{air, Planner{Algorithm: planner.Steered}, 2, []Improvement{{400 * ms, 4}}, 0.04, "", time.Second, 5},
		},
	}
}

func TestMarkdown(t *testing.T) {
	want := `Stopped after 5 of 8 runs.

Time is that to the first plan. Cost is the duration of the first plan → of the best within 1s.
Figures are means over the runs that found a plan.

| Problem | pcdbcbs | time s |      cost s |  mWh | baseline | time s |      cost s |  mWh |
| ------- | ------: | -----: | ----------: | ---: | -------: | -----: | ----------: | ---: |
| a\|r    |     2/2 |  0.250 | 3.50 → 3.00 | 25.0 |      1/1 |  0.400 | 3.00 → 3.00 | 20.0 |
| ground  |     1/1 |  0.025 | 8.00 → 8.00 |    - |      0/1 |      - |           - |    - |

Geometric means. Ratios are to pcdbcbs, over the runs that both solved.

| Planner  | solved | time s |      cost s |  mWh | both solved | time ratio | cost ratio |
| -------- | -----: | -----: | ----------: | ---: | ----------: | ---------: | ---------: |
| pcdbcbs  |    3/3 |  0.100 | 4.58 → 4.00 | 20.0 |           3 |      1.000 |      1.000 |
| baseline |    1/2 |  0.400 | 3.00 → 3.00 | 20.0 |           1 |      4.000 |      1.500 |
`
	if diff := cmp.Diff(want, string(sampleReport().Markdown())); diff != "" {
		t.Error(diff)
	}
}

func TestCSV(t *testing.T) {
	want := `version,problem,robots,planner,seed,solved,failure,elapsed_s,iterations,first_plan_s,first_cost_s,best_plan_s,cost_s,energy_wh
1,"a,r",3,pcdbcbs,1,true,,1,7,0.1,3,0.5,2,0.01
1,"a,r",3,baseline,1,true,,1,2,0.4,3,0.4,3,0.02
1,ground,2,pcdbcbs,1,true,,1,9,0.025,8,0.025,8,
1,ground,2,baseline,1,false,time_limit,1,1,,,,,
1,"a,r",3,pcdbcbs,2,true,,1,5,0.4,4,0.4,4,0.04
`
	got, err := sampleReport().CSV()
	if diff := cmp.Diff(want, string(got)); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestThePlotHasAChartForEachRow(t *testing.T) {
	var plot struct {
		Charts []struct {
			Texts []string `xml:"text"`
		} `xml:"g"`
	}
	if err := xml.Unmarshal(sampleReport().Plot(), &plot); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, c := range plot.Charts {
		got = append(got, strings.Join(c.Texts[:3], ", "))
	}
	if diff := cmp.Diff([]string{"a|r, pcdbcbs, baseline", "ground, pcdbcbs, baseline: none"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestTheMedianCountsRunsWithoutAPlan(t *testing.T) {
	got := median([]curve{{{X: 1, Y: 9}, {X: 3, Y: 5}}, {{X: 2, Y: 7}, {X: 4, Y: 6}}, nil})
	if diff := cmp.Diff(curve{{X: 2, Y: 9}, {X: 3, Y: 7}, {X: 4, Y: 6}}, got); diff != "" {
		t.Error(diff)
	}
}
