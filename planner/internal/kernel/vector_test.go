package kernel

import "testing"

func TestAxpy(t *testing.T) {
	for _, n := range sizes(50) {
		verify(t, func(f *fixture) (_, _ func()) {
			y, x := f.outputVector(n+n%2), f.inputVector(n)
			return func() { Axpy(y, -1.5, x) }, func() {
				for i := range x {
					y[i] -= 1.5 * x[i]
				}
			}
		}, n)
	}
}

func TestDot(t *testing.T) {
	for _, n := range sizes(50) {
		verify(t, func(f *fixture) (_, _ func()) {
			result, x, y := f.outputVector(1), f.inputVector(n), f.inputVector(n+n%2)
			return func() { result[0] += Dot(x, y) }, func() {
				for i := range x {
					result[0] += x[i] * y[i]
				}
			}
		}, n)
	}
}

func TestScaleTo(t *testing.T) {
	for _, inPlace := range []bool{false, true} {
		for _, n := range sizes(50) {
			verify(t, func(f *fixture) (_, _ func()) {
				dst, x := f.outputVector(n+n%2), f.inputVector(n)
				if inPlace {
					x = dst
				}
				return func() { ScaleTo(dst, -1.5, x) }, func() {
					for i := range x {
						dst[i] = -1.5 * x[i]
					}
				}
			}, n)
		}
	}
}
