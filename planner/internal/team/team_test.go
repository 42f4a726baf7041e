package team_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/kernel"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/multirotor"
	"pcdbcbs/planner/internal/team/unicycle"
	"pcdbcbs/planner/problem"
)

func between(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

func randomMultirotors(rng *rand.Rand, n int) *problem.Multirotors {
	m := &problem.Multirotors{
		PayloadMass: between(rng, 0.005, 0.03), Radius: 0.1, ArmLength: 0.046, TorquePerForce: 0.006,
		MaxMotor: 1.4, MaxSpeed: 4, MaxRate: 8, Dt: 0.01,
	}
	for range n {
		inertia := r3.Vec{X: between(rng, 1e-5, 2e-5), Y: between(rng, 1e-5, 2e-5), Z: 3e-5}
		m.Robots = append(m.Robots, problem.Multirotor{Mass: between(rng, 0.03, 0.05), Inertia: inertia, CableLength: between(rng, 0.3, 1)})
	}
	return m
}

func randomUnicycles(rng *rand.Rand, n int) *problem.Unicycles {
	u := &problem.Unicycles{Length: 0.1, Width: 0.05, MinSpeed: -0.5, MaxSpeed: 0.5, MinTurn: -0.5, MaxTurn: 0.5, Dt: 0.1}
	for range n - 1 {
		u.RodLengths = append(u.RodLengths, between(rng, 0.3, 0.8))
	}
	return u
}

// forEachTeam runs a test on random teams of every kind and several sizes, in random states.
func forEachTeam(t *testing.T, test func(t *testing.T, tm team.Team, model problem.Team, x, u []float64)) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	reserves := problem.Reserves{
		Tilt: 1, Speed: 2, Acceleration: 3, AngularAcceleration: 50,
		SideSlip: 0.01, WheelSpeed: 0.4, WheelAcceleration: 1, WheelTrack: 0.09,
	}
	for trial := range 12 {
		flying, rolling := randomMultirotors(rng, 1+trial%4), randomUnicycles(rng, 2+trial%4)
		for _, c := range []struct {
			team  team.Team
			model problem.Team
		}{
			{multirotor.New(flying, &reserves), flying},
			{unicycle.New(rolling), rolling},
			{unicycle.NewWheeled(rolling, reserves), rolling},
		} {
			var x, u []float64
			for _, v := range c.team.Layout().States {
				x = append(x, between(rng, -v.Scale, v.Scale))
			}
			for _, v := range c.team.Layout().Actions {
				u = append(u, between(rng, v.Low, v.High)/2)
			}
			t.Run(fmt.Sprintf("%T/%d", c.team, trial), func(t *testing.T) { test(t, c.team, c.model, x, u) })
		}
	}
}

// differences returns the central differences of f by each entry of z = (u, x, τ), at τ = 0.
func differences(x, u []float64, f func(x, u []float64, scale float64) []float64) (columns [][]float64) {
	const step = 1e-6
	for i := range len(u) + len(x) + 1 {
		at := func(shift float64) []float64 {
			z := slices.Concat(u, x, []float64{0})
			z[i] += shift
			return f(z[len(u):len(z)-1], z[:len(u)], math.Exp(z[len(z)-1]))
		}
		column := at(step)
		floats.Sub(column, at(-step))
		floats.Scale(0.5/step, column)
		columns = append(columns, column)
	}
	return columns
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-5*(1+math.Abs(b)) }

func advance(tm team.Team, x, u []float64, h float64, steps int) [][]float64 {
	path := team.Grid[float64](steps+1, len(x))
	copy(path[0], x)
	tm.Advance(path, u, h)
	return path
}

func TestJacobianMatchesFiniteDifferencesAndItsBlocks(t *testing.T) {
	forEachTeam(t, func(t *testing.T, tm team.Team, _ problem.Team, x, u []float64) {
		const steps = 3
		h, jacobian := tm.Layout().Dt, kernel.NewMatrix(len(x), len(u)+len(x)+1)
		tm.Linearise(jacobian, x, u, 2*h, 1) // Leftovers must not matter.
		tm.Linearise(jacobian, x, u, h, steps)
		columns := differences(x, u, func(x, u []float64, scale float64) []float64 { return advance(tm, x, u, h*scale, steps)[steps] })
		for col, column := range columns {
			for row, want := range column {
				covered := slices.ContainsFunc(tm.Layout().Blocks, func(b team.Block) bool {
					return b.Row <= row && row < b.Row+b.Rows && b.Col <= col && col < b.Col+b.Cols
				})
				if got := jacobian.Row(row)[col]; !near(got, want) || !covered && got != 0 {
					t.Fatalf("entry %d,%d is %g, want %g; in a block: %v", row, col, got, want, covered)
				}
			}
		}
	})
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	forEachTeam(t, func(t *testing.T, tm team.Team, _ problem.Team, x, u []float64) {
		layout, along := tm.Layout(), geom.Vec{X: 0.3, Y: -0.8, Z: 0.5}
		points := make([]geom.Vec, layout.Points)
		columns := differences(x, u, func(x, u []float64, _ float64) []float64 {
			values := make([]float64, len(layout.Derived))
			tm.Measure(x, u, values)
			tm.Points(x, points)
			for _, p := range points {
				values = append(values, p.Dot(along))
			}
			return values
		})
		tm.Points(x, points)
		for quantity := range columns[0] {
			var g team.Gradient
			if point := quantity - len(layout.Derived); point >= 0 {
				tm.PointGradient(&g, x, points, point, along)
			} else {
				tm.MeasureGradient(&g, x, u, quantity)
			}
			got := make([]float64, len(columns))
			for i, index := range g.Index {
				got[index] += g.Value[i]
			}
			for col := range columns {
				if want := columns[col][quantity]; !near(got[col], want) {
					t.Fatalf("quantity %d by entry %d is %g, want %g", quantity, col, got[col], want)
				}
			}
		}
	})
}

func TestEncodingRoundTripsAndAgreesWithThePublicLayout(t *testing.T) {
	forEachTeam(t, func(t *testing.T, tm team.Team, model problem.Team, x, _ []float64) {
		state := tm.Decode(x)
		if again := tm.Decode(tm.Encode(state)); !floats.EqualApprox(again, state, 1e-12) {
			t.Fatalf("%v became %v", state, again)
		}
		for i, pose := range model.Poses(state) {
			if gap := tm.Stack(x)[i].Position.Distance(geom.Vec(pose.Position)); gap > 1e-12 {
				t.Errorf("robot %d is %g m from its pose", i, gap)
			}
		}
		anchor := team.Blend(tm.Layout().Anchor, team.Joints(tm, x))
		if gap := anchor.Distance(geom.Vec(model.Anchor(state))); gap > 1e-12 {
			t.Errorf("the anchor is %g m off", gap)
		}
	})
}

func TestStackedMotionAssemblesToTheSameJoints(t *testing.T) {
	forEachTeam(t, func(t *testing.T, tm team.Team, _ problem.Team, x, u []float64) {
		const steps = 6
		h := tm.Layout().Dt / 10
		path, m := advance(tm, x, u, h, steps), team.Motion{Step: h}
		for k, state := range path {
			joints, attitudes := make([]geom.Vec, tm.Layout().Joints), []geom.Quat{}
			for i, robot := range tm.Stack(state) {
				joints[i], attitudes = robot.Position, append(attitudes, robot.Attitude)
			}
			if k == 0 {
				joints = team.Joints(tm, x)
			} else {
				tm.Locate(joints, m.Joints[k-1])
			}
			m.Joints, m.Attitudes = append(m.Joints, joints), append(m.Attitudes, attitudes)
		}
		for k, state := range tm.Assemble(m, x, path[steps]).States {
			for j, want := range team.Joints(tm, path[k]) {
				// Fewer than three cables leave the payload's swing to the estimate's prior.
				if gap := team.Joints(tm, state)[j].Distance(want); gap > 0.03 || gap > 1e-9 && len(m.Joints[0]) == len(tm.Robots()) {
					t.Fatalf("joint %d is %g m off at step %d", j, gap, k)
				}
			}
		}
	})
}

func TestMultirotorsConserveEnergyWithoutThrustAsTheStepShrinks(t *testing.T) {
	forEachTeam(t, func(t *testing.T, tm team.Team, model problem.Team, x, u []float64) {
		flying, ok := model.(*problem.Multirotors)
		if !ok {
			return
		}
		energy := func(x []float64) float64 {
			total := flying.PayloadMass * (geom.VecAt(x, 3).Norm2()/2 + problem.Gravity*x[2])
			for i, s := range tm.Stack(x) {
				r := flying.Robots[i]
				total += r.Mass*(s.Velocity.Norm2()/2+problem.Gravity*s.Position.Z) + s.Rate.Times(s.Rate).Dot(geom.Vec(r.Inertia))/2
			}
			return total
		}
		drift := func(steps int) float64 {
			return math.Abs(energy(advance(tm, x, make([]float64, len(u)), 0.2/float64(steps), steps)[steps]) - energy(x))
		}
		if coarse, fine := drift(100), drift(10_000); fine > coarse/50 || fine > 1e-4 {
			t.Errorf("the energy drifts by %g J in 100 steps and by %g J in 10000", coarse, fine)
		}
	})
}

func TestImprovisedActionsKeepTheirLimits(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	chain := randomUnicycles(rng, 2)
	chain.MinSpeed, chain.MinTurn = 0, 0
	for _, tm := range []team.Team{multirotor.New(randomMultirotors(rng, 1), nil), unicycle.New(chain)} {
		robot, actions := tm.Robots()[0], make([]team.RobotAction, 20)
		for range 200 {
			s := robot.Draw(rng)
			robot.Improvise(rng, s, actions)
			for _, u := range actions {
				for i, limit := range tm.Layout().Actions[:robot.Traits().Actions] {
					if u[i] < limit.Low || u[i] > limit.High {
						t.Fatalf("%T improvised %v", robot, u)
					}
				}
				if s = robot.Step(s, u); s.Rate.Abs().Largest() > robot.Traits().Turn {
					t.Fatalf("%T turns at %v", robot, s.Rate)
				}
			}
		}
	}
}
