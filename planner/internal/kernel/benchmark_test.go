package kernel

import (
	"fmt"
	"testing"
)

// BenchmarkRiccatiStage times the operations of one stage of the recursion for
// teams of multirotors. Add -tags purego for the portable kernels; package
// openblas has the comparison with OpenBLAS.
func BenchmarkRiccatiStage(b *testing.B) {
	for _, robots := range []int{2, 6} {
		nx, nu, nd := 7+10*robots, 4*robots, 6+4*robots
		nz := nx + nu
		f := newFixture(1)
		random := func(rows, cols int) Matrix {
			m := NewMatrix(rows, cols)
			m.CopyFrom(f.input(rows, cols))
			return m
		}
		value, dynamics, product := random(nx, nx), random(nd, nz), random(nx, nz)
		h, definite := random(nz, nz), random(nz, nz)
		strengthenDiagonal(definite)
		u, x, rhs := definite.View(0, 0, nu, nu), make([]float64, nu), f.inputVector(nu)

		for _, operation := range []struct {
			name string
			run  func()
		}{
			{"Zero", h.Zero},
			{"MulAdd", func() { MulAdd(product, value.View(0, 0, nx, nd), dynamics) }},
			{"MulTAddUpper", func() { MulTAddUpper(h, dynamics, product.View(0, 0, nd, nz)) }},
			{"CopyFrom", func() { h.CopyFrom(definite) }},
			{"CopyFrom+Eliminate", func() { h.CopyFrom(definite); Eliminate(h, nu) }},
			{"Mirror", func() { Mirror(value, h.View(nu, nu, nx, nx)) }},
			{"SolveUpper", func() { copy(x, rhs); SolveUpper(u, x) }},
			{"Axpy", func() { Axpy(h.Row(0), 2, dynamics.Row(0)) }},
		} {
			b.Run(fmt.Sprintf("robots=%d/%s", robots, operation.name), func(b *testing.B) {
				for b.Loop() {
					operation.run()
				}
			})
		}
	}
}
