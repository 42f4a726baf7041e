package planner_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

var (
	pairsIn   = flag.String("pairs.in", "loft_3robots", "the problem whose start and goal BenchmarkRandomPairs draws anew")
	pairsRoom = flag.Float64("pairs.room", 0.3, "how far the way between them stays from every obstacle, m")
	pairsStep = flag.Float64("pairs.step", 0.1, "the spacing of the lattice on which that way is sought, m")
)

// lattice numbers the connected regions in which a vertical bar as high as the team has room.
type lattice struct {
	*problem.Problem
	height  float64
	regions map[[3]int]int // 0 where there is no room
}

func (l *lattice) place(node [3]int) r3.Vec {
	return r3.Add(l.Workspace.Min, r3.Scale(*pairsStep, r3.Vec{X: float64(node[0]), Y: float64(node[1]), Z: float64(node[2])}))
}

func (l *lattice) roomy(node [3]int) bool {
	at := l.place(node)
	bar := r3.Box{Min: at, Max: r3.Add(at, r3.Vec{Z: l.height})}
	free := l.Workspace.Contains(bar.Min) && l.Workspace.Contains(bar.Max)
	for i := 0; i < len(l.Obstacles) && free; i++ {
		l.Obstacles[i].Near(bar, *pairsRoom, func(problem.Piece) float64 { free = false; return 0 })
	}
	return free
}

func (l *lattice) region(seed [3]int) int {
	for id, open := len(l.regions)+1, [][3]int{seed}; len(open) > 0; open = open[1:] {
		node := open[0]
		if _, seen := l.regions[node]; seen {
			continue
		}
		if l.regions[node] = 0; l.roomy(node) {
			l.regions[node] = id
			for side := range 6 {
				next := node
				next[side/2] += 2*(side%2) - 1
				open = append(open, next)
			}
		}
	}
	return l.regions[seed]
}

// draw returns a state at rest that keeps 0.05 m from everything, and its region.
func (l *lattice) draw(rng *rand.Rand) ([]float64, int) {
	for size := r3.Scale(1 / *pairsStep, l.Workspace.Size()); ; {
		node := [3]int{rng.IntN(int(size.X)), rng.IntN(int(size.Y)), rng.IntN(int(size.Z))}
		p := *l.Problem
		p.Start = l.Team.Place(l.Start, l.place(node), 2*math.Pi*rng.Float64())
		p.Goal = p.Start
		if verdict := planner.Check(&p, kind.Standstill(p.Team, p.Start)); verdict.Clearance > 0.05 && verdict.WorkspaceExcess == 0 && l.region(node) > 0 {
			return p.Start, l.region(node)
		}
	}
}

// BenchmarkRandomPairs plans between random places that are connected with room to spare, in a problem that has only maps.
func BenchmarkRandomPairs(b *testing.B) {
	p, err := files.LoadProblem(*pairsIn, "")
	if err != nil {
		b.Fatal(err)
	}
	space, rng := *p, rand.New(rand.NewPCG(1, 1))
	l := &lattice{Problem: &space, regions: map[[3]int]int{}}
	if p.Team.Planar() {
		space.Workspace.Min.Z, space.Workspace.Max.Z = 0, *pairsStep
	} else {
		l.height = p.Team.Poses(p.Start)[0].Position.Z - p.Team.Anchor(p.Start).Z
	}
	var times []float64
	for pair := 0; b.Loop(); pair++ {
		for from, to := 0, 1; from != to; {
			p.Start, from = l.draw(rng)
			p.Goal, to = l.draw(rng)
		}
		result, err := planner.Solve(b.Context(), p, planner.Options{First: true, Seed: 1})
		if err != nil || result.Stats.FirstPlan.Seconds() > 1 {
			b.Logf("pair %d, %.2f to %.2f: %v, %+v", pair, p.Team.Anchor(p.Start), p.Team.Anchor(p.Goal), err, result.Stats)
		}
		if err == nil && planner.Check(p, result.Plan).Valid() {
			times = append(times, result.Stats.FirstPlan.Seconds())
		}
	}
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(len(times)), "solved")
	if len(times) > 0 {
		b.ReportMetric(times[len(times)/2], "median-s")
		b.ReportMetric(times[len(times)-1], "longest-s")
	}
}
