// Package kernel is the dense float64 linear algebra under the optimiser's
// Riccati recursion, tuned for matrices of up to a few hundred rows.
//
// Each primitive has an AVX2/FMA version, used where the processor has both,
// and a portable twin, used elsewhere and under the purego build tag. The two
// round differently, but each gives the same bits on every run.
//
// No call allocates, apart from NewMatrix, and none touches memory outside its
// views. Unless a function says otherwise, its output must not overlap its
// inputs. Matrices must have matching shapes, and vectors must be at least as
// long as the operation needs; anything else panics.
package kernel

//go:generate go run -C gen . -out ../avx2_amd64.s -stubs ../avx2_amd64.go -pkg kernel

// Name reports which kernels run: "avx2" or "portable".
func Name() string {
	if useAVX2 {
		return "avx2"
	}
	return "portable"
}
