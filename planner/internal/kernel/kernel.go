// Package kernel is the dense linear algebra under the optimiser.
package kernel

import "math"

// Name reports which kernels run: "avx2" or "portable".
func Name() string { return "portable" }

// MulAdd computes C += A B.
func MulAdd(c, a, b Matrix) {
	for i := range c.Rows {
		MulTVecAdd(c.Row(i), b, a.Row(i))
	}
}

// MulTAdd computes C += Aᵀ B.
func MulTAdd(c, a, b Matrix) {
	for k := range a.Rows {
		for i, v := range a.Row(k) {
			Axpy(c.Row(i), v, b.Row(k))
		}
	}
}

// MulTAddUpper computes C += Aᵀ B on and above the diagonal.
func MulTAddUpper(c, a, b Matrix) { MulTAdd(c, a, b) }

// MulVecAdd computes y += A x.
func MulVecAdd(y []float64, a Matrix, x []float64) {
	for i := range a.Rows {
		y[i] += Dot(a.Row(i), x)
	}
}

// MulTVecAdd computes y += Aᵀ x.
func MulTVecAdd(y []float64, a Matrix, x []float64) {
	for i := range a.Rows {
		Axpy(y, x[i], a.Row(i))
	}
}

// Axpy computes y += alpha x.
func Axpy(y []float64, alpha float64, x []float64) {
	for i, v := range x {
		y[i] += alpha * v
	}
}

// Dot returns xᵀy.
func Dot(x, y []float64) float64 {
	var sum float64
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// ScaleTo computes dst = alpha x.
func ScaleTo(dst []float64, alpha float64, x []float64) {
	for i, v := range x {
		dst[i] = alpha * v
	}
}

// Eliminate does the first n steps of a Cholesky factorisation of h.
func Eliminate(h Matrix, n int) bool {
	for k := range n {
		row := h.Row(k)
		if !(row[k] > 0) {
			return false
		}
		ScaleTo(row[k:], 1/math.Sqrt(row[k]), row[k:])
		for i := k + 1; i < h.Rows; i++ {
			Axpy(h.Row(i)[i:], -row[i], row[i:])
		}
	}
	return true
}

// Mirror sets dst to the symmetric matrix whose upper triangle is src's.
func Mirror(dst, src Matrix) {
	for i := range src.Rows {
		for j, v := range src.Row(i)[i:] {
			dst.Row(i)[i+j], dst.Row(i + j)[i] = v, v
		}
	}
}

// SolveUpper computes x = U⁻¹ x.
func SolveUpper(u Matrix, x []float64) {
	for i := u.Rows - 1; i >= 0; i-- {
		row := u.Row(i)
		x[i] = (x[i] - Dot(row[i+1:], x[i+1:])) / row[i]
	}
}

// SolveUpperT computes x = U⁻ᵀ x.
func SolveUpperT(u Matrix, x []float64) {
	for i := range u.Rows {
		row := u.Row(i)
		x[i] /= row[i]
		Axpy(x[i+1:], -x[i], row[i+1:])
	}
}
