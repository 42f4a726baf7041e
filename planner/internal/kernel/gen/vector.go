package main

//nolint:revive // Dot imports let avo code read like the assembly it emits.
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// Registers of the vector kernels. Those below unroll belong to the steps of
// an unrolled loop.
const (
	unroll        = 4
	alphaRegister = 14
	tailRegister  = 15
)

func axpy() {
	function("axpyAVX2", "func(y, x *float64, n int, alpha float64)", "computes y += alpha x.")
	VBROADCASTSD(argInPlace("alpha"), ymm(alphaRegister))
	eachElement(func(l lanes, step int, x, y Mem) {
		l.move(y, l.reg(step))
		l.mulAdd(x, l.reg(alphaRegister), l.reg(step))
		l.move(l.reg(step), y)
	})
	leave()
}

func scale() {
	function("scaleAVX2", "func(y, x *float64, n int, alpha float64)", "computes y = alpha x.")
	VBROADCASTSD(argInPlace("alpha"), ymm(alphaRegister))
	eachElement(func(l lanes, step int, x, y Mem) {
		l.mul(x, l.reg(alphaRegister), l.reg(step))
		l.move(l.reg(step), y)
	})
	leave()
}

func dot() {
	function("dotAVX2", "func(x, y *float64, n int) float64", "returns the inner product of x and y.")
	const scratch = unroll
	for step := range unroll {
		zero(step)
	}
	zero(tailRegister)
	eachElement(func(l lanes, step int, x, y Mem) {
		sum := step
		if l == scalar { // a scalar FMA would clear the upper half of a vector sum
			sum = tailRegister
		}
		l.move(x, l.reg(scratch))
		l.mulAdd(y, l.reg(scratch), l.reg(sum))
	})
	VADDPD(ymm(1), ymm(0), ymm(0))
	VADDPD(ymm(3), ymm(2), ymm(2))
	VADDPD(ymm(2), ymm(0), ymm(0))
	sumLanes(0, scratch)
	VADDSD(xmm(tailRegister), xmm(0), xmm(0))
	VMOVSD(xmm(0), inPlace(ReturnIndex(0)))
	leave()
}

// eachElement walks the n elements of the arguments x and y: in unrolled
// vectors, then single vectors, then one by one.
func eachElement(visit func(l lanes, step int, x, y Mem)) {
	x, y, n := arg("x"), arg("y"), arg("n")
	loop := func(l lanes, steps int) {
		countDown(n, steps*int(l), func() {
			for step := range steps {
				visit(l, step, at(x).Offset(step*l.bytes()), at(y).Offset(step*l.bytes()))
			}
			advance(steps*l.bytes(), x, y)
		})
	}
	loop(quad, unroll)
	loop(quad, 1)
	loop(scalar, 1)
}
