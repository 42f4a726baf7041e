package kernel

// panelRows is the height of the product kernel's tiles, and the most that
// factorPanel takes.
const panelRows = 4

// Eliminate does the first n steps of a Cholesky factorisation of the symmetric
// matrix h, given by its upper triangle. With h = [A B; Bᵀ C] and A = UᵀU of
// order n, the first n rows become [U, U⁻ᵀB] and the upper triangle of C becomes
// C - BᵀA⁻¹B. Entries below the diagonal are scratch: they affect nothing and
// may be overwritten. Columns beyond the square, if any, are part of B and C.
//
// It reports false, and leaves h partly factored, if A is not positive definite
// or not finite.
func Eliminate(h Matrix, n int) bool {
	require(h.is(h.Rows, h.Cols) && 0 <= n && n <= h.Rows && h.Rows <= h.Cols)
	// Each row is updated once, by all the rows above it together, so that
	// nearly all the work is in deep products.
	for first := 0; first < n; first += panelRows {
		rows := min(panelRows, n-first)
		subtractFactored(&h, first, rows)
		if !factorPanel(h.Data[first*h.Stride+first:], rows, h.Cols-first, h.Stride) {
			return false
		}
	}
	subtractFactored(&h, n, h.Rows-n)
	return true
}

// subtractFactored updates the rows that follow the first done rows of h, which
// are already factored.
func subtractFactored(h *Matrix, done, rows int) {
	if done == 0 || rows == 0 {
		return
	}
	above := Matrix{done, h.Cols - done, h.Stride, h.Data[done:]}
	multiply(&Matrix{rows, above.Cols, h.Stride, above.Data[done*h.Stride:]}, &above, &above, transposed|upper|subtract)
}
