package main

//nolint:revive // Dot imports let avo code read like the assembly it emits.
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// factorPanel emits the Cholesky steps within a panel of one to four rows.
func factorPanel(name string, widest lanes, one Mem) {
	function(name, "func(h *float64, rows, cols, stride int) bool",
		"is factorPanelGo for one to four rows.")
	h, rows, cols, stride := arg("h"), arg("rows"), arg("cols"), rowStrideArg("stride")
	result := func(ok uint8) {
		flag := GP8()
		MOVB(U8(ok), flag)
		Store(flag, ReturnIndex(0))
		leave()
	}

	indefinite := newLabel("indefinite")
	for height := 4; height >= 1; height-- {
		shorter := newLabel("under%d", height)
		if height > 1 {
			CMPQ(rows, imm(height))
			JLT(shorter)
		}
		p := choleskyPanel{h, stride, height, widest}
		p.factorCorner(one, indefinite)
		p.sweep(cols)
		result(1)
		if height > 1 {
			place(shorter)
		}
	}
	place(indefinite)
	result(0)
}

type choleskyPanel struct {
	h      reg.Register
	stride rowStride
	height int
	widest lanes
}

// corner numbers the register of entry (i, j), i <= j, of the panel's leading
// square. Registers 0 to 3 are left for working on.
func corner(i, j int) int { return 4 + j*(j+1)/2 + i }

// factorCorner factors the leading square as L D Lᵀ in registers, which keeps
// the square roots out of the chain from one pivot to the next. It leaves
// 1/sqrt(D) on the corner's diagonal and Lᵀ above it, broadcast to all lanes.
func (p choleskyPanel) factorCorner(one Mem, indefinite LabelRef) {
	entry := func(i, j int) Op { return xmm(corner(i, j)) }
	nought, unit, multiplier := xmm(0), xmm(1), xmm(2)
	zero(0)
	VMOVSD(one, unit)
	for i := range p.height {
		for j := i; j < p.height; j++ {
			VMOVSD(p.stride.row(p.h, i).Offset(j*floatBytes), entry(i, j))
		}
	}
	requirePositive := func(x Op) {
		VUCOMISD(nought, x)
		JLS(indefinite) // taken for NaN too
	}
	for k := range p.height {
		pivot := entry(k, k)
		requirePositive(pivot)
		for i := k + 1; i < p.height; i++ {
			VDIVSD(pivot, entry(k, i), multiplier)
			for j := i; j < p.height; j++ {
				scalar.mulSub(entry(k, j), multiplier, entry(i, j))
			}
			VBROADCASTSD(multiplier, p.widest.reg(corner(k, i)))
		}
		VSQRTSD(pivot, pivot, pivot)
		VDIVSD(pivot, unit, pivot)
		requirePositive(pivot) // zero if the pivot was infinite
		VBROADCASTSD(pivot, p.widest.reg(corner(k, k)))
	}
}

// sweep applies the corner's row operations to every column, its own included.
func (p choleskyPanel) sweep(cols reg.Register) {
	for l := p.widest; l >= scalar; l /= 2 {
		countDown(cols, int(l), func() {
			for i := range p.height {
				l.move(p.stride.row(p.h, i), l.reg(i))
				for k := range i {
					l.mulSub(l.reg(k), l.reg(corner(k, i)), l.reg(i))
				}
			}
			for i := range p.height {
				l.mul(l.reg(corner(i, i)), l.reg(i), l.reg(i))
				l.move(l.reg(i), p.stride.row(p.h, i))
			}
			advance(l.bytes(), p.h)
		})
	}
}
