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
	octet  lanes = 8 // AVX-512
)

const floatBytes = 8

// Vector registers are numbered by hand, as avo's allocator would move on to
// the AVX-512 ones, without a word, if a kernel needed more than sixteen.
var vectorRegisters = [...]reg.VecPhysical{
	reg.Z0, reg.Z1, reg.Z2, reg.Z3, reg.Z4, reg.Z5, reg.Z6, reg.Z7,
	reg.Z8, reg.Z9, reg.Z10, reg.Z11, reg.Z12, reg.Z13, reg.Z14, reg.Z15,
	reg.Z16, reg.Z17, reg.Z18, reg.Z19, reg.Z20, reg.Z21, reg.Z22, reg.Z23,
	reg.Z24, reg.Z25, reg.Z26, reg.Z27, reg.Z28, reg.Z29, reg.Z30, reg.Z31,
}

func xmm(i int) reg.Register { return vectorRegisters[:16][i].AsX() }
func ymm(i int) reg.Register { return vectorRegisters[:16][i].AsY() }
func zmm(i int) reg.Register { return vectorRegisters[i] }

func (l lanes) bytes() int { return int(l) * floatBytes }

func (l lanes) reg(i int) reg.Register {
	switch l {
	case octet:
		return zmm(i)
	case quad:
		return ymm(i)
	default:
		return xmm(i)
	}
}

// edge is the AVX-512 mask of the lanes that a ragged vector has. The others are never touched.
var edge = reg.K1

// setEdge selects the lanes of the last vector of count elements. Count is at least one.
func setEdge(count reg.Register) {
	last, bits := GP64(), GP64()
	LEAQ(at(count).Offset(-1), last)
	ANDQ(imm(int(octet)-1), last)
	MOVQ(imm(2), bits)
	SHLXQ(last, bits, bits)
	DECQ(bits)
	KMOVW(bits.As32(), edge)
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
	case quad, octet:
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
