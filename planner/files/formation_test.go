package files

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/check"
	"pcdbcbs/planner/problem"
)

func wantClear(t *testing.T, team problem.Team, state []float64) {
	t.Helper()
	if found := check.State(&problem.Problem{Team: team}, state).Rules[check.Collision]; found.Figure >= 0 {
		t.Errorf("%d robots have a clearance of %g: %s", team.Size(), -found.Figure, found.Fault)
	}
}

func wantRoomInTheAir(t *testing.T, team *problem.Multirotors) {
	t.Helper()
	bearings, ok := defaultBearings(team)
	if !ok {
		t.Fatalf("found no formation for %+v", team.Robots)
	}
	wantClear(t, team, hoverState(bearings))
}

func TestDefaultFormationsAreClear(t *testing.T) {
	for n := 1; n <= maxRobots; n++ {
		team := crazyflies(n)
		if n > 43 { // as many as find room on half-metre cables
			for i := range team.Robots {
				team.Robots[i].CableLength = 0.7
			}
		}
		wantRoomInTheAir(t, team)
		if n > 1 {
			wantClear(t, smallUnicycles(n), defaultChain(smallUnicycles(n)))
		}
	}
	wide := smallUnicycles(3)
	wide.Width = 0.6
	wantClear(t, wide, defaultChain(wide))
}

func TestDefaultFormationsAreClearWithUnequalCables(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		team := crazyflies(2 + random.IntN(12))
		for i := range team.Robots {
			team.Robots[i].CableLength = 0.25 + random.Float64()
		}
		wantRoomInTheAir(t, team)
	}
}

func TestSmallTeamsPullEvenly(t *testing.T) {
	for n := 1; n <= 10; n++ {
		bearings, _ := defaultBearings(crazyflies(n))
		var sum r3.Vec
		for _, b := range bearings {
			sum = r3.Add(sum, b)
		}
		wantEqual(t, []float64{sum.X, sum.Y}, []float64{0, 0})
	}
}
