package kernel

import (
	"math"
	"testing"
)

// verifyProduct covers every panel height and tile width, and every way of
// following one with another.
func verifyProduct(t *testing.T, draw func(f *fixture, rows, cols, depth int) (kernel, definition func())) {
	t.Helper()
	check := func(rows, cols, depth int) {
		verify(t, func(f *fixture) (_, _ func()) { return draw(f, rows, cols, depth) }, rows, cols, depth)
	}
	for _, rows := range sizes(14, 17, 27) {
		for _, cols := range sizes(41, 48, 49, 64, 65, 73) {
			for _, depth := range sizes(9, 13) {
				check(rows, cols, depth)
			}
		}
	}
	check(67, 91, 30)
	check(91, 91, 30)
	for _, depth := range []int{95, 96, 97, 200} { // around mulColumnAdd's buffer
		check(7, 1, depth)
	}
}

func TestMulAdd(t *testing.T) {
	verifyProduct(t, func(f *fixture, rows, cols, depth int) (_, _ func()) {
		c, a, b := f.output(rows, cols), f.input(rows, depth), f.input(depth, cols)
		return func() { MulAdd(c, a, b) }, func() {
			eachEntry(c, func(i, j int, v *float64) {
				for k := range depth {
					*v += a.Row(i)[k] * b.Row(k)[j]
				}
			})
		}
	})
}

func defineMulTAdd(c, a, b Matrix) {
	eachEntry(c, func(i, j int, v *float64) {
		for k := range a.Rows {
			*v += a.Row(k)[i] * b.Row(k)[j]
		}
	})
}

func TestMulTAdd(t *testing.T) {
	verifyProduct(t, func(f *fixture, rows, cols, depth int) (_, _ func()) {
		c, a, b := f.output(rows, cols), f.input(depth, rows), f.input(depth, cols)
		return func() { MulTAdd(c, a, b) }, func() { defineMulTAdd(c, a, b) }
	})
}

func TestMulTAddUpper(t *testing.T) {
	verifyProduct(t, func(f *fixture, rows, cols, depth int) (_, _ func()) {
		c, a, b := f.output(rows, cols), f.input(depth, rows), f.input(depth, cols)
		f.ignoreLower(c)
		return func() {
			MulTAddUpper(c, a, b)
			eachLower(c, func(v *float64) {
				if math.IsNaN(*v) || math.IsInf(*v, 0) {
					t.Fatalf("%d x %d, depth %d: %v below the diagonal", rows, cols, depth, *v)
				}
			})
		}, func() { defineMulTAdd(c, a, b) }
	})
}

func TestMulVecAdd(t *testing.T) {
	for _, rows := range sizes(13) {
		for _, cols := range sizes(21, 91) {
			verify(t, func(f *fixture) (_, _ func()) {
				y, a, x := f.outputVector(rows), f.input(rows, cols), f.inputVector(cols)
				return func() { MulVecAdd(y, a, x) }, func() {
					eachEntry(a, func(i, j int, v *float64) { y[i] += *v * x[j] })
				}
			}, rows, cols)
		}
	}
}

func TestMulTVecAdd(t *testing.T) {
	for _, rows := range sizes(6, 30) {
		for _, cols := range sizes(72, 119, 120, 121, 250) {
			verify(t, func(f *fixture) (_, _ func()) {
				y, a, x := f.outputVector(cols), f.input(rows, cols), f.inputVector(rows)
				return func() { MulTVecAdd(y, a, x) }, func() {
					eachEntry(a, func(i, j int, v *float64) { y[j] += *v * x[i] })
				}
			}, rows, cols)
		}
	}
}
