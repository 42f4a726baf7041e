package main

//nolint:revive // Dot imports let avo code read like the assembly it emits.
import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// function opens a kernel. Its pointers do not escape, so that callers may
// pass stack memory.
func function(name, signature, doc string) {
	TEXT(name, NOSPLIT, signature)
	Doc(name + " " + doc)
	Pragma("noescape")
	labelUses = map[string]int{}
}

// leave returns, sparing Go's SSE code the penalty of dirty upper halves.
func leave() {
	VZEROUPPER()
	RET()
}

// labelUses counts the labels of the open function by name.
var labelUses map[string]int

// newLabel returns a label that is unique in the open function.
func newLabel(format string, args ...any) LabelRef {
	name := fmt.Sprintf(format, args...)
	labelUses[name]++
	if n := labelUses[name]; n > 1 {
		name = fmt.Sprintf("%s_%d", name, n)
	}
	return LabelRef(name)
}

func place(label LabelRef) { Label(string(label)) }

// here places a new label at the next instruction.
func here(format string, args ...any) LabelRef {
	label := newLabel(format, args...)
	place(label)
	return label
}

// alignLoop keeps the speed of a hot loop independent of the code before it.
func alignLoop() {
	Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []Op{U8(32)}})
}

// countDown emits: for ; count >= step; count -= step { body }.
func countDown(count reg.Register, step int, body func()) {
	done := newLabel("by%d_done", step)
	CMPQ(count, imm(step))
	JLT(done)
	loop := here("by%d", step)
	body()
	SUBQ(imm(step), count)
	CMPQ(count, imm(step))
	JGE(loop)
	place(done)
}

func imm(n int) Constant { return U32(n) }

// arg loads an integer or pointer argument.
func arg(name string) reg.Register { return Load(Param(name), GP64()) }

// argInPlace is an argument as a memory operand, for when registers are short.
func argInPlace(name string) Mem { return inPlace(Param(name)) }

func inPlace(c gotypes.Component) Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// strideArg loads a stride and converts it to bytes.
func strideArg(name string) reg.Register {
	stride := arg(name)
	SHLQ(U8(3), stride)
	return stride
}

func clone(src Op) reg.Register {
	dst := GP64()
	MOVQ(src, dst)
	return dst
}

func at(pointer reg.Register) Mem { return Mem{Base: pointer} }

// advance moves each pointer on by some bytes.
func advance(bytes int, pointers ...reg.Register) {
	for _, p := range pointers {
		ADDQ(imm(bytes), p)
	}
}

// rowStride addresses four successive rows from one pointer. It holds the
// triple of the stride because x86 cannot scale an index by three.
type rowStride struct{ one, three reg.Register }

func rowStrideArg(name string) rowStride {
	s := rowStride{strideArg(name), GP64()}
	LEAQ(at(s.one).Idx(s.one, 2), s.three)
	return s
}

// row is the address i rows after pointer, for i up to four.
func (s rowStride) row(pointer reg.Register, i int) Mem {
	switch i {
	case 0:
		return at(pointer)
	case 3:
		return at(pointer).Idx(s.three, 1)
	default:
		return at(pointer).Idx(s.one, uint8(i))
	}
}

// skip moves pointer down by up to four rows.
func (s rowStride) skip(pointer reg.Register, rows int) { LEAQ(s.row(pointer, rows), pointer) }
