package main

//nolint:revive // Dot imports let avo code read like the assembly it emits.
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func zeroRows() {
	function("zeroAVX2", "func(dst *float64, rows, cols, stride int)",
		"clears a matrix of at least four columns.")
	dst, stride := arg("dst"), strideArg("stride")
	zero(0)
	eachVectorOfRows(
		func(column reg.Register) { VMOVUPD(ymm(0), at(dst).Idx(column, floatBytes)) },
		func() { ADDQ(stride, dst) },
	)
	leave()
}

func copyRows() {
	function("copyAVX2", "func(dst, src *float64, rows, cols, dstStride, srcStride int)",
		"copies a matrix of at least four columns.")
	dst, dstStride := arg("dst"), strideArg("dstStride")
	src, srcStride := arg("src"), strideArg("srcStride")
	eachVectorOfRows(
		func(column reg.Register) {
			VMOVUPD(at(src).Idx(column, floatBytes), ymm(0))
			VMOVUPD(ymm(0), at(dst).Idx(column, floatBytes))
		},
		func() {
			ADDQ(dstStride, dst)
			ADDQ(srcStride, src)
		},
	)
	leave()
}

// eachVectorOfRows covers the arguments rows x cols with vectors. The last one
// of a row ends with the row, and so may overlap its neighbour.
func eachVectorOfRows(visit func(column reg.Register), nextRow func()) {
	last, column := arg("cols"), GP64()
	SUBQ(imm(int(quad)), last)
	countDown(arg("rows"), 1, func() {
		XORQ(column, column)
		loop := here("vector")
		visit(column)
		ADDQ(imm(int(quad)), column)
		CMPQ(column, last)
		JLT(loop)
		visit(last)
		nextRow()
	})
}

// mirror emits the symmetric copy in blocks of 4 x 4.
func mirror() {
	function("mirrorAVX2", "func(dst, src *float64, n, dstStride, srcStride int)",
		"is Mirror for an order n that is a multiple of four.")
	const block, transposed, scratch = 0, 4, 8 // four registers each
	dst, dstRows := arg("dst"), rowStrideArg("dstStride")
	src, srcRows := arg("src"), rowStrideArg("srcStride")
	load := func(from reg.Register) {
		for i := range 4 {
			VMOVUPD(srcRows.row(from, i), ymm(block+i))
		}
		transpose(block, transposed, scratch)
	}
	store := func(first int, to reg.Register) {
		for i := range 4 {
			VMOVUPD(ymm(first+i), dstRows.row(to, i))
		}
	}

	n := arg("n")
	countDown(n, 4, func() {
		load(src)
		for i := 1; i < 4; i++ {
			belowDiagonal := U8(1<<i - 1)
			VBLENDPD(belowDiagonal, ymm(transposed+i), ymm(block+i), ymm(block+i))
		}
		store(block, dst)

		from, right, down, left := clone(src), clone(dst), clone(dst), clone(n)
		SUBQ(imm(4), left)
		countDown(left, 4, func() {
			advance(quad.bytes(), from, right)
			dstRows.skip(down, 4)
			load(from)
			store(block, right)
			store(transposed, down)
		})

		srcRows.skip(src, 4)
		dstRows.skip(dst, 4)
		advance(quad.bytes(), src, dst)
	})
	leave()
}

// transpose writes the transpose of the four registers from src to those from dst.
func transpose(src, dst, scratch int) {
	for i := 0; i < 4; i += 2 {
		VUNPCKLPD(ymm(src+i+1), ymm(src+i), ymm(scratch+i))
		VUNPCKHPD(ymm(src+i+1), ymm(src+i), ymm(scratch+i+1))
	}
	const lowHalves, highHalves = U8(0x20), U8(0x31)
	for i := range 2 {
		VPERM2F128(lowHalves, ymm(scratch+i+2), ymm(scratch+i), ymm(dst+i))
		VPERM2F128(highHalves, ymm(scratch+i+2), ymm(scratch+i), ymm(dst+i+2))
	}
}
