package files

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/yamldoc"
)

// formatVersion is that of our problem and plan layouts.
const formatVersion = 1

func requireVersion(v yamldoc.Value) {
	if !v.Given() || v.Number() != formatVersion {
		v.Expected("1, the only version that this program reads")
	}
}

// optional overwrites the default in target if the file gives a value.
func optional[T any](target *T, v yamldoc.Value, read func(yamldoc.Value) T) {
	if v.Given() {
		*target = read(v)
	}
}

// oneOrEach reads a list of n values, or one value that stands for all n.
func oneOrEach(v yamldoc.Value, n int, read func(yamldoc.Value) float64) []float64 {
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

// vector reads from fewest to three coordinates. Those left out are zero.
func vector(v yamldoc.Value, fewest int) r3.Vec {
	c := v.NumbersBetween(fewest, 3)
	return r3.Vec{X: c[0], Y: c[1], Z: c[2]}
}

// requirePositive checks the first n numbers of a list.
func requirePositive(v yamldoc.Value, n int) {
	for i := range n {
		v.At(i).Positive()
	}
}

// requireVolume checks that a workspace has an extent along each of its first axes.
func requireVolume(v yamldoc.Value, box r3.Box, axes int) {
	size := box.Size()
	for axis, extent := range []float64{size.X, size.Y, size.Z}[:axes] {
		if extent <= 0 {
			v.Get("max").Failf("expected %c above that of min; these limits enclose no space", "xyz"[axis])
		}
	}
}

// requireOrder checks that the limit under the key low lies below the one under the key high.
func requireOrder(v yamldoc.Value, low, high string, lowValue, highValue float64) {
	if lowValue >= highValue {
		at := v.Get(low)
		if !at.Given() {
			at = v.Get(high)
		}
		at.Failf("expected %s (%g) below %s (%g)", low, lowValue, high, highValue)
	}
}
