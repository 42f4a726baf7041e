package planner_test

import (
	"testing"
	"time"

	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
)

func TestTheBaselinePlansForBothTeamsWithoutSearching(t *testing.T) {
	for _, name := range []string{"window_3robots", "forest_3robots_unicycle"} {
		p, err := files.LoadProblem(name, "")
		if err != nil {
			t.Fatal(err)
		}
		result, err := planner.Solve(t.Context(), p, planner.Options{Algorithm: planner.Baseline, First: true, Threads: 1, TimeLimit: time.Minute})
		if err != nil {
			t.Fatal(err)
		}
		if faults := planner.Check(p, result.Plan).Faults; len(faults) > 0 || result.Stats.Expansions > 0 {
			t.Errorf("%s: faults %v after %d expansions of db-A*", name, faults, result.Stats.Expansions)
		}
	}
}
