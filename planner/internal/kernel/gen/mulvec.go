package main

//nolint:revive // Dot imports let avo code read like the assembly it emits.
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// mulVec emits y += A x as dot products, four rows at a time.
func mulVec() {
	masks := tailMasks()
	function("mulVecAVX2", "func(y, a, x *float64, rows, cols, yStride, aStride int)", "computes y += A x.")
	const fromX, scratch, xTail, mask = 4, 5, 6, 7 // registers; the sums come first
	y, a, x, rows := arg("y"), arg("a"), arg("x"), arg("rows")
	yStride, aRows := strideArg("yStride"), rowStrideArg("aStride")

	tail := arg("cols")
	whole := clone(tail)
	ANDQ(imm(3), tail)
	SUBQ(tail, whole)
	table := GP64()
	LEAQ(masks, table)
	NEGQ(tail)
	VMOVUPD(at(table).Idx(tail, floatBytes).Offset(quad.bytes()), ymm(mask))
	VMASKMOVPD(at(x).Idx(whole, floatBytes), ymm(mask), ymm(xTail))

	dots := func(height int) {
		for i := range height {
			zero(i)
		}
		pa, px := clone(a), clone(x)
		countDown(clone(whole), int(quad), func() {
			VMOVUPD(at(px), ymm(fromX))
			for i := range height {
				quad.mulAdd(aRows.row(pa, i), ymm(fromX), ymm(i))
			}
			advance(quad.bytes(), pa, px)
		})
		done := newLabel("no_tail")
		TESTQ(tail, tail)
		JEQ(done)
		for i := range height {
			VMASKMOVPD(aRows.row(pa, i), ymm(mask), ymm(scratch))
			quad.mulAdd(ymm(scratch), ymm(xTail), ymm(i))
		}
		place(done)
		aRows.skip(a, height)
	}
	addDots(y, yStride, rows, dots)
}

// wideMulVec is mulVec for AVX-512.
func wideMulVec() {
	function("mulVecAVX512", "func(y, a, x *float64, rows, cols, yStride, aStride int)",
		"computes y += A x for at least one column.")
	const fromX, scratch, xTail = 4, 5, 6 // registers; the sums come first
	y, a, x, rows := arg("y"), arg("a"), arg("x"), arg("rows")
	yStride, aRows := strideArg("yStride"), rowStrideArg("aStride")

	whole := arg("cols")
	setEdge(whole)
	DECQ(whole)
	ANDQ(I8(-int(octet)), whole)
	VMOVUPD_Z(at(x).Idx(whole, floatBytes), edge, zmm(xTail))

	addDots(y, yStride, rows, func(height int) {
		for i := range height {
			zero(i)
		}
		pa, px := clone(a), clone(x)
		countDown(clone(whole), int(octet), func() {
			VMOVUPD(at(px), zmm(fromX))
			for i := range height {
				octet.mulAdd(aRows.row(pa, i), zmm(fromX), zmm(i))
			}
			advance(octet.bytes(), pa, px)
		})
		for i := range height {
			VFMADD231PD(aRows.row(pa, i), zmm(xTail), edge, zmm(i))
			VEXTRACTF64X4(U8(1), zmm(i), ymm(scratch))
			VADDPD(ymm(scratch), ymm(i), ymm(i))
		}
		aRows.skip(a, height)
	})
}

// addDots ends a kernel by adding the dot product of each row to y. For the next
// few rows, dots leaves four partial sums of row i in register i.
func addDots(y, yStride, rows reg.Register, dots func(height int)) {
	const scratch = 5
	addToY := func(sum reg.Register) {
		VADDSD(at(y), sum, xmm(scratch))
		VMOVSD(xmm(scratch), at(y))
		ADDQ(yStride, y)
	}

	countDown(rows, 4, func() {
		dots(4)
		for i := 0; i < 4; i += 2 {
			VHADDPD(ymm(i+1), ymm(i), ymm(i))
			fold(i, scratch)
			addToY(xmm(i))
			VUNPCKHPD(xmm(i), xmm(i), xmm(i))
			addToY(xmm(i))
		}
	})
	countDown(rows, 1, func() {
		dots(1)
		sumLanes(0, scratch)
		addToY(xmm(0))
	})
	leave()
}

// tailMasks is four set lanes and then four clear ones. The vector that starts
// n lanes before the middle selects the first n lanes.
func tailMasks() Mem {
	table := GLOBL("tailMasks", RODATA|NOPTR)
	for i := range int(quad) {
		DATA(i*floatBytes, I64(-1))
	}
	for i := range int(quad) {
		DATA(quad.bytes()+i*floatBytes, I64(0))
	}
	return table
}
