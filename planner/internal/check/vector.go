package check

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

var alongX = r2.Vec{X: 1}

func vec(x []float64) r3.Vec       { return r3.Vec{X: x[0], Y: x[1], Z: x[2]} }
func setVec(x []float64, v r3.Vec) { x[0], x[1], x[2] = v.X, v.Y, v.Z }
func planar(v r3.Vec) r2.Vec       { return r2.Vec{X: v.X, Y: v.Y} }
func spatial(v r2.Vec) r3.Vec      { return r3.Vec{X: v.X, Y: v.Y} }

// norm is several times quicker than [r3.Norm], whose care for overflow largestNumber makes needless.
func norm(v r3.Vec) float64 { return math.Sqrt(v.X*v.X + v.Y*v.Y + v.Z*v.Z) }
func unit(v r3.Vec) r3.Vec  { return r3.Scale(1/norm(v), v) }

func length(x []float64) float64 {
	var sum float64
	for _, value := range x {
		sum += value * value
	}
	return math.Sqrt(sum)
}

// addScaled returns a + k b.
func addScaled(a r3.Vec, k float64, b r3.Vec) r3.Vec {
	return r3.Vec{X: a.X + k*b.X, Y: a.Y + k*b.Y, Z: a.Z + k*b.Z}
}

func between(a, b r3.Vec, t float64) r3.Vec { return addScaled(a, t, r3.Sub(b, a)) }

func direction(angle float64) r2.Vec {
	sin, cos := math.Sincos(angle)
	return r2.Vec{X: cos, Y: sin}
}

// wrap brings an angle into [-π, π].
func wrap(angle float64) float64 { return angle - 2*math.Pi*math.RoundToEven(angle/(2*math.Pi)) }

// around returns the box that reaches half to each side of centre.
func around(centre, half r3.Vec) r3.Box {
	return r3.Box{Min: r3.Sub(centre, half), Max: r3.Add(centre, half)}
}

// enclose differs from [r3.Box.Union] in keeping boxes that are flat.
func enclose(a, b r3.Box) r3.Box {
	return r3.Box{
		Min: r3.Vec{X: min(a.Min.X, b.Min.X), Y: min(a.Min.Y, b.Min.Y), Z: min(a.Min.Z, b.Min.Z)},
		Max: r3.Vec{X: max(a.Max.X, b.Max.X), Y: max(a.Max.Y, b.Max.Y), Z: max(a.Max.Z, b.Max.Z)},
	}
}

// outside returns the gap between two boxes along each axis, which is 0 where they overlap.
func outside(a, b r3.Box) r3.Vec {
	return r3.Vec{
		X: max(0, a.Min.X-b.Max.X, b.Min.X-a.Max.X),
		Y: max(0, a.Min.Y-b.Max.Y, b.Min.Y-a.Max.Y),
		Z: max(0, a.Min.Z-b.Max.Z, b.Min.Z-a.Max.Z),
	}
}
