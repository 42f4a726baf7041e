// Command gen writes the AVX2/FMA and AVX-512 assembly of package kernel. It is a module of
// its own so that the planner does not depend on avo. Run it with go generate
// in the parent directory.
//
// The kernels check nothing: their Go callers vouch for sizes and bounds.
// Strides arrive in elements. No kernel touches memory outside its operands.
package main

//nolint:revive // Dot imports let avo code read like the assembly it emits.
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

func main() {
	ConstraintExpr("amd64,!purego")

	product("productAddAVX2", "C += A B", lanes.mulAdd)
	product("productSubAVX2", "C -= A B", lanes.mulSub)
	wideProduct("productAddAVX512", "C += A B", VFMADD231PD, VFMADD231PD_BCST)
	wideProduct("productSubAVX512", "C -= A B", VFNMADD231PD, VFNMADD231PD_BCST)
	tallProduct("tallQuadAVX512", quad)
	tallProduct("tallOctetAVX512", octet)
	mulVec()
	wideMulVec()
	one := ConstData("one", F64(1))
	factorPanel("factorPanelAVX2", quad, one)
	factorPanel("factorPanelAVX512", octet, one)
	mirror()
	zeroRows()
	copyRows()
	axpy()
	scale()
	dot()

	Generate()
}
