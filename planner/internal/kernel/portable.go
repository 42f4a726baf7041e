package kernel

import "math"

// These are the plain Go twins of the assembly. Slices are cut to one length
// before each inner loop so that the compiler drops its bounds checks.

// product is the operands of C ± A B, where A's entry (i, k) is a[i*aRowStep+k*aDepthStep].
type product struct {
	c, a, b              []float64
	rows, cols, depth    int // C is rows x cols; depth is the inner size
	cStride, bStride     int
	aRowStep, aDepthStep int
}

func multiplyGo(c, a, b *Matrix, f form) {
	if c.Rows == 0 || c.Cols == 0 || b.Rows == 0 {
		return
	}
	p := &product{c: c.Data, a: a.Data, b: b.Data, rows: c.Rows, cols: c.Cols, depth: b.Rows, cStride: c.Stride, bStride: b.Stride}
	p.aRowStep, p.aDepthStep = f.steps(a)
	sign := 1.0
	if f&subtract != 0 {
		sign = -1
	}
	for i := 0; i < p.rows; i += 2 {
		first := 0
		if f&upper != 0 {
			first = min(i, p.cols)
		}
		if i+1 < p.rows {
			multiplyTwoRowsGo(p, i, first, sign)
		} else {
			multiplyRowGo(p, i, first, 0, sign)
		}
	}
}

// multiplyTwoRowsGo updates rows i and i+1 of C from column first on. Taking
// four rows of B at a time makes it eight multiplications for six loads.
func multiplyTwoRowsGo(p *product, i, first int, sign float64) {
	n, step := p.cols-first, p.aDepthStep
	c0, c1 := p.c[i*p.cStride+first:][:n], p.c[(i+1)*p.cStride+first:][:n]
	k := 0
	for ; k+4 <= p.depth; k += 4 {
		a := p.a[i*p.aRowStep+k*step:]
		s0, s1, s2, s3 := sign*a[0], sign*a[step], sign*a[2*step], sign*a[3*step]
		a = a[p.aRowStep:]
		t0, t1, t2, t3 := sign*a[0], sign*a[step], sign*a[2*step], sign*a[3*step]
		b := p.b[k*p.bStride+first:]
		b0, b1, b2, b3 := b[:n], b[p.bStride:][:n], b[2*p.bStride:][:n], b[3*p.bStride:][:n]
		for j := range c0 {
			v0, v1, v2, v3 := b0[j], b1[j], b2[j], b3[j]
			c0[j] = c0[j] + s0*v0 + s1*v1 + s2*v2 + s3*v3
			c1[j] = c1[j] + t0*v0 + t1*v1 + t2*v2 + t3*v3
		}
	}
	multiplyRowGo(p, i, first, k, sign)
	multiplyRowGo(p, i+1, first, k, sign)
}

// multiplyRowGo updates row i of C from column first on, with rows k and later of B.
func multiplyRowGo(p *product, i, first, k int, sign float64) {
	c := p.c[i*p.cStride+first:]
	for ; k < p.depth; k++ {
		axpyGo(c, sign*p.a[i*p.aRowStep+k*p.aDepthStep], p.b[k*p.bStride:][first:p.cols])
	}
}

// mulVecGo computes y += A x, where A is rows x len(x) and x is not empty.
func mulVecGo(y []float64, yStride int, a []float64, rows, aStride int, x []float64) {
	for i := range rows {
		y[i*yStride] += dotGo(x, a[i*aStride:])
	}
}

// factorPanelGo does one Cholesky step for each row of a rows x cols panel that
// starts on the diagonal, and reports whether all pivots were positive and finite.
func factorPanelGo(h []float64, rows, cols, stride int) bool {
	for k := range rows {
		row := h[k*stride:][:cols]
		if pivot := row[k]; pivot <= 0 || math.IsNaN(pivot) || math.IsInf(pivot, 1) {
			return false
		}
		scaleGo(row[k:], 1/math.Sqrt(row[k]), row[k:])
		for i := k + 1; i < rows; i++ {
			axpyGo(h[i*stride+i:], -row[i], row[i:])
		}
	}
	return true
}

// mirrorGo is Mirror for the rows and columns from first on.
func mirrorGo(dst, src *Matrix, first int) {
	to, toStride := dst.Data, dst.Stride
	from, fromStride := src.Data, src.Stride
	for j := first; j < src.Rows; j++ {
		row := to[j*toStride:][:j+1]
		for i := range row {
			v := from[i*fromStride+j]
			row[i], to[i*toStride+j] = v, v
		}
	}
}

func zeroGo(m *Matrix) {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

func copyGo(dst, src *Matrix) {
	for i := range dst.Rows {
		copy(dst.Row(i), src.Row(i))
	}
}

func axpyGo(y []float64, alpha float64, x []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += alpha * v
	}
}

func scaleGo(dst []float64, alpha float64, x []float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = alpha * v
	}
}

func dotGo(x, y []float64) float64 {
	y = y[:len(x)]
	var even, odd float64 // two sums halve the wait on additions
	for i := 1; i < len(x); i += 2 {
		even += x[i-1] * y[i-1]
		odd += x[i] * y[i]
	}
	if last := len(x) - 1; len(x)%2 == 1 {
		even += x[last] * y[last]
	}
	return even + odd
}
