// Package kernel is the dense float64 linear algebra under the optimiser's
// Riccati recursion, tuned for matrices of up to a few hundred rows.
//
// Each primitive has an AVX2/FMA version, used where the processor has both,
// and a portable twin, used elsewhere and under the purego build tag. Products
// and factorisations have an AVX-512 version too, chosen at run time. The sets
// round differently, but each gives the same bits on every run.
//
// No call allocates, apart from NewMatrix, and none touches memory outside its
// views. Unless a function says otherwise, its output must not overlap its
// inputs. Matrices must have matching shapes, and vectors must be at least as
// long as the operation needs; anything else panics.
package kernel

//go:generate go run -C gen . -out ../simd_amd64.s -stubs ../simd_amd64.go -pkg kernel

// instructions is a set of kernels. A processor that runs one runs those before it.
type instructions int

const (
	portable instructions = iota
	avx2
	avx512
)

// inUse is a variable so that tests can try each set. Calls branch on it rather
// than go through function values, whose arguments would escape to the heap.
var inUse = available()

// Name reports which kernels run: "avx512", "avx2" or "portable".
func Name() string { return [...]string{"portable", "avx2", "avx512"}[inUse] }
