//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

func available() instructions {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return portable
	case !cpu.X86.HasAVX512F || !cpu.X86.HasBMI2:
		return avx2
	}
	return avx512
}

// vectorLanes is the number of float64s in an AVX2 register.
const vectorLanes = 4

// start is &x[0], also for an empty slice.
func start(x []float64) *float64 { return unsafe.SliceData(x) }

func multiply(p *product) {
	switch {
	case inUse == portable:
		multiplyGo(p)
	case p.empty():
	case inUse == avx512 && p.cols > vectorLanes && p.subtract:
		productSubAVX512(start(p.c), start(p.a), start(p.b), p.rows, p.cols, p.depth,
			p.cStride, p.aRowStep, p.aDepthStep, p.bStride, p.upper)
	case inUse == avx512 && p.cols > vectorLanes:
		productAddAVX512(start(p.c), start(p.a), start(p.b), p.rows, p.cols, p.depth,
			p.cStride, p.aRowStep, p.aDepthStep, p.bStride, p.upper)
	case p.subtract:
		productSubAVX2(start(p.c), start(p.a), start(p.b), p.rows, p.cols, p.depth,
			p.cStride, p.aRowStep, p.aDepthStep, p.bStride, p.upper)
	default:
		productAddAVX2(start(p.c), start(p.a), start(p.b), p.rows, p.cols, p.depth,
			p.cStride, p.aRowStep, p.aDepthStep, p.bStride, p.upper)
	}
}

func mulVec(y []float64, yStride int, a []float64, rows, aStride int, x []float64) {
	switch {
	case inUse == avx512 && len(x) > 2*vectorLanes:
		mulVecAVX512(start(y), start(a), start(x), rows, len(x), yStride, aStride)
	case inUse >= avx2:
		mulVecAVX2(start(y), start(a), start(x), rows, len(x), yStride, aStride)
	default:
		mulVecGo(y, yStride, a, rows, aStride, x)
	}
}

func factorPanel(h []float64, rows, cols, stride int) bool {
	switch inUse {
	case avx512:
		return factorPanelAVX512(start(h), rows, cols, stride)
	case avx2:
		return factorPanelAVX2(start(h), rows, cols, stride)
	}
	return factorPanelGo(h, rows, cols, stride)
}

func mirror(dst, src *Matrix) {
	done := 0
	if inUse >= avx2 {
		done = src.Rows - src.Rows%vectorLanes
		mirrorAVX2(start(dst.Data), start(src.Data), done, dst.Stride, src.Stride)
	}
	mirrorGo(dst, src, done)
}

func zero(m *Matrix) {
	if inUse >= avx2 && m.Cols >= vectorLanes {
		zeroAVX2(start(m.Data), m.Rows, m.Cols, m.Stride)
	} else {
		zeroGo(m)
	}
}

func copyMatrix(dst, src *Matrix) {
	if inUse >= avx2 && dst.Cols >= vectorLanes {
		copyAVX2(start(dst.Data), start(src.Data), dst.Rows, dst.Cols, dst.Stride, src.Stride)
	} else {
		copyGo(dst, src)
	}
}

func axpy(y []float64, alpha float64, x []float64) {
	if inUse >= avx2 {
		axpyAVX2(start(y), start(x), len(x), alpha)
	} else {
		axpyGo(y, alpha, x)
	}
}

func scale(dst []float64, alpha float64, x []float64) {
	if inUse >= avx2 {
		scaleAVX2(start(dst), start(x), len(x), alpha)
	} else {
		scaleGo(dst, alpha, x)
	}
}

func dot(x, y []float64) float64 {
	if inUse >= avx2 {
		return dotAVX2(start(x), start(y), len(x))
	}
	return dotGo(x, y)
}
