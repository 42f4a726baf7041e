package kernel

// form says how a product differs from C += A B.
type form uint8

const (
	plain      form = 0
	transposed form = 1 << iota // Aᵀ takes the place of A
	upper                       // entries below C's diagonal are scratch
	subtract
)

// steps returns how far apart the entries of A are, from one row of C to the
// next and along the inner dimension. So one kernel serves A and its transpose.
func (f form) steps(a *Matrix) (row, depth int) {
	if f&transposed != 0 {
		return 1, a.Stride
	}
	return a.Stride, 1
}

// MulAdd computes C += A B.
func MulAdd(c, a, b Matrix) { mulAdd(&c, &a, &b) }

func mulAdd(c, a, b *Matrix) {
	require(c.is(a.Rows, b.Cols) && a.is(c.Rows, b.Rows) && b.is(a.Cols, c.Cols))
	if c.Cols == 1 && c.Rows > 0 && a.Cols >= minGather {
		mulColumnAdd(c, a, b)
		return
	}
	multiply(c, a, b, plain)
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
func MulTAdd(c, a, b Matrix) { mulTAdd(&c, &a, &b, transposed) }

// MulTAddUpper computes C += Aᵀ B for the entries on and above the diagonal. C
// need not be square. Each entry below the diagonal may or may not be updated.
func MulTAddUpper(c, a, b Matrix) { mulTAdd(&c, &a, &b, transposed|upper) }

func mulTAdd(c, a, b *Matrix, f form) {
	require(c.is(a.Cols, b.Cols) && a.is(b.Rows, c.Rows) && b.is(a.Rows, c.Cols))
	multiply(c, a, b, f)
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
	multiply(&Matrix{1, a.Cols, 0, y}, &Matrix{1, a.Rows, 0, x}, &a, plain) // as rows: yᵀ += xᵀ A
}
