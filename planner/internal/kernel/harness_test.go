package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

// fixture hands out seeded operands, each a view with random alignment and
// stride in the middle of guard values.
type fixture struct {
	rng     *rand.Rand
	buffers [][]float64
	scratch []*float64
}

func newFixture(seed uint64) *fixture { return &fixture{rng: rand.New(rand.NewPCG(seed, 0))} }

// input is guarded by NaN, which spreads to the result if it is used.
func (f *fixture) input(rows, cols int) Matrix { return f.matrix(rows, cols, math.NaN()) }

// output is guarded by a number, as adding to NaN would leave no trace.
func (f *fixture) output(rows, cols int) Matrix { return f.matrix(rows, cols, 7) }

func (f *fixture) inputVector(n int) []float64  { return f.input(1, n).Row(0) }
func (f *fixture) outputVector(n int) []float64 { return f.output(1, n).Row(0) }

func (f *fixture) matrix(rows, cols int, guard float64) Matrix {
	stride := cols + f.rng.IntN(5)
	margin := stride + 4 + f.rng.IntN(4)
	buffer := make([]float64, rows*stride+2*margin)
	for i := range buffer {
		buffer[i] = guard
	}
	f.buffers = append(f.buffers, buffer)

	size := 0
	if rows > 0 && cols > 0 {
		size = (rows-1)*stride + cols
	}
	m := Matrix{rows, cols, stride, buffer[margin : margin+size : margin+size]}
	eachEntry(m, func(_, _ int, v *float64) { *v = 2*f.rng.Float64() - 1 })
	return m
}

// ignoreLower excuses the entries below m's diagonal from comparison.
func (f *fixture) ignoreLower(m Matrix) {
	eachLower(m, func(v *float64) { f.scratch = append(f.scratch, v) })
}

func eachEntry(m Matrix, visit func(i, j int, v *float64)) {
	for i := range m.Rows {
		for j := range m.Cols {
			visit(i, j, &m.Data[i*m.Stride+j])
		}
	}
}

func eachLower(m Matrix, visit func(v *float64)) {
	eachEntry(m, func(i, j int, v *float64) {
		if j < i {
			visit(v)
		}
	})
}

func poisonLower(m Matrix) { eachLower(m, func(v *float64) { *v = math.NaN() }) }

// strengthenDiagonal makes m diagonally dominant, so well conditioned.
func strengthenDiagonal(m Matrix) {
	for i := range m.Rows {
		m.Row(i)[i] += float64(m.Rows + 1)
	}
}

// scenario draws operands from f and returns two ways to update them: the
// kernel under test, and its textbook definition.
type scenario func(f *fixture) (kernel, definition func())

func using(set instructions, run func()) {
	inUse = set
	defer func() { inUse = available() }()
	run()
}

// eachImplementation runs a subtest for each set of kernels that can run here.
func eachImplementation(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	for set := range available() + 1 {
		using(set, func() { t.Run(Name(), test) })
	}
}

// verify compares the portable kernel with the definition, and the assembly
// with the portable kernel, over all operands and guards. The sizes seed the
// operands and name the case.
func verify(t *testing.T, s scenario, sizes ...int) {
	t.Helper()
	var seed uint64
	for _, size := range sizes {
		seed = seed*1009 + uint64(size)
	}
	outcome := func(run func(kernel, definition func())) [][]float64 {
		f := newFixture(seed)
		run(s(f))
		for _, v := range f.scratch {
			*v = 0
		}
		return f.buffers
	}
	compare := func(what string, got, want [][]float64) {
		t.Helper()
		for operand := range want {
			for i, w := range want[operand] {
				if g := got[operand][i]; !near(g, w) {
					t.Fatalf("sizes %v, %s: operand %d, offset %d is %v, want %v", sizes, what, operand, i, g, w)
				}
			}
		}
	}

	inGo := outcome(func(kernel, _ func()) { using(portable, kernel) })
	compare("portable against definition", inGo, outcome(func(_, definition func()) { definition() }))
	for set := avx2; set <= available(); set++ {
		using(set, func() { compare(Name()+" against portable", outcome(func(kernel, _ func()) { kernel() }), inGo) })
	}
}

func near(got, want float64) bool {
	return math.Abs(got-want) <= 1e-12*(1+math.Abs(want)) || math.IsNaN(got) && math.IsNaN(want)
}

// sizes returns 0 to limit and then the extra ones.
func sizes(limit int, extra ...int) []int {
	var all []int
	for n := range limit + 1 {
		all = append(all, n)
	}
	return append(all, extra...)
}
