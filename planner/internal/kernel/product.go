package kernel

// product describes C ± A B. Giving A a step in each direction lets one kernel
// serve both A and its transpose.
type product struct {
	c, a, b              []float64
	rows, cols, depth    int // C is rows x cols; depth is the inner size
	cStride, bStride     int
	aRowStep, aDepthStep int  // A's entry (i, k) is a[i*aRowStep+k*aDepthStep]
	upper                bool // entries below C's diagonal are scratch
	subtract             bool
}

// MulAdd computes C += A B.
func MulAdd(c, a, b Matrix) {
	require(c.is(a.Rows, b.Cols) && a.is(c.Rows, b.Rows) && b.is(a.Cols, c.Cols))
	if c.Cols == 1 && c.Rows > 0 && a.Cols >= minGather {
		mulColumnAdd(&c, &a, &b)
		return
	}
	multiply(&product{
		c: c.Data, a: a.Data, b: b.Data,
		rows: c.Rows, cols: c.Cols, depth: b.Rows,
		cStride: c.Stride, bStride: b.Stride,
		aRowStep: a.Stride, aDepthStep: 1,
	})
}

// minGather is the inner size from which mulColumnAdd pays for its copy.
const minGather = 12

// mulColumnAdd is MulAdd for a single column, where the tiled product would use
// one lane in four. It gathers the column so that it can be read in vectors.
func mulColumnAdd(c, a, b *Matrix) {
	var buffer [96]float64
	for first := 0; first < b.Rows; first += len(buffer) {
		x := buffer[:min(len(buffer), b.Rows-first)]
		for k := range x {
			x[k] = b.Data[(first+k)*b.Stride]
		}
		mulVec(c.Data, c.Stride, a.Data[first:], a.Rows, a.Stride, x)
	}
}

// MulTAdd computes C += Aᵀ B.
func MulTAdd(c, a, b Matrix) { mulTAdd(&c, &a, &b, false) }

// MulTAddUpper computes C += Aᵀ B for the entries on and above the diagonal. C
// need not be square. Each entry below the diagonal may or may not be updated.
func MulTAddUpper(c, a, b Matrix) { mulTAdd(&c, &a, &b, true) }

func mulTAdd(c, a, b *Matrix, upper bool) {
	require(c.is(a.Cols, b.Cols) && a.is(b.Rows, c.Rows) && b.is(a.Rows, c.Cols))
	multiply(&product{
		c: c.Data, a: a.Data, b: b.Data,
		rows: c.Rows, cols: c.Cols, depth: b.Rows,
		cStride: c.Stride, bStride: b.Stride,
		aRowStep: 1, aDepthStep: a.Stride,
		upper: upper,
	})
}

// MulVecAdd computes y += A x.
func MulVecAdd(y []float64, a Matrix, x []float64) {
	require(a.is(a.Rows, a.Cols) && len(y) >= a.Rows && len(x) >= a.Cols)
	if a.Cols > 0 {
		mulVec(y, 1, a.Data, a.Rows, a.Stride, x[:a.Cols])
	}
}

// MulTVecAdd computes y += Aᵀ x.
func MulTVecAdd(y []float64, a Matrix, x []float64) {
	require(a.is(a.Rows, a.Cols) && len(y) >= a.Cols && len(x) >= a.Rows)
	multiply(&product{ // as rows: yᵀ += xᵀ A
		c: y, a: x, b: a.Data,
		rows: 1, cols: a.Cols, depth: a.Rows,
		bStride: a.Stride, aDepthStep: 1,
	})
}

func (p *product) empty() bool { return p.rows == 0 || p.cols == 0 || p.depth == 0 }
