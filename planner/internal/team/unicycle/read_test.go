package unicycle

import (
	"testing"

	"pcdbcbs/planner/internal/check"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

func TestDefaultChainsAreClear(t *testing.T) {
	for n := 2; n <= team.MaxRobots; n++ {
		for _, width := range []float64{0.05, 0.6} {
			m := Model{smallUnicycles(n)}
			m.Width = width
			if found := check.State(&problem.Problem{Team: m.Unicycles}, m.defaultChain()).Rules[check.Collision]; found.Figure >= 0 {
				t.Errorf("%d robots have a clearance of %g: %s", n, -found.Figure, found.Fault)
			}
		}
	}
}
