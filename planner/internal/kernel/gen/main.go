// Command gen writes the AVX2/FMA assembly of package kernel. It is a module of
// its own so that the planner does not depend on avo. Run it with go generate
// in the parent directory.
//
// The kernels check nothing: their Go callers vouch for sizes and bounds.
// Strides arrive in elements. No kernel touches memory outside its operands.
package main

import . "github.com/mmcloughlin/avo/build" //nolint:revive // Dot imports let avo code read like the assembly it emits.

func main() {
	ConstraintExpr("amd64,!purego")

	product("productAddAVX2", "C += A B", lanes.mulAdd)
	product("productSubAVX2", "C -= A B", lanes.mulSub)
	mulVec()
	factorPanel()
	mirror()
	zeroRows()
	copyRows()
	axpy()
	scale()
	dot()

	Generate()
}
