package crazyflie

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
)

// payloadTracker is the payload firmware's view of the payload: its last position, and a velocity
// from differences that are filtered.
type payloadTracker struct {
	control.Motion

	heardAt    float64
	heard      bool
	difference r3.Vec
	filter     lowPass
}

func (p *payloadTracker) hear(position r3.Vec, now float64) {
	const fastest = 2 // m/s
	if p.heard && now > p.heardAt {
		p.difference = vec.Shorten(r3.Scale(1/(now-p.heardAt), r3.Sub(position, p.Position)), fastest)
	}
	p.Position, p.heardAt, p.heard = position, now, true
}

// lowPass is a second-order Butterworth filter that runs once in each Tick.
type lowPass struct {
	b0, a1, a2 float64
	in, out    [2]r3.Vec // the last two of each
}

func newLowPass(hertz float64) lowPass {
	k := math.Tan(math.Pi * hertz * firmware.Tick)
	scale := 1 / (1 + math.Sqrt2*k + k*k)
	return lowPass{b0: k * k * scale, a1: 2 * (k*k - 1) * scale, a2: (1 - math.Sqrt2*k + k*k) * scale}
}

func (f *lowPass) pass(in r3.Vec) r3.Vec {
	sum := r3.Scale(f.b0, vec.AddScaled(r3.Add(in, f.in[1]), 2, f.in[0]))
	out := vec.AddScaled(vec.AddScaled(sum, -f.a1, f.out[0]), -f.a2, f.out[1])
	f.in, f.out = [2]r3.Vec{in, f.in[0]}, [2]r3.Vec{out, f.out[0]}
	return out
}
