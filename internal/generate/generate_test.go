package generate

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// judgeWitness has the planner's checker apply every rule that does not concern the dynamics.
func judgeWitness(t *testing.T, d *draft) {
	t.Helper()
	plan := &problem.Plan{Dt: d.Team.TimeStep(), States: d.witness}
	for range d.witness[1:] {
		plan.Actions = append(plan.Actions, make([]float64, d.Team.ActionSize()))
	}
	for _, fault := range planner.Check(d.Problem, plan).Faults {
		if fault.Name != "step_error" && fault.Name != "cable_push" {
			t.Errorf("%s: %s", d.Name, fault.Message)
		}
	}
	if !d.able {
		t.Errorf("%s: the team cannot follow its witness", d.Name)
	}
}

func TestWitnessesPassTheChecker(t *testing.T) {
	for _, family := range Families() {
		for seed := range uint64(6) {
			judgeWitness(t, family.draw(seed))
		}
	}
}

func TestLargeTeamsHaveAWitness(t *testing.T) {
	for _, kind := range []Kind{Multirotors, Unicycles} {
		for robots := 4; robots <= 24; robots += 4 {
			judgeWitness(t, door(kind, robots))
			judgeWitness(t, forest(kind, robots, 1))
		}
	}
}

// The witnesses above therefore hold for the built-in scenes too.
func TestLargeBuiltInScenesAreGenerated(t *testing.T) {
	for kind, suffix := range map[Kind]string{Multirotors: "", Unicycles: "_unicycle"} {
		for _, robots := range []int{12, 16} {
			for name, want := range map[string]*problem.Problem{"door": Door(kind, robots), "forest": Forest(kind, robots, 1)} {
				got, err := files.LoadProblem(fmt.Sprintf("%s_%drobots%s", name, robots, suffix), "")
				if err != nil {
					t.Fatal(err)
				}
				ignored := []string{"Name"}
				if kind == Unicycles {
					ignored = append(ignored, "Workspace.Min.Z", "Workspace.Max.Z", "Obstacles.Size.Z")
				}
				ignore := cmp.FilterPath(func(path cmp.Path) bool { return slices.Contains(ignored, path.String()) }, cmp.Ignore())
				if diff := cmp.Diff(want, got, ignore, cmpopts.EquateApprox(0, 1e-9)); diff != "" {
					t.Errorf("%s differs:\n%s", got.Name, diff)
				}
			}
		}
	}
}
