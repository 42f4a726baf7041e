// Package geom is the planner's geometry: vectors, rotations, and signed distances to obstacles.
package geom

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Vec is gonum's vector with methods, so that equations read from left to right.
type Vec r3.Vec

// Up is the unit vector against gravity.
func Up() Vec { return Vec{Z: 1} }

// VecAt reads three numbers from values, starting at i.
func VecAt(values []float64, i int) Vec { return Vec{values[i], values[i+1], values[i+2]} }

// Axis returns the unit vector along x, y or z, for i = 0, 1 or 2.
func Axis(i int) Vec { return [3]Vec{{X: 1}, {Y: 1}, {Z: 1}}[i] }

// Heading returns the horizontal unit vector at angle from the x axis.
func Heading(angle float64) Vec {
	sin, cos := math.Sincos(angle)
	return Vec{X: cos, Y: sin}
}

// Store writes a into values, starting at i.
func (a Vec) Store(values []float64, i int) { values[i], values[i+1], values[i+2] = a.X, a.Y, a.Z }

// Add returns a + b.
func (a Vec) Add(b Vec) Vec { return Vec{a.X + b.X, a.Y + b.Y, a.Z + b.Z} }

// Sub returns a - b.
func (a Vec) Sub(b Vec) Vec { return Vec{a.X - b.X, a.Y - b.Y, a.Z - b.Z} }

// Scale returns k a.
func (a Vec) Scale(k float64) Vec { return Vec{k * a.X, k * a.Y, k * a.Z} }

// Plus returns a + k b.
func (a Vec) Plus(k float64, b Vec) Vec { return Vec{a.X + k*b.X, a.Y + k*b.Y, a.Z + k*b.Z} }

// Times returns the product of a and b by components.
func (a Vec) Times(b Vec) Vec { return Vec{a.X * b.X, a.Y * b.Y, a.Z * b.Z} }

// Lerp returns the point a fraction t of the way from a to b.
func (a Vec) Lerp(b Vec, t float64) Vec { return a.Plus(t, b.Sub(a)) }

// Dot returns a · b.
func (a Vec) Dot(b Vec) float64 { return a.X*b.X + a.Y*b.Y + a.Z*b.Z }

// Cross returns a × b.
func (a Vec) Cross(b Vec) Vec {
	return Vec{a.Y*b.Z - a.Z*b.Y, a.Z*b.X - a.X*b.Z, a.X*b.Y - a.Y*b.X}
}

// Norm2 returns the squared length.
func (a Vec) Norm2() float64 { return a.Dot(a) }

// Norm returns the length.
func (a Vec) Norm() float64 { return math.Sqrt(a.Dot(a)) }

// Distance returns the length of a - b.
func (a Vec) Distance(b Vec) float64 { return a.Sub(b).Norm() }

// Unit returns a with length 1, or zero if a is zero.
func (a Vec) Unit() Vec { return a.Scale(1 / (a.Norm() + 1e-300)) }

// Across returns the part of a that is perpendicular to a unit vector.
func (a Vec) Across(unit Vec) Vec { return a.Plus(-a.Dot(unit), unit) }

// Flat returns a without its height.
func (a Vec) Flat() Vec { return Vec{X: a.X, Y: a.Y} }

// Left returns the horizontal part of a, turned a quarter counter-clockwise.
func (a Vec) Left() Vec { return Vec{X: -a.Y, Y: a.X} }

// Angle returns the direction of a as seen from above.
func (a Vec) Angle() float64 { return math.Atan2(a.Y, a.X) }

// Turn rotates a about the vertical by the angle of a horizontal unit vector.
func (a Vec) Turn(by Vec) Vec { return Vec{by.X*a.X - by.Y*a.Y, by.Y*a.X + by.X*a.Y, a.Z} }

// Min returns the smaller of each component.
func (a Vec) Min(b Vec) Vec { return Vec{lesser(a.X, b.X), lesser(a.Y, b.Y), lesser(a.Z, b.Z)} }

// Max returns the larger of each component.
func (a Vec) Max(b Vec) Vec { return Vec{greater(a.X, b.X), greater(a.Y, b.Y), greater(a.Z, b.Z)} }

// Abs returns the magnitude of each component.
func (a Vec) Abs() Vec { return Vec{math.Abs(a.X), math.Abs(a.Y), math.Abs(a.Z)} }

// Largest returns the largest component.
func (a Vec) Largest() float64 { return greater(a.X, greater(a.Y, a.Z)) }

// lesser and greater skip the built-in functions' care for NaN and -0, which triples their cost.
func lesser(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// Unwrap returns angle plus the whole turns that bring it nearest to reference.
func Unwrap(angle, reference float64) float64 {
	return angle - 2*math.Pi*math.Round((angle-reference)/(2*math.Pi))
}
