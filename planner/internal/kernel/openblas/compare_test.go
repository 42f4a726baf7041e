//go:build openblas

package openblas

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pcdbcbs/planner/internal/kernel"
)

// contest is one operation on one set of operands, done by both sides.
type contest struct {
	name         string
	ours, theirs func(times int)
	result       kernel.Matrix // written by both
	upper        bool          // only the result's upper triangle counts
}

// contests lists the shapes of the Riccati recursion. With nx states and nu
// controls, nz is their sum and nd the number of dense rows in the dynamics.
func contests() []contest {
	var all []contest
	add := func(team string, robots int, contests ...contest) {
		for _, c := range contests {
			c.name = fmt.Sprintf("%s=%d/%s", team, robots, c.name)
			all = append(all, c)
		}
	}
	for _, n := range []int{2, 3, 4, 6, 12, 16} {
		nx, nu, nd := 7+10*n, 4*n, 6+4*n
		nz := nx + nu
		add("multirotors", n,
			product(nx, nd, nz), product(nx, 6, 4), product(nx, 6, 6), product(nx, nx, 1),
			product(3, 3, nz), product(6, 12, nz),
			transposedProduct(4, 6, nz), transposedProduct(6, 6, nz),
			upperProduct(nz, 5), upperProduct(nz, nd), upperProduct(nz, 40),
			elimination(nz, nu), vectorProduct(nd, nz), transposedVectorProduct(nd, nz))
	}
	for _, n := range []int{2, 4, 6, 16} {
		nx, nu := 2*n+2, 2*n
		nz := nx + nu
		add("unicycles", n, product(nx, nx, nz), upperProduct(nz, nx), elimination(nz, nu))
	}
	return all
}

func random(rows, cols int) kernel.Matrix {
	rng := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	m := kernel.NewMatrix(rows, cols)
	for i := range m.Data {
		m.Data[i] = 2*rng.Float64() - 1
	}
	return m
}

func product(rows, depth, cols int) contest {
	c, a, b := random(rows, cols), random(rows, depth), random(depth, cols)
	return contest{
		name:   fmt.Sprintf("MulAdd/%dx%dx%d", rows, depth, cols),
		ours:   repeated(func() { kernel.MulAdd(c, a, b) }),
		theirs: func(times int) { mulAdd(times, c, a, b) },
		result: c,
	}
}

func transposedProduct(rows, depth, cols int) contest {
	c, a, b := random(rows, cols), random(depth, rows), random(depth, cols)
	return contest{
		name:   fmt.Sprintf("MulTAdd/%dx%dx%d", rows, depth, cols),
		ours:   repeated(func() { kernel.MulTAdd(c, a, b) }),
		theirs: func(times int) { mulTAdd(times, c, a, b) },
		result: c,
	}
}

// upperProduct races dsyrk, which does the same arithmetic on one operand in
// place of two. Ours reads two, of equal contents.
func upperProduct(order, depth int) contest {
	c, a, b := random(order, order), random(depth, order), random(depth, order)
	return contest{
		name:   fmt.Sprintf("MulTAddUpper/%dx%dx%d", order, depth, order),
		ours:   repeated(func() { kernel.MulTAddUpper(c, a, b) }),
		theirs: func(times int) { gramAddUpper(times, c, a) },
		result: c, upper: true,
	}
}

func vectorProduct(rows, cols int) contest {
	y, a, x := random(1, rows), random(rows, cols), random(1, cols)
	return contest{
		name:   fmt.Sprintf("MulVecAdd/%dx%d", rows, cols),
		ours:   repeated(func() { kernel.MulVecAdd(y.Data, a, x.Data) }),
		theirs: func(times int) { mulVecAdd(times, y.Data, a, x.Data) },
		result: y,
	}
}

func transposedVectorProduct(rows, cols int) contest {
	y, a, x := random(1, cols), random(rows, cols), random(1, rows)
	return contest{
		name:   fmt.Sprintf("MulTVecAdd/%dx%d", rows, cols),
		ours:   repeated(func() { kernel.MulTVecAdd(y.Data, a, x.Data) }),
		theirs: func(times int) { mulTVecAdd(times, y.Data, a, x.Data) },
		result: y,
	}
}

// elimination charges both sides for restoring the matrix before each call.
func elimination(order, n int) contest {
	h, original := kernel.NewMatrix(order, order), random(order, order)
	for i := range order {
		original.Row(i)[i] += float64(order + 1)
	}
	return contest{
		name: fmt.Sprintf("Eliminate/%dof%d", n, order),
		ours: repeated(func() {
			copy(h.Data, original.Data)
			kernel.Eliminate(h, n)
		}),
		theirs: func(times int) { eliminate(times, h, original, n) },
		result: h, upper: true,
	}
}

func repeated(operation func()) func(times int) {
	return func(times int) {
		for range times {
			operation()
		}
	}
}

func TestBothSidesComputeTheSame(t *testing.T) {
	others := contests()
	for i, c := range contests() {
		c.ours(1)
		others[i].theirs(1)
		if d := c.difference(others[i].result); d > 1e-11 || math.IsNaN(d) {
			t.Errorf("%s: results differ by %g", c.name, d)
		}
	}
}

func (c contest) difference(other kernel.Matrix) (largest float64) {
	for i := range other.Rows {
		for j, v := range other.Row(i) {
			if j >= i || !c.upper {
				largest = max(largest, math.Abs(v-c.result.Row(i)[j]))
			}
		}
	}
	return largest
}

// BenchmarkAgainstOpenBLAS reports our speed as a percentage of OpenBLAS's. The
// sides take short turns and the figures are medians over the turns, so that
// other load on the machine hits both alike.
func BenchmarkAgainstOpenBLAS(b *testing.B) {
	if threads() != 1 {
		b.Fatalf("unequal terms: OpenBLAS has %d threads; set OPENBLAS_NUM_THREADS=1", threads())
	}
	fmt.Printf("kernels: %s against OpenBLAS's for %s\n", kernel.Name(), core())
	for _, c := range contests() {
		b.Run(c.name, func(b *testing.B) {
			times := callsPerTurn(c.theirs)
			var ours, theirs, ratios []float64
			for b.Loop() {
				us, them := nanosecondsPerCall(c.ours, times), nanosecondsPerCall(c.theirs, times)
				ours, theirs, ratios = append(ours, us), append(theirs, them), append(ratios, them/us)
			}
			b.ReportMetric(median(ours), "ns/op")
			b.ReportMetric(median(theirs), "openblas-ns/op")
			b.ReportMetric(100*median(ratios), "%openblas")
		})
	}
}

// callsPerTurn makes a turn long beside the clock's cost and short beside a
// time slice.
func callsPerTurn(run func(times int)) int {
	const turn = 200 * time.Microsecond
	fastest := math.Inf(1)
	for range 5 {
		fastest = min(fastest, nanosecondsPerCall(run, 4))
	}
	return int(float64(turn)/max(fastest, 1)) + 1
}

func nanosecondsPerCall(run func(times int), times int) float64 {
	start := time.Now()
	run(times)
	return float64(time.Since(start)) / float64(times)
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}
