package main

//nolint:revive // Dot imports let avo code read like the assembly it emits.
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// productKernel emits a matrix product. The operands are small enough to stay
// in cache, so nothing is packed: C is cut into panels of up to four rows, and
// each panel into tiles that stay in registers for the whole inner dimension.
//
// A ragged edge needs no masks, whose stores are slow on AMD processors.
// Instead a tile's last vector is moved left until it ends with the tile. The
// lanes that it shares with its neighbour are computed twice, to the same value.
type productKernel struct {
	accumulate func(l lanes, x, y, sum Op)

	c, a                reg.Register // the panel's first entries
	aRows               rowStride
	aDepthStep          reg.Register
	cStride, bStride    reg.Register
	column, tileColumns reg.Register
}

// openProduct begins a product. Its arguments rows, cols and b are updated in place from panel to panel.
func openProduct(name, formula string) productKernel {
	function(name,
		"func(c, a, b *float64, rows, cols, depth, cStride, aRowStep, aDepthStep, bStride int, upper bool)",
		"computes "+formula+". No size may be zero.")
	return productKernel{
		c: arg("c"), a: arg("a"),
		aRows: rowStrideArg("aRowStep"), aDepthStep: strideArg("aDepthStep"),
		cStride: strideArg("cStride"), bStride: strideArg("bStride"),
		column: GP64(),
	}
}

func product(name, formula string, accumulate func(l lanes, x, y, sum Op)) {
	k := openProduct(name, formula)
	k.accumulate, k.tileColumns = accumulate, GP64()
	panels := [...]LabelRef{1: "panel1", 2: "panel2", 3: "panel3", 4: "panel4"}
	done := newLabel("done")

	next := here("next_panel")
	rows := arg("rows")
	// Panels of one or two rows cannot hide the latency of FMA, so the last
	// five, six or nine rows are taken in threes.
	CMPQ(rows, imm(9))
	JGT(panels[4])
	for _, choice := range []struct{ left, take int }{{9, 3}, {6, 3}, {5, 3}, {3, 3}, {2, 2}, {1, 1}} {
		CMPQ(rows, imm(choice.left))
		JEQ(panels[choice.take])
	}
	for height := 4; height >= 1; height-- {
		place(panels[height])
		k.panel(height)
		k.stepDown(height, next, done)
	}
	place(done)
	leave()
}

// stepDown moves to the next panel. In an upper product that one also starts
// further right, on the diagonal.
func (k productKernel) stepDown(height int, next, done LabelRef) {
	SUBQ(imm(height), argInPlace("rows"))
	JEQ(done)
	for left := height; left > 0; left -= 4 {
		k.aRows.skip(k.a, min(left, 4))
	}
	for range height {
		ADDQ(k.cStride, k.c)
	}
	CMPB(argInPlace("upper"), U8(0))
	JEQ(next)
	advance(height*floatBytes, k.c)
	ADDQ(imm(height*floatBytes), argInPlace("b"))
	SUBQ(imm(height), argInPlace("cols"))
	JGT(next)
	JMP(done)
}

// tileShape is a tile of rows x vectors registers.
type tileShape struct {
	rows, vectors int
	lanes         lanes
}

// minColumns is the narrowest tile that needs this shape.
func (s tileShape) minColumns() int { return max((s.vectors-1)*int(s.lanes)+1, int(s.lanes)) }

// tileShapes lists the shapes that cover a panel, widest first.
func tileShapes(rows int) []tileShape {
	widest := 3 // 4 x 3 sums, three vectors of B and one entry of A fill the registers
	if rows == 1 {
		widest = 8
	}
	var shapes []tileShape
	for vectors := widest; vectors >= 1; vectors-- {
		shapes = append(shapes, tileShape{rows, vectors, quad})
	}
	return append(shapes, tileShape{rows, 2, pair}, tileShape{rows, 1, pair}, tileShape{rows, 1, scalar})
}

// panel emits the loop over the tiles of one panel.
func (k productKernel) panel(height int) {
	shapes := tileShapes(height)
	full := shapes[0].vectors * int(quad)
	sized, tileDone := newLabel("panel%d_sized", height), newLabel("panel%d_advance", height)

	XORQ(k.column, k.column)
	next := here("panel%d_tile", height)
	left := arg("cols")
	SUBQ(k.column, left)
	MOVQ(imm(full), k.tileColumns)
	CMPQ(left, imm(full+int(quad)))
	JGT(sized)
	// Leave the last tile two vectors, so that a ragged one has a neighbour.
	MOVQ(imm(full-int(quad)), k.tileColumns)
	CMPQ(left, imm(full))
	CMOVQLE(left, k.tileColumns)
	place(sized)

	for _, shape := range shapes[:len(shapes)-1] {
		narrower := newLabel("panel%d_under%d", height, shape.minColumns())
		CMPQ(k.tileColumns, imm(shape.minColumns()))
		JLT(narrower)
		k.tile(shape)
		JMP(tileDone)
		place(narrower)
	}
	k.tile(shapes[len(shapes)-1])

	place(tileDone)
	ADDQ(k.tileColumns, k.column)
	CMPQ(k.column, argInPlace("cols"))
	JLT(next)
}

// tile emits the update of one tile: load it, sweep the inner dimension, store it.
func (k productKernel) tile(s tileShape) {
	l := s.lanes
	sum := func(i, j int) Op { return l.reg(i*s.vectors + j) }
	vector := func(row reg.Register, j int) Mem {
		if j > 0 && j == s.vectors-1 {
			return at(row).Idx(k.tileColumns, floatBytes).Offset(-l.bytes())
		}
		return at(row).Offset(j * l.bytes())
	}
	eachVectorOfC := func(visit func(memory, register Op)) {
		row := GP64()
		LEAQ(at(k.c).Idx(k.column, floatBytes), row)
		for i := range s.rows {
			if i > 0 {
				ADDQ(k.cStride, row)
			}
			for j := range s.vectors {
				visit(vector(row, j), sum(i, j))
			}
		}
	}

	eachVectorOfC(l.move)

	a, b, depth := clone(k.a), arg("b"), arg("depth")
	LEAQ(at(b).Idx(k.column, floatBytes), b)
	alignLoop()
	loop := here("tile%dx%d", s.rows, s.vectors*int(l))
	fromB := make([]Op, s.vectors)
	for j := range fromB {
		fromB[j] = vector(b, j)
		if s.rows > 1 { // used more than once, so worth a register
			l.move(fromB[j], l.reg(12+j))
			fromB[j] = l.reg(12 + j)
		}
	}
	fromA := l.reg(15)
	for i := range s.rows {
		l.broadcast(k.aRows.row(a, i), fromA)
		for j := range s.vectors {
			k.accumulate(l, fromB[j], fromA, sum(i, j))
		}
	}
	ADDQ(k.aDepthStep, a)
	ADDQ(k.bStride, b)
	DECQ(depth)
	JNE(loop)

	eachVectorOfC(func(memory, register Op) { l.move(register, memory) })
}
