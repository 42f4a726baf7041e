package kernel

import "testing"

func TestNoCallAllocates(t *testing.T) {
	eachImplementation(t, func(t *testing.T) {
		const n = 13
		allocations := testing.AllocsPerRun(3, func() {
			// Operands on the stack also show that no argument escapes.
			var storage [2][n * n]float64
			var x, y [n]float64
			a, c := Matrix{n, n, n, storage[0][:]}, Matrix{n, n, n, storage[1][:]}
			for i := range n {
				a.Row(i)[i] = 1
			}
			c.Zero()
			c.CopyFrom(a)
			MulAdd(c, a, a)
			MulAdd(c.View(0, 0, n, 1), a, a.View(0, 0, n, 1))
			MulTAdd(c, a, a)
			MulTAddUpper(c, a, a)
			Mirror(c, c)
			Eliminate(c, 6)
			MulVecAdd(y[:], a, x[:])
			MulTVecAdd(y[:], a, x[:])
			SolveUpper(a, x[:])
			Axpy(y[:], 2, x[:])
			ScaleTo(y[:], Dot(x[:], y[:]), x[:])
		})
		if allocations != 0 {
			t.Errorf("%v allocations, want none", allocations)
		}
	})
}

func TestOperandsThatDoNotFitPanic(t *testing.T) {
	square, wide := NewMatrix(4, 4), NewMatrix(4, 5)
	truncated := Matrix{4, 4, 4, make([]float64, 15)}
	backwards := Matrix{4, 4, -4, make([]float64, 16)}
	long, short := make([]float64, 4), make([]float64, 3, 4)
	calls := map[string]func(){
		"MulAdd, inner sizes":       func() { MulAdd(square, wide, square) },
		"MulAdd, truncated C":       func() { MulAdd(truncated, square, square) },
		"MulAdd, truncated A":       func() { MulAdd(square, truncated, square) },
		"MulAdd, truncated B":       func() { MulAdd(square, square, truncated) },
		"MulTAdd, rows of C":        func() { MulTAdd(square, wide, square) },
		"MulTAddUpper, columns":     func() { MulTAddUpper(square, square, wide) },
		"MulVecAdd, short y":        func() { MulVecAdd(short, square, long) },
		"MulVecAdd, short x":        func() { MulVecAdd(long, square, short) },
		"MulTVecAdd, short y":       func() { MulTVecAdd(short, square, long) },
		"MulTVecAdd, short x":       func() { MulTVecAdd(long, square, short) },
		"Axpy, short y":             func() { Axpy(short, 1, long) },
		"Dot, short y":              func() { Dot(long, short) },
		"ScaleTo, short dst":        func() { ScaleTo(short, 1, long) },
		"Eliminate, too many steps": func() { Eliminate(square, 5) },
		"Eliminate, tall":           func() { Eliminate(NewMatrix(5, 4), 1) },
		"Mirror, not square":        func() { Mirror(wide, wide) },
		"SolveUpper, short x":       func() { SolveUpper(square, short) },
		"SolveUpper, not square":    func() { SolveUpper(wide, long) },
		"CopyFrom, shapes":          func() { square.CopyFrom(wide) },
		"Zero, truncated":           truncated.Zero,
		"Zero, negative stride":     backwards.Zero,
	}
	for name, call := range calls {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}
