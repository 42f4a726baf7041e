package yamldoc

import "gonum.org/v1/gonum/spatial/r3"

// Optional overwrites the default in target if the file gives a value.
func Optional[T any](target *T, v Value, read func(Value) T) {
	if v.Given() {
		*target = read(v)
	}
}

// OneOrEach reads a list of n values, or one value that stands for all n.
func OneOrEach(v Value, n int, read func(Value) float64) []float64 {
	values := make([]float64, n)
	if v.IsList() {
		v.HasLength(n, n, "numbers, or one number for all")
		v.RefuseDecimalCommas()
	}
	for i := range values {
		if v.IsList() {
			values[i] = read(v.At(i))
		} else {
			values[i] = read(v)
		}
	}
	return values
}

// Vector reads from fewest to three coordinates. Those left out are zero.
func Vector(v Value, fewest int) r3.Vec {
	c := v.NumbersBetween(fewest, 3)
	return r3.Vec{X: c[0], Y: c[1], Z: c[2]}
}

// RequirePositive checks the first n numbers of a list.
func RequirePositive(v Value, n int) {
	for i := range n {
		v.At(i).Positive()
	}
}

// RequireOrder checks that the limit under the key low lies below the one under the key high.
func RequireOrder(v Value, low, high string, lowValue, highValue float64) {
	if lowValue >= highValue {
		at := v.Get(low)
		if !at.Given() {
			at = v.Get(high)
		}
		at.Failf("expected %s (%g) below %s (%g)", low, lowValue, high, highValue)
	}
}

// Point is a vector that a person has typed, and so may have decimal commas.
func Point(v Value, axes int) r3.Vec {
	p := Vector(v, axes)
	v.RefuseDecimalCommas()
	return p
}

// Members reads a number of things, or a list of their names.
func Members(v Value, fewest, most int) int {
	if !v.IsList() {
		return v.Count(fewest, most)
	}
	if !v.HasLength(fewest, most, "names") {
		return fewest
	}
	return v.Len()
}
