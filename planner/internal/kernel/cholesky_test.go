package kernel

import (
	"math"
	"testing"
)

// defineEliminate is Gaussian elimination with each pivot row then scaled.
func defineEliminate(h Matrix, n int) {
	for k := range n {
		row := h.Row(k)
		for i := k + 1; i < h.Rows; i++ {
			for j := i; j < h.Cols; j++ {
				h.Row(i)[j] -= row[i] * row[j] / row[k]
			}
		}
		root := math.Sqrt(row[k])
		for j := k; j < h.Cols; j++ {
			row[j] /= root
		}
	}
}

func TestEliminate(t *testing.T) {
	check := func(rows, cols, n int) {
		verify(t, func(f *fixture) (_, _ func()) {
			h := f.output(rows, cols)
			strengthenDiagonal(h)
			poisonLower(h)
			f.ignoreLower(h)
			return func() {
				if !Eliminate(h, n) {
					t.Fatalf("%s refused %d steps on a definite %d x %d matrix", Name(), n, rows, cols)
				}
			}, func() { defineEliminate(h, n) }
		}, rows, cols, n)
	}
	for _, order := range sizes(30) {
		for _, n := range sizes(order) {
			check(order, order, n)
			check(order, order+1, n)
		}
	}
	check(91, 91, 24)
	check(231, 231, 64)
}

func TestEliminateJudgesOnlyTheLeadingBlock(t *testing.T) {
	const order = 11
	eachImplementation(t, func(t *testing.T) {
		for _, n := range sizes(order) {
			for bad := range order {
				for _, value := range []float64{0, -1, math.NaN(), math.Inf(1)} {
					h := newFixture(1).output(order, order)
					strengthenDiagonal(h)
					h.Row(bad)[bad] = value
					if got, want := Eliminate(h, n), bad >= n; got != want {
						t.Errorf("%d steps with %v at diagonal entry %d: got %t, want %t", n, value, bad, got, want)
					}
				}
			}
		}
	})
}

func TestEliminateRefusesIndefiniteMatrixWithPositiveDiagonal(t *testing.T) {
	const order = 9
	eachImplementation(t, func(t *testing.T) {
		for j := range order {
			for i := range j {
				for _, value := range []float64{100, math.NaN(), math.Inf(-1)} {
					h := newFixture(1).output(order, order)
					strengthenDiagonal(h)
					h.Row(i)[j] = value
					if Eliminate(h, order) {
						t.Errorf("accepted %v at (%d, %d)", value, i, j)
					}
				}
			}
		}
	})
}
