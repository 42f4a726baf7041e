package main

import . "github.com/mmcloughlin/avo/build" //nolint:revive // Dot imports let avo code read like the assembly it emits.

// tallProduct emits C += A B for a B that fits in registers, one for each of
// its rows, so that the rows of A and C only stream by. It needs AVX-512.
func tallProduct(name string, l lanes) {
	function(name, "func(c, a, b *float64, rows, cols, depth, cStride, aStride, bStride int)",
		"computes C += A B for one vector of columns and a depth of one to eight.")
	const sum = 8 // the register after B's
	c, a, b, rows, depth := arg("c"), arg("a"), arg("b"), arg("rows"), arg("depth")
	cStride, aStride, bStride := strideArg("cStride"), strideArg("aStride"), strideArg("bStride")
	setEdge(arg("cols"))
	for loaded := 1; loaded <= sum; loaded++ {
		VMOVUPD_Z(at(b), edge, l.reg(loaded-1))
		ADDQ(bStride, b)
		deeper := newLabel("over%d", loaded)
		if loaded < sum {
			CMPQ(depth, imm(loaded))
			JGT(deeper)
		}
		alignLoop()
		loop := here("depth%d", loaded)
		VMOVUPD_Z(at(c), edge, l.reg(sum))
		for k := range loaded {
			VFMADD231PD_BCST(at(a).Offset(k*floatBytes), l.reg(k), l.reg(sum))
		}
		VMOVUPD(l.reg(sum), edge, at(c))
		ADDQ(aStride, a)
		ADDQ(cStride, c)
		DECQ(rows)
		JNE(loop)
		leave()
		if loaded < sum {
			place(deeper)
		}
	}
}
