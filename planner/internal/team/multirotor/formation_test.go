package multirotor

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/check"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

func wantRoomInTheAir(t *testing.T, team *problem.Multirotors) {
	t.Helper()
	bearings, ok := defaultBearings(team)
	if !ok {
		t.Fatalf("found no formation for %+v", team.Robots)
	}
	if found := check.State(&problem.Problem{Team: team}, hoverState(bearings)).Rules[check.Collision]; found.Figure >= 0 {
		t.Errorf("%d robots have a clearance of %g: %s", team.Size(), -found.Figure, found.Fault)
	}
}

func TestDefaultFormationsAreClear(t *testing.T) {
	for n := 1; n <= team.MaxRobots; n++ {
		team := crazyflies(n)
		if n > 43 { // as many as find room on half-metre cables
			for i := range team.Robots {
				team.Robots[i].CableLength = 0.7
			}
		}
		wantRoomInTheAir(t, team)
	}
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
		if math.Hypot(sum.X, sum.Y) > 1e-12 {
			t.Errorf("%d robots pull along %v", n, sum)
		}
	}
}
