//go:build !amd64 || purego

package kernel

func available() instructions { return portable }

func multiply(c, a, b *Matrix, f form) { multiplyGo(c, a, b, f) }

func mulVec(y []float64, yStride int, a []float64, rows, aStride int, x []float64) {
	mulVecGo(y, yStride, a, rows, aStride, x)
}

func factorPanel(h []float64, rows, cols, stride int) bool {
	return factorPanelGo(h, rows, cols, stride)
}

func mirror(dst, src *Matrix)                         { mirrorGo(dst, src, 0) }
func zero(m *Matrix)                                  { zeroGo(m) }
func copyMatrix(dst, src *Matrix)                     { copyGo(dst, src) }
func axpy(y []float64, alpha float64, x []float64)    { axpyGo(y, alpha, x) }
func scale(dst []float64, alpha float64, x []float64) { scaleGo(dst, alpha, x) }
func dot(x, y []float64) float64                      { return dotGo(x, y) }
