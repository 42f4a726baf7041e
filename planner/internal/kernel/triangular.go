package kernel

// SolveUpper computes x = U⁻¹ x, reading only the upper triangle of square u.
//
// It goes through U in panels of four rows. A panel's small triangle is solved
// in scalars, and the rest of it is a matrix-vector product. It multiplies by
// reciprocals because those do not wait for the previous unknown.
func SolveUpper(u Matrix, x []float64) {
	n := u.Rows
	require(u.is(n, n) && len(x) >= n)
	x = x[:n]
	whole := n - n%panelRows
	for i := n - 1; i >= whole; i-- {
		row := u.Data[i*u.Stride:][:n]
		x[i] = (x[i] - dotGo(row[i+1:], x[i+1:])) / row[i]
	}
	for i := whole - panelRows; i >= 0; i -= panelRows {
		var known [panelRows]float64
		if end := i + panelRows; end < n {
			mulVec(known[:], 1, u.Data[i*u.Stride+end:], panelRows, u.Stride, x[end:])
		}
		u0, u1, u2, u3 := u.diagonalBlock(i)
		v := (*[panelRows]float64)(x[i:])
		v[3] = (v[3] - known[3]) * (1 / u3[3])
		v[2] = (v[2] - known[2] - u2[3]*v[3]) * (1 / u2[2])
		v[1] = (v[1] - known[1] - u1[3]*v[3] - u1[2]*v[2]) * (1 / u1[1])
		v[0] = (v[0] - known[0] - u0[3]*v[3] - u0[2]*v[2] - u0[1]*v[1]) * (1 / u0[0])
	}
}

// diagonalBlock returns the rows of the 4 x 4 block that starts at (i, i).
func (m *Matrix) diagonalBlock(i int) (r0, r1, r2, r3 *[4]float64) {
	d, s := m.Data[i*m.Stride+i:], m.Stride
	return (*[4]float64)(d), (*[4]float64)(d[s:]), (*[4]float64)(d[2*s:]), (*[4]float64)(d[3*s:])
}

// SolveUpperT computes x = U⁻ᵀ x, reading only the upper triangle of square u.
func SolveUpperT(u Matrix, x []float64) {
	n := u.Rows
	require(u.is(n, n) && len(x) >= n)
	for i := range n {
		row := u.Data[i*u.Stride:][:n]
		x[i] /= row[i]
		axpyGo(x[i+1:n], -x[i], row[i+1:])
	}
}
