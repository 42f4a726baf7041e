package geom

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

func randomVec(rng *rand.Rand, size float64) Vec {
	return Vec{rng.Float64()*2 - 1, rng.Float64()*2 - 1, rng.Float64()*2 - 1}.Scale(size)
}

func randomObstacle(rng *rand.Rand, spread float64) problem.Obstacle {
	return problem.Obstacle{
		Shape: problem.Shape(rng.IntN(3)), Center: r3.Vec(randomVec(rng, spread)),
		Size: r3.Vec(randomVec(rng, 2).Abs()), Yaw: 7 * rng.Float64(),
		Radius: 0.05 + rng.Float64()/2, Height: 3 * rng.Float64(),
	}
}

func randomHull(rng *rand.Rand, planar bool) *Hull {
	h, center := &Hull{}, randomVec(rng, 1)
	for range 1 + rng.IntN(4) {
		p := center.Add(randomVec(rng, 0.5))
		if planar {
			p = p.Flat()
		}
		h.Points = append(h.Points, p)
	}
	return h
}

// bruteForce returns the least distance among a grid of points inside the hull.
func bruteForce(points []Vec, s *Solid, blend Vec, left float64) float64 {
	const step = 1.0 / 24
	if len(points) == 1 {
		return s.Distance(blend.Plus(left, points[0]))
	}
	least := math.Inf(1)
	for w := 0.0; w <= left+1e-9; w += step {
		least = min(least, bruteForce(points[1:], s, blend.Plus(w, points[0]), left-w))
	}
	return least
}

func TestContactMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	apart, overlapping := 0, 0
	for trial := range 3000 {
		planar := trial%3 == 0
		s, h := NewSolid(randomObstacle(rng, 0.3), planar), randomHull(rng, planar)
		c, sampled := h.Contact(&s), bruteForce(h.Points, &s, Vec{}, 1)
		if c.Distance > sampled+1e-7 {
			t.Fatalf("trial %d: distance %g, but a point of the hull is at %g", trial, c.Distance, sampled)
		}
		if c.Distance > 0 {
			apart++
			var witness Vec
			for i, p := range h.Points {
				witness = witness.Plus(c.Weights[i], p)
			}
			if math.Abs(s.Distance(witness)-c.Distance) > 1e-5 {
				t.Fatalf("trial %d: distance %g, but its witness is at %g", trial, c.Distance, s.Distance(witness))
			}
			continue
		}
		overlapping++
		for i := range h.Points {
			h.Points[i] = h.Points[i].Plus(-c.Distance, c.Normal)
		}
		if freed := bruteForce(h.Points, &s, Vec{}, 1); freed < -1e-6 || freed > 0.06 && s.disc == 0 {
			t.Fatalf("trial %d: moving by the depth %g leaves a distance of %g", trial, c.Distance, freed)
		}
	}
	if apart < 500 || overlapping < 500 {
		t.Errorf("only %d apart and %d overlapping cases", apart, overlapping)
	}
}

func TestContactGradientMatchesFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 3000 {
		planar := trial%3 == 0
		s, h := NewSolid(randomObstacle(rng, 0.3), planar), randomHull(rng, planar)
		c := h.Contact(&s)
		if s.disc > 0 && c.Distance < 0.01 {
			continue // Depths in a cylinder are bounds.
		}
		const step = 1e-5
		want := 0.0
		for i := range h.Points {
			move := randomVec(rng, 1)
			if planar {
				move = move.Flat()
			}
			want += c.Weights[i] * c.Normal.Dot(move)
			h.Points[i] = h.Points[i].Plus(step, move)
		}
		if got := (h.Contact(&s).Distance - c.Distance) / step; math.Abs(got-want) > 0.01 {
			t.Errorf("trial %d at distance %g: slope %g, gradient says %g", trial, c.Distance, got, want)
		}
	}
}

func TestWorldIndexMissesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	obstacles := make([]problem.Obstacle, 60)
	for i := range obstacles {
		obstacles[i] = randomObstacle(rng, 4)
	}
	w := NewWorld(Bounds{}, obstacles, false)
	for range 500 {
		h := randomHull(rng, false)
		point, hull, touching := 1.0, 1.0, 0
		for _, o := range obstacles {
			solid := NewSolid(o, false)
			point = min(point, solid.Distance(h.Points[0]))
			hull = min(hull, h.Contact(&solid).Distance)
			if solid.Bounds().Touches(Around(h.Points...)) {
				touching++
			}
		}
		if got := w.Clearance(h.Points[0], 1); got != point {
			t.Fatalf("clearance %g, want %g", got, point)
		}
		if got := w.Nearest(h, 1).Distance; got != hull {
			t.Fatalf("nearest %g, want %g", got, hull)
		}
		if got := len(w.Near(nil, Around(h.Points...))); got != touching {
			t.Fatalf("%d solids near, want %d", got, touching)
		}
	}
}

func TestRotationsAgree(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 200 {
		sigma, v := randomVec(rng, 1), randomVec(rng, 1)
		q := FromRodrigues(sigma)
		for name, gap := range map[string]float64{
			"Rodrigues": q.Rodrigues().Distance(sigma),
			"Top":       q.Top().Distance(q.Rotate(Up())),
			"Unrotate":  q.Unrotate(q.Rotate(v)).Distance(v),
			"Tilt":      Tilt(v).Top().Distance(v.Unit()),
			"Yaw":       Yaw(v.X).Rotate(sigma).Distance(sigma.Turn(Heading(v.X))),
		} {
			if !(gap < 1e-9) {
				t.Fatalf("%s is off by %g", name, gap)
			}
		}
	}
}
