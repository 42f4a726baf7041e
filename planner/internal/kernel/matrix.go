package kernel

// Matrix is a row-major view: entry (i, j) is Data[i*Stride+j]. Any size,
// stride and alignment will do.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// NewMatrix returns a zeroed matrix. Its stride is padded to a multiple of
// eight, so that whole vectors of a row do not straddle cache lines.
func NewMatrix(rows, cols int) Matrix {
	stride := (cols + 7) &^ 7
	return Matrix{rows, cols, stride, make([]float64, rows*stride)}
}

// View returns the rows x cols block of m that starts at (row, col). It shares
// m's storage.
func (m Matrix) View(row, col, rows, cols int) Matrix {
	// An empty block at the far edge may start beyond the storage.
	start := min(row*m.Stride+col, len(m.Data))
	return Matrix{rows, cols, m.Stride, m.Data[start:]}
}

// Row returns row i of m. It shares m's storage.
func (m Matrix) Row(i int) []float64 {
	if m.Cols == 0 {
		return nil
	}
	return m.Data[i*m.Stride:][:m.Cols]
}

// Zero sets every entry of m to zero.
func (m Matrix) Zero() {
	require(m.is(m.Rows, m.Cols))
	zero(&m)
}

// CopyFrom copies src, which has the same shape, into m.
func (m Matrix) CopyFrom(src Matrix) {
	require(m.is(src.Rows, src.Cols) && src.is(m.Rows, m.Cols))
	copyMatrix(&m, &src)
}

// Mirror sets dst to the symmetric matrix whose upper triangle is src's. The
// two may be the same matrix.
func Mirror(dst, src Matrix) {
	n := src.Rows
	require(dst.is(n, n) && src.is(n, n))
	mirror(&dst, &src)
}

// is reports whether m is rows x cols and lies within its storage. The assembly
// relies on this in place of bounds checks.
//
// Internal code takes matrices by pointer: copying six words at every level
// costs as much as a small product.
func (m *Matrix) is(rows, cols int) bool {
	return m.Rows == rows && m.Cols == cols && rows|cols|m.Stride >= 0 &&
		((rows-1)*m.Stride+cols <= len(m.Data) || rows == 0 || cols == 0)
}

func require(operandsFit bool) {
	if !operandsFit {
		panic("kernel: operands do not fit each other or their storage")
	}
}
