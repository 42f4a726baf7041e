package main

//nolint:revive // Dot imports let avo code read like the assembly it emits.
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lanes is the number of float64s that an instruction works on. Its methods
// let one description of a loop serve both the body and the narrow edge.
type lanes int

const (
	scalar lanes = 1
	pair   lanes = 2
	quad   lanes = 4
)

const floatBytes = 8

// Vector registers are numbered by hand, as avo's allocator would move on to
// the AVX-512 ones, without a word, if a kernel needed more than sixteen.
var vectorRegisters = [...]reg.VecPhysical{
	reg.Y0, reg.Y1, reg.Y2, reg.Y3, reg.Y4, reg.Y5, reg.Y6, reg.Y7,
	reg.Y8, reg.Y9, reg.Y10, reg.Y11, reg.Y12, reg.Y13, reg.Y14, reg.Y15,
}

func xmm(i int) reg.Register { return vectorRegisters[i].AsX() }
func ymm(i int) reg.Register { return vectorRegisters[i] }

func (l lanes) bytes() int { return int(l) * floatBytes }

func (l lanes) reg(i int) reg.Register {
	if l == quad {
		return ymm(i)
	}
	return xmm(i)
}

func (l lanes) pick(single, packed func(...Op)) func(...Op) {
	if l == scalar {
		return single
	}
	return packed
}

func (l lanes) move(src, dst Op)    { l.pick(VMOVSD, VMOVUPD)(src, dst) }
func (l lanes) mul(x, y, dst Op)    { l.pick(VMULSD, VMULPD)(x, y, dst) }
func (l lanes) mulAdd(x, y, sum Op) { l.pick(VFMADD231SD, VFMADD231PD)(x, y, sum) }
func (l lanes) mulSub(x, y, sum Op) { l.pick(VFNMADD231SD, VFNMADD231PD)(x, y, sum) }

func (l lanes) broadcast(src Mem, dst Op) {
	switch l {
	case scalar:
		VMOVSD(src, dst)
	case pair:
		VMOVDDUP(src, dst)
	case quad:
		VBROADCASTSD(src, dst)
	}
}

// zero clears vector register i.
func zero(i int) { VXORPD(xmm(i), xmm(i), xmm(i)) }

// fold adds the upper half of vector register i to its lower half.
func fold(i, scratch int) {
	VEXTRACTF128(U8(1), ymm(i), xmm(scratch))
	VADDPD(xmm(scratch), xmm(i), xmm(i))
}

// sumLanes leaves the sum of the lanes of vector register i in its first lane.
func sumLanes(i, scratch int) {
	fold(i, scratch)
	VUNPCKHPD(xmm(i), xmm(i), xmm(scratch))
	VADDSD(xmm(scratch), xmm(i), xmm(i))
}
