package kernel

import "testing"

func TestSolveUpper(t *testing.T) {
	for _, n := range sizes(45, 64) {
		verify(t, func(f *fixture) (_, _ func()) {
			u := f.input(n, n)
			strengthenDiagonal(u)
			poisonLower(u)
			x := f.outputVector(n)
			return func() { SolveUpper(u, x) }, func() {
				for i := n - 1; i >= 0; i-- {
					for j := i + 1; j < n; j++ {
						x[i] -= u.Row(i)[j] * x[j]
					}
					x[i] /= u.Row(i)[i]
				}
			}
		}, n)
	}
}

func TestSolveUpperT(t *testing.T) {
	for _, n := range sizes(21) {
		verify(t, func(f *fixture) (_, _ func()) {
			u := f.input(n, n)
			strengthenDiagonal(u)
			poisonLower(u)
			x := f.outputVector(n)
			return func() { SolveUpperT(u, x) }, func() {
				for i := range n {
					for j := range i {
						x[i] -= u.Row(j)[i] * x[j]
					}
					x[i] /= u.Row(i)[i]
				}
			}
		}, n)
	}
}
