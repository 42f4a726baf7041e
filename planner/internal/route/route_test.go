package route

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/problem"
)

// across asks for a route along x, in a cube that reaches so far from the origin.
func across(reach float64, obstacles ...problem.Obstacle) Query {
	region := geom.Bounds{}.Grow(reach)
	return Query{
		From: geom.Vec{X: -1.5}, To: geom.Vec{X: 1.5}, Region: region, World: geom.NewWorld(region, obstacles, false),
		Radius: 0.1, Comfort: 0.2, Cell: 0.06,
	}
}

func wall(z, width, height float64) problem.Obstacle {
	return problem.Obstacle{Center: r3.Vec{Z: z}, Size: r3.Vec{X: 0.02, Y: width, Z: height}}
}

func leastClearance(q Query, path Path) float64 {
	least := 1.0
	for along := 0.0; along < path.Length(); along += 0.002 {
		p, _ := path.Locate(along)
		least = q.World.Clearance(p, least)
	}
	return least
}

func TestOpenSpaceIsCrossedStraight(t *testing.T) {
	q := across(2)
	if path := new(Router).Find(t.Context(), q); !slices.Equal(path, Path{q.From, q.To}) {
		t.Errorf("got %v", path)
	}
}

func TestRoutesAmongRandomBallsKeepClear(t *testing.T) {
	rng, router := rand.New(rand.NewPCG(1, 2)), new(Router)
	for trial := range 30 {
		var balls []problem.Obstacle
		for range 25 {
			center := r3.Vec{X: 2*rng.Float64() - 1, Y: rng.NormFloat64() / 2, Z: rng.NormFloat64() / 2}
			balls = append(balls, problem.Obstacle{Shape: problem.Sphere, Center: center, Radius: 0.3 * rng.Float64()})
		}
		q := across(2, balls...)
		q.Detours = NewDetours(rng, float64(trial%3), 1)
		path := router.Find(t.Context(), q)
		if path == nil || path[0] != q.From || path[len(path)-1] != q.To {
			t.Fatalf("trial %d: got %v", trial, path)
		}
		// Between lattice points a route may cut a corner, which the later stages mend.
		if least := leastClearance(q, path); least < 0.6*q.Radius {
			t.Errorf("trial %d: clearance %.3f m", trial, least)
		}
	}
}

func TestAThinWallIsPassedOnlyWhereItIsOpen(t *testing.T) {
	router := new(Router)
	q := across(2, wall(-0.3, 5, 3.4)) // open above z = 1.4
	if path := router.Find(t.Context(), q); path == nil || leastClearance(q, path) <= 0 || path.Length() > 5 {
		t.Errorf("over the wall: %v", path)
	}
	if path := router.Find(t.Context(), across(2, wall(0, 5, 5))); path != nil {
		t.Errorf("through the wall: %v", path)
	}
}

func TestAVastRegionCostsFewMoreNodes(t *testing.T) {
	nodes := func(reach float64) int {
		router := new(Router)
		if router.Find(t.Context(), across(reach, wall(0, 2, 2))) == nil {
			t.Fatalf("no route within %v m", reach)
		}
		return len(router.nodes)
	}
	if small, vast := nodes(2), nodes(1000); vast > 2*small {
		t.Errorf("%d nodes against %d", vast, small)
	}
}

func TestThroughPassesEachViaPointInOrder(t *testing.T) {
	via := []geom.Vec{{X: 1, Y: 1}, {X: -1, Y: -1.2}}
	path := new(Router).Through(t.Context(), across(2, wall(0, 1, 1)), via)
	if one, two := slices.Index(path, via[0]), slices.Index(path, via[1]); one < 0 || two < one {
		t.Errorf("got %v", path)
	}
}

func TestACanceledSearchFindsNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if path := new(Router).Find(ctx, across(2, wall(0, 1, 1))); path != nil {
		t.Errorf("got %v", path)
	}
}
