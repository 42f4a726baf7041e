package main

//nolint:revive // Dot imports let avo code read like the assembly it emits.
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// wideKernel is productKernel for AVX-512. With 32 registers a panel has up to
// eight rows, and the last vector of each tile goes through a mask.
type wideKernel struct {
	productKernel
	fromRegister, fromMemory func(...Op) // accumulate with an entry of A
}

const widePanel = 8

func wideProduct(name, formula string, fromRegister, fromMemory func(...Op)) {
	k := wideKernel{openProduct(name, formula), fromRegister, fromMemory}
	done, next := newLabel("done"), here("next_panel")
	// The last two panels share their rows, as a low one cannot hide the latency of FMA.
	height, chosen := arg("rows"), newLabel("chosen")
	CMPQ(height, imm(widePanel))
	JLE(chosen)
	CMPQ(height, imm(widePanel+4))
	JGE(chosen)
	INCQ(height)
	SHRQ(U8(1), height)
	place(chosen)
	for rows := widePanel; rows >= 1; rows-- {
		lower := newLabel("under%d", rows)
		if rows > 1 {
			CMPQ(height, imm(rows))
			JLT(lower)
		}
		k.panel(rows)
		k.stepDown(rows, next, done)
		if rows > 1 {
			place(lower)
		}
	}
	place(done)
	leave()
}

// panel emits the loop over the tiles of one panel.
func (k wideKernel) panel(rows int) {
	widest := [...]int{1: 15, 2: 6, 3: 6, 4: 6, 5: 4, 6: 4, 7: 3, 8: 3}[rows] // vectors that the registers hold
	finished := newLabel("panel%d_done", rows)
	XORQ(k.column, k.column)
	next := here("panel%d_tile", rows)
	left, last := arg("cols"), newLabel("panel%d_last", rows)
	SUBQ(k.column, left)
	CMPQ(left, imm(widest*int(octet)))
	JLE(last)
	whole := func(vectors int) {
		k.tile(rows, vectors, false)
		ADDQ(imm(vectors*int(octet)), k.column)
		JMP(next)
	}
	// A tile of one vector loads more than it multiplies, so the last is left two.
	ample := newLabel("panel%d_ample", rows)
	CMPQ(left, imm((widest+1)*int(octet)))
	JGT(ample)
	whole(widest - 1)
	place(ample)
	whole(widest)

	place(last)
	setEdge(left)
	for vectors := 1; vectors < widest; vectors++ {
		wider := newLabel("panel%d_over%d", rows, vectors*int(octet))
		CMPQ(left, imm(vectors*int(octet)))
		JGT(wider)
		k.tile(rows, vectors, true)
		JMP(finished)
		place(wider)
	}
	k.tile(rows, widest, true)
	place(finished)
}

// tile emits the update of one tile: load it, sweep the inner dimension, store it.
func (k wideKernel) tile(rows, vectors int, ragged bool) {
	fromB, fromA := rows*vectors, zmm(31) // registers; the sums come first
	sum := func(i, j int) Op { return zmm(i*vectors + j) }
	masked := func(j int) bool { return ragged && j == vectors-1 }
	load := func(row reg.Register, j int, to Op) {
		if from := at(row).Offset(j * octet.bytes()); masked(j) {
			VMOVUPD_Z(from, edge, to)
		} else {
			VMOVUPD(from, to)
		}
	}
	eachVectorOfC := func(visit func(row reg.Register, j int, register Op)) {
		row := GP64()
		LEAQ(at(k.c).Idx(k.column, floatBytes), row)
		for i := range rows {
			if i > 0 {
				ADDQ(k.cStride, row)
			}
			for j := range vectors {
				visit(row, j, sum(i, j))
			}
		}
	}

	eachVectorOfC(load)

	a, b, depth := []reg.Register{clone(k.a)}, arg("b"), arg("depth")
	if rows > 4 {
		a = append(a, clone(k.a))
		k.aRows.skip(a[1], 4)
	}
	LEAQ(at(b).Idx(k.column, floatBytes), b)
	alignLoop()
	loop := here("tile%dx%d", rows, vectors*int(octet))
	for j := range vectors {
		load(b, j, zmm(fromB+j))
	}
	for i := range rows {
		entry := k.aRows.row(a[i/4], i%4)
		if vectors == 1 {
			k.fromMemory(entry, zmm(fromB), sum(i, 0))
			continue
		}
		VBROADCASTSD(entry, fromA)
		for j := range vectors {
			k.fromRegister(zmm(fromB+j), fromA, sum(i, j))
		}
	}
	for _, pointer := range a {
		ADDQ(k.aDepthStep, pointer)
	}
	ADDQ(k.bStride, b)
	DECQ(depth)
	JNE(loop)

	eachVectorOfC(func(row reg.Register, j int, register Op) {
		if to := at(row).Offset(j * octet.bytes()); masked(j) {
			VMOVUPD(register, edge, to)
		} else {
			VMOVUPD(register, to)
		}
	})
}
