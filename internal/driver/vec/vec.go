// Package vec adds to package r3 what controllers and simulators do on every tick.
package vec

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

var (
	// Up is the vertical of the world frame.
	Up = r3.Vec{Z: 1}
	// UpwardG is the acceleration that bears a body's weight.
	UpwardG = r3.Vec{Z: problem.Gravity}
)

// Of returns the first three values.
func Of(values []float64) r3.Vec { return r3.Vec{X: values[0], Y: values[1], Z: values[2]} }

// Uniform has one value along all axes.
func Uniform(value float64) r3.Vec { return r3.Vec{X: value, Y: value, Z: value} }

// XYZ has one value along x and y, and another along z.
func XYZ(horizontal, vertical float64) r3.Vec {
	return r3.Vec{X: horizontal, Y: horizontal, Z: vertical}
}

// AddScaled is a + scale b.
func AddScaled(a r3.Vec, scale float64, b r3.Vec) r3.Vec {
	return r3.Vec{X: a.X + scale*b.X, Y: a.Y + scale*b.Y, Z: a.Z + scale*b.Z}
}

// Between goes from a to b as t goes from 0 to 1.
func Between(a, b r3.Vec, t float64) r3.Vec { return AddScaled(a, t, r3.Sub(b, a)) }

// Times multiplies component by component, as a diagonal gain does.
func Times(a, b r3.Vec) r3.Vec { return r3.Vec{X: a.X * b.X, Y: a.Y * b.Y, Z: a.Z * b.Z} }

// Clamp returns the point of a box that is nearest to p.
func Clamp(p r3.Vec, box r3.Box) r3.Vec {
	return r3.Vec{X: min(max(p.X, box.Min.X), box.Max.X), Y: min(max(p.Y, box.Min.Y), box.Max.Y), Z: min(max(p.Z, box.Min.Z), box.Max.Z)}
}

// Length is r3.Norm without its costly guard against overflow.
func Length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// Shorten keeps the length of v within limit.
func Shorten(v r3.Vec, limit float64) r3.Vec {
	if size := Length(v); size > limit {
		return r3.Scale(limit/size, v)
	}
	return v
}

// Direction returns the unit vector along v, or Up if v has no length.
func Direction(v r3.Vec) r3.Vec {
	if size := Length(v); size > 0 {
		return r3.Scale(1/size, v)
	}
	return Up
}

// Heading is the direction of a body's x axis, seen from above.
func Heading(orientation quat.Number) float64 {
	forward := r3.Rotation(orientation).Rotate(r3.Vec{X: 1})
	return math.Atan2(forward.Y, forward.X)
}

// Flatten lists the components of vectors.
func Flatten(vectors ...r3.Vec) (values []float64) {
	for _, v := range vectors {
		values = append(values, v.X, v.Y, v.Z)
	}
	return values
}

// Grow moves the faces of a box outwards.
func Grow(box r3.Box, by r3.Vec) r3.Box {
	return r3.Box{Min: r3.Sub(box.Min, by), Max: r3.Add(box.Max, by)}
}

// Enclose returns the smallest box that holds a box and a point.
func Enclose(box r3.Box, p r3.Vec) r3.Box {
	return r3.Box{
		Min: r3.Vec{X: min(box.Min.X, p.X), Y: min(box.Min.Y, p.Y), Z: min(box.Min.Z, p.Z)},
		Max: r3.Vec{X: max(box.Max.X, p.X), Y: max(box.Max.Y, p.Y), Z: max(box.Max.Z, p.Z)},
	}
}
