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
	case !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512VL || !cpu.X86.HasBMI2:
		return avx2
	}
	return avx512
}

// vectorLanes is the number of float64s in an AVX2 register.
const vectorLanes = 4

// start is &x[0], also for an empty slice.
func start(x []float64) *float64 { return unsafe.SliceData(x) }

func multiply(c, a, b *Matrix, f form) {
	pc, pa, pb := start(c.Data), start(a.Data), start(b.Data)
	rows, cols, depth := c.Rows, c.Cols, b.Rows
	aRowStep, aDepthStep := f.steps(a)
	wide, tall := inUse == avx512 && cols > vectorLanes, inUse == avx512 && f == plain && cols <= 8 && depth <= 8
	switch {
	case inUse == portable:
		multiplyGo(c, a, b, f)
	case rows == 0 || cols == 0 || depth == 0:
	case tall && wide:
		tallOctetAVX512(pc, pa, pb, rows, cols, depth, c.Stride, a.Stride, b.Stride)
	case tall:
		tallQuadAVX512(pc, pa, pb, rows, cols, depth, c.Stride, a.Stride, b.Stride)
	case wide && f&subtract != 0:
		productSubAVX512(pc, pa, pb, rows, cols, depth, c.Stride, aRowStep, aDepthStep, b.Stride, f&upper != 0)
	case wide:
		productAddAVX512(pc, pa, pb, rows, cols, depth, c.Stride, aRowStep, aDepthStep, b.Stride, f&upper != 0)
	case f&subtract != 0:
		productSubAVX2(pc, pa, pb, rows, cols, depth, c.Stride, aRowStep, aDepthStep, b.Stride, f&upper != 0)
	default:
		productAddAVX2(pc, pa, pb, rows, cols, depth, c.Stride, aRowStep, aDepthStep, b.Stride, f&upper != 0)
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
	default:
		return factorPanelGo(h, rows, cols, stride)
	}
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
