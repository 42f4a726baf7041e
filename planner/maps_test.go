package planner_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/multirotor"
	"pcdbcbs/planner"
	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/problem"
)

func mapped(m *problem.Map, at r3.Vec, yaw float64) problem.Obstacle {
	return problem.Obstacle{Shape: problem.Mapped, Map: m, Center: at, Yaw: yaw}
}

// surfaceOf returns the twelve triangles of each cell.
func surfaceOf(cells *problem.Map) *problem.Map {
	mesh := new(problem.Map)
	for _, c := range cells.Cells {
		v := cells.Box(c).Vertices()
		for _, q := range [][4]int{{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}} {
			mesh.Triangles = append(mesh.Triangles, problem.Triangle{v[q[0]], v[q[1]], v[q[2]]}, problem.Triangle{v[q[0]], v[q[2]], v[q[3]]})
		}
	}
	return mesh
}

// simulatedGap is that of the simulators, which share no distances with the checker.
func simulatedGap(p *problem.Problem, state []float64) float64 {
	if chain, ok := p.Team.(*problem.Unicycles); ok {
		return wheeled.NewWorld(chain, state, wheeled.Disturbances{}, 1).Clearance(chain, p.Obstacles).Distance
	}
	var robots []r3.Vec
	for _, pose := range p.Team.Poses(state) {
		robots = append(robots, pose.Position)
	}
	return multirotor.Of(p.Team.(*problem.Multirotors)).Clearance(robots, p.Team.Anchor(state), p.Obstacles).Distance
}

func TestCellsBoxesAndTrianglesAreEquallyFar(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{"window_3robots", "window_3robots_unicycle"} {
		p, apart := scene(t, name), 0
		p.Start = p.Team.Place(p.Start, r3.Vec{}, 0)
		moved := p.Team.Place(p.Start, r3.Vec{X: 0.1, Y: 0.05}, 0.2)
		plan := kind.Standstill(p.Team, p.Start)
		plan.States[1] = moved
		for range 150 {
			cells := &problem.Map{Resolution: 0.02}
			for range 60 {
				cells.Cells = append(cells.Cells, problem.Cell{X: rng.Int32N(200) - 100, Y: rng.Int32N(200) - 100, Z: rng.Int32N(40) - 10, Level: uint8(rng.IntN(3))})
			}
			at, yaw := r3.Vec{X: rng.Float64(), Z: 0.1}, 7*rng.Float64()
			p.Obstacles = nil
			for _, c := range cells.Cells {
				p.Obstacles = append(p.Obstacles, problem.Obstacle{Center: r3.Add(at, r3.Rotate(cells.Box(c).Center(), yaw, r3.Vec{Z: 1})), Size: cells.Box(c).Size(), Yaw: yaw})
			}
			want, wantSimulated := planner.Check(p, plan).Clearance, simulatedGap(p, moved)
			hull := geom.Hull{Points: []geom.Vec{{}, {X: 0.3, Z: 0.2}, {Y: 0.2}}}
			nearest := func() float64 {
				return geom.NewWorld(geom.Bounds{}, p.Obstacles, p.Team.Planar()).Nearest(&hull, 1).Distance
			}
			wantPlanned := nearest()
			for _, m := range []*problem.Map{cells, surfaceOf(cells)} {
				p.Obstacles = []problem.Obstacle{mapped(m, at, yaw)}
				for what, pair := range map[string][2]float64{
					"checker": {planner.Check(p, plan).Clearance, want}, "simulator": {simulatedGap(p, moved), wantSimulated}, "planner": {nearest(), wantPlanned},
				} {
					// Depths differ, and a mesh is hollow.
					if got, want := pair[0], pair[1]; want > 0 && math.Abs(got-want) > 1e-4 || want < 0 && got > 0 && m == cells {
						t.Fatalf("%s, %d triangles: the %s has %g m, and %g m for the boxes", name, len(m.Triangles), what, got, want)
					}
				}
			}
			if want > 0 {
				apart++
			}
		}
		if apart < 20 || apart > 140 {
			t.Errorf("%s: %d of 150 were clear", name, apart)
		}
	}
}

func TestACableCannotSlipThroughAThinSheet(t *testing.T) {
	p, chequered := scene(t, "window_3robots"), &problem.Map{Resolution: 0.004}
	for i := range int32(200 * 100) { // the cells touch only at their edges
		chequered.Cells = append(chequered.Cells, problem.Cell{X: i%100*2 + i/100%2 - 100, Y: i/100 - 100})
	}
	sheet := &problem.Map{Triangles: []problem.Triangle{{{X: -9, Y: -9}, {X: 9, Y: -9}, {Y: 9}}}}
	for _, m := range []*problem.Map{chequered, sheet} {
		p.Obstacles = []problem.Obstacle{mapped(m, r3.Add(p.Team.Anchor(p.Start), r3.Vec{Z: 0.1}), 0.3)}
		if _, err := planner.Solve(t.Context(), p, planner.Options{}); !errors.Is(err, planner.StartInCollision) || !strings.Contains(err.Error(), "cable") {
			t.Errorf("got %v", err)
		}
	}
}

// wall lies across x = 0 in cells of 0.1 m, and is of unknown space where a door of 1 m would be.
func wall(door bool) *problem.Map {
	m := &problem.Map{Resolution: 0.1}
	for y := int32(-60); y < 60; y++ {
		for z := int32(-20); z < 40; z++ {
			if inDoor := y >= 3 && y < 13; !inDoor || !door {
				m.Cells = append(m.Cells, problem.Cell{Y: y, Z: z, Unknown: inDoor})
			}
		}
	}
	return m
}

func TestEveryPlannerFindsTheDoorInAMap(t *testing.T) {
	for _, name := range []string{"window_2robots", "window_2robots_unicycle"} {
		p := scene(t, name)
		p.Workspace = r3.NewBox(-2, -2, -0.5, 2, 2, 1.5)
		p.Start, p.Goal = p.Team.Place(p.Start, r3.Vec{X: -1}, 0), p.Team.Place(p.Goal, r3.Vec{X: 1}, 0)
		for _, m := range []*problem.Map{wall(true), surfaceOf(wall(true))} {
			for _, algorithm := range []planner.Algorithm{planner.Steered, planner.Published, planner.Baseline} {
				p.Obstacles = []problem.Obstacle{mapped(m, r3.Vec{}, 0.1)}
				plan := solve(t, p, first(algorithm, 1)).Plan
				p.Obstacles = []problem.Obstacle{{Center: r3.Rotate(r3.Vec{X: 0.05, Y: -2.7}, 0.1, r3.Vec{Z: 1}), Size: r3.Vec{X: 0.1, Y: 6, Z: 4}, Yaw: 0.1}}
				if report := planner.Check(p, plan); !report.Valid() {
					t.Errorf("%s, %s: %v", name, algorithm, report.Faults)
				}
			}
		}

		p.Obstacles = []problem.Obstacle{mapped(wall(false), r3.Vec{}, 0)}
		_, walledOff := planner.Solve(t.Context(), p, planner.Options{TimeLimit: 50 * time.Millisecond})
		p.Goal = p.Team.Place(p.Goal, r3.Vec{X: 0.05, Y: 0.8}, 0)
		_, inside := planner.Solve(t.Context(), p, planner.Options{})
		for _, err := range []error{walledOff, inside} {
			if err == nil || !strings.Contains(err.Error(), `unknown space of obstacle 1, which counts as occupied unless the map has "unknown: free"`) {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestAMalformedMapIsRefused(t *testing.T) {
	p := scene(t, "window_2robots")
	for _, m := range []*problem.Map{
		nil, {Cells: make([]problem.Cell, 1)}, {Resolution: 1, Cells: []problem.Cell{{Level: 99}}}, {Triangles: []problem.Triangle{{{X: math.NaN()}}}},
	} {
		p.Obstacles = []problem.Obstacle{mapped(m, r3.Vec{}, 0)}
		if _, err := planner.Solve(t.Context(), p, planner.Options{}); !errors.Is(err, planner.InvalidProblem) {
			t.Errorf("got %v", err)
		}
	}
}
