package primitive

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/teamtest"
)

func forEachLibrary(t *testing.T, test func(t *testing.T, l *Library, rng *rand.Rand)) {
	t.Helper()
	for _, name := range teamtest.Pairs {
		t.Run(name, func(t *testing.T) {
			l, rng := NewLibrary(teamtest.Load(t, name).Team.Robots()[0]), rand.New(rand.NewPCG(1, 2))
			l.Grow(rng, 200)
			test(t, l, rng)
		})
	}
}

func TestTheSameSeedDrawsTheSameLibrary(t *testing.T) {
	forEachLibrary(t, func(t *testing.T, l *Library, _ *rand.Rand) {
		twin := NewLibrary(l.Robot)
		twin.Grow(rand.New(rand.NewPCG(1, 2)), 200)
		if len(l.Primitives) != 200 || !cmp.Equal(l.Primitives, twin.Primitives) {
			t.Errorf("%d and %d primitives that differ", len(l.Primitives), len(twin.Primitives))
		}
	})
}

func TestDrawnAndLearnedPrimitivesObeyTheDynamicsAnywhere(t *testing.T) {
	forEachLibrary(t, func(t *testing.T, l *Library, rng *rand.Rand) {
		for _, source := range l.Primitives[:20] {
			l.Learn(rng, source.Actions, func(int) team.RobotState { return source.End })
		}
		if l.Grow(rng, 200); l.Learned != 20 || len(l.Primitives) != 220 {
			t.Fatalf("%d of %d are learned", l.Learned, len(l.Primitives))
		}
		origin, drift := geom.Vec{X: 3, Y: -1}, geom.Vec{X: l.Traits.MaxVelocity / 4}
		for i, p := range l.Primitives {
			state := p.Start
			state.Position, state.Velocity = origin, drift
			for k, u := range p.Actions {
				state = l.Robot.Step(state, u)
				if want := origin.Add(p.Offsets[k]).Plus(float64(k+1)*l.Traits.Dt, drift); state.Position.Distance(want) > 1e-12 {
					t.Fatalf("primitive %d is at %v after %d steps, not at %v", i, state.Position, k+1, want)
				}
			}
		}
	})
}

func TestSuccessorsMatchBruteForceAsTheLibraryGrows(t *testing.T) {
	forEachLibrary(t, func(t *testing.T, l *Library, rng *rand.Rand) {
		for round, radius := range []float64{0.3, 0.3, 0.05, 3} {
			l.Grow(rng, 200+50*round)
			for i := range int32(40) {
				var want []int32
				for j := range l.Primitives {
					if l.Traits.Metric.Jump(&l.Primitives[i].End, &l.Primitives[j].Start) <= radius {
						want = append(want, int32(j))
					}
				}
				if got := l.After(i, radius); !slices.Equal(got, want) {
					t.Fatalf("within %v of primitive %d: got %v, want %v", radius, i, got, want)
				}
			}
		}
	})
}

func TestCoverGivesAnyStateAWayOut(t *testing.T) {
	forEachLibrary(t, func(t *testing.T, l *Library, rng *rand.Rand) {
		state := l.Robot.Draw(rng)
		before := len(l.From(&state, 1e-4))
		if l.Cover(rng, state, 1e-4); before > 0 || len(l.From(&state, 1e-4)) == 0 {
			t.Errorf("%d primitives applied before, and %d after", before, len(l.From(&state, 1e-4)))
		}
	})
}
