package kernel

// Axpy computes y += alpha x over the length of x.
func Axpy(y []float64, alpha float64, x []float64) {
	require(len(y) >= len(x))
	axpy(y, alpha, x)
}

// Dot returns xᵀy over the length of x.
func Dot(x, y []float64) float64 {
	require(len(y) >= len(x))
	return dot(x, y)
}

// ScaleTo computes dst = alpha x over the length of x. The two may be the same
// slice.
func ScaleTo(dst []float64, alpha float64, x []float64) {
	require(len(dst) >= len(x))
	scale(dst, alpha, x)
}
