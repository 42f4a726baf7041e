package check

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

type dice struct{ *rand.Rand }

func newDice() dice { return dice{rand.New(rand.NewPCG(5, 6))} }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d dice) vec(low, high float64) r3.Vec {
	return r3.Vec{X: d.between(low, high), Y: d.between(low, high), Z: d.between(low, high)}
}

func (d dice) obstacle(spread float64) problem.Obstacle {
	return problem.Obstacle{
		Shape: problem.Shape(d.IntN(3)), Center: d.vec(-spread, spread),
		Size: d.vec(0.05, 0.8), Yaw: d.between(-4, 4), Radius: d.between(0.05, 0.4), Height: d.between(0.05, 0.8),
	}
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

// surface returns points on an obstacle's skin, which lie at most 0.02 from each of its points, and
// a test for its inside.
func surface(o problem.Obstacle) (points []r3.Vec, contains func(r3.Vec) bool) {
	const n = 100
	for i := range (n + 1) * (n + 1) {
		a, b := float64(i%(n+1))/n-0.5, float64(i/(n+1))/n-0.5
		sin, cos := math.Sincos(2 * math.Pi * a)
		switch o.Shape {
		case problem.Box:
			for _, c := range []float64{-0.5, 0.5} {
				for _, p := range []r3.Vec{{X: a, Y: b, Z: c}, {X: a, Y: c, Z: b}, {X: c, Y: a, Z: b}} {
					points = append(points, r3.Vec{X: p.X * o.Size.X, Y: p.Y * o.Size.Y, Z: p.Z * o.Size.Z})
				}
			}
		case problem.Sphere:
			up, out := math.Sincos(math.Pi * b)
			points = append(points, r3.Scale(o.Radius, r3.Vec{X: out * cos, Y: out * sin, Z: up}))
		default:
			lid := 2 * math.Abs(b) * o.Radius
			points = append(points,
				r3.Vec{X: o.Radius * cos, Y: o.Radius * sin, Z: b * o.Height},
				r3.Vec{X: lid * cos, Y: lid * sin, Z: math.Copysign(o.Height/2, b)})
		}
	}
	turn := r3.NewRotation(o.Yaw, r3.Vec{Z: 1})
	for i, p := range points {
		points[i] = r3.Add(o.Center, turn.Rotate(p))
	}
	return points, func(p r3.Vec) bool {
		p = r3.Rotate(r3.Sub(p, o.Center), -o.Yaw, r3.Vec{Z: 1})
		switch o.Shape {
		case problem.Box:
			return around(r3.Vec{}, r3.Scale(0.5, o.Size)).Contains(p)
		case problem.Sphere:
			return r3.Norm(p) < o.Radius
		default:
			return math.Hypot(p.X, p.Y) < o.Radius && math.Abs(p.Z) < o.Height/2
		}
	}
}

func TestSolidsAgainstBruteForce(t *testing.T) {
	d := newDice()
	for range 30 {
		o := d.obstacle(1)
		points, contains := surface(o)
		bounds := solidOf(&o).bounds()
		for _, p := range points {
			wantNear(t, "the distance of the skin from the bounds", norm(outside(bounds, r3.Box{Min: p, Max: p})), 0, 1e-12)
		}
		for range 20 {
			p, want := r3.Add(o.Center, d.vec(-0.5, 0.5)), math.Inf(1)
			for _, q := range points {
				want = min(want, norm(r3.Sub(p, q)))
			}
			if contains(p) {
				want = -want
			}
			wantNear(t, "the distance", solidOf(&o).distance(p), want, 0.02)
		}
	}
}

func TestCapsulesAgainstBruteForce(t *testing.T) {
	const samples = 2000
	d := newDice()
	for range 500 {
		o, centre := d.obstacle(0.5), d.vec(-1, 1)
		cable, ball := capsule{d.vec(-1, 1), d.vec(-1, 1), 0.01}, capsule{centre, centre, 0.1}
		toSolid, toBall := math.Inf(1), math.Inf(1)
		for i := range samples + 1 {
			p := between(cable.a, cable.b, float64(i)/samples)
			toSolid, toBall = min(toSolid, solidOf(&o).distance(p)-0.01), min(toBall, norm(r3.Sub(p, centre))-0.11)
		}
		wantNear(t, "the gap to a ball", ball.gapTo(cable, math.Inf(1)), toBall, 1e-3)
		exact := solidOf(&o).gapTo(cable, math.Inf(1))
		wantNear(t, "the gap to a solid", exact, toSolid, 1e-3)
		if rough := solidOf(&o).gapTo(cable, exact-0.05); exact > toSolid || rough > toSolid || rough <= exact-0.05 {
			t.Fatalf("the gap is at most %v, but was found to be %v, and roughly %v", toSolid, exact, rough)
		}
	}
}

// The signed distance of two convex shapes is their widest separation along any direction.
func TestOutlinesAgainstBruteForce(t *testing.T) {
	d := newDice()
	extent := func(o outline, axis r2.Vec) float64 {
		farthest := math.Inf(-1)
		for _, corner := range []r2.Vec{{X: 1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: 1}, {X: -1, Y: -1}} {
			local := r2.Vec{X: corner.X * o.half.X, Y: corner.Y * o.half.Y}
			farthest = max(farthest, r2.Dot(axis, r2.Add(o.centre, r2.Add(r2.Scale(local.X, o.ahead), r2.Scale(local.Y, o.left())))))
		}
		return farthest + o.radius
	}
	for i := range 300 {
		first, second := d.obstacle(0.6), d.obstacle(0.6)
		a, b := outlineOf(&first), outlineOf(&second)
		if i%3 == 0 {
			b.half, b.radius = r2.Vec{X: 0.4}, problem.LinkRadius
		}
		want := math.Inf(-1)
		for angle := 0.0; angle < 2*math.Pi; angle += 1e-3 {
			want = max(want, -extent(a, direction(angle))-extent(b, direction(angle+math.Pi)))
		}
		wantNear(t, "the gap", a.gapTo(b, math.Inf(1)), want, 1e-3)
	}
}
