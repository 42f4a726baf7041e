package control

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

// IMU is one reading of a robot's inertial sensors. Attitude is what they lead an autopilot to
// believe; a Crazyflie works out its own.
type IMU struct {
	Attitude      quat.Number
	Rates         r3.Vec // in the body frame
	SpecificForce r3.Vec // in the body frame; g upwards at rest
}

// Estimator stands in for an autopilot's Kalman filter: it integrates the accelerometer and
// corrects with positions, at constant gains. It takes a position for
// current however old it is, and drifts without any. The zero value waits for a first position.
type Estimator struct {
	State

	bias     r3.Vec // of the acceleration
	sinceFix float64
	fixed    bool
}

const (
	estimatorBandwidth = 12.0 // rad/s
	biasBandwidth      = 2.0
	// longestFixGap bounds the correction after a drop-out, so that it cannot overshoot.
	longestFixGap = 0.04
)

// Predict advances the estimate by dt.
func (e *Estimator) Predict(imu *IMU, dt float64) {
	e.Attitude, e.Rates = imu.Attitude, imu.Rates
	if !e.fixed {
		return
	}
	axes := AxesOf(imu.Attitude)
	e.Velocity = addScaled(e.Velocity, dt, r3.Sub(axes.ToWorld(imu.SpecificForce), r3.Add(upwardG, e.bias)))
	e.Position = addScaled(e.Position, dt, e.Velocity)
	e.sinceFix += dt
}

// Correct takes in a measured position.
func (e *Estimator) Correct(position r3.Vec) {
	if !e.fixed {
		e.Position, e.fixed = position, true
		return
	}
	const w, b, damping = estimatorBandwidth, biasBandwidth, 1.4 // the poles are (s² + damping w s + w²)(s + b)
	surprise := r3.Scale(min(e.sinceFix, longestFixGap), r3.Sub(position, e.Position))
	e.Position = addScaled(e.Position, damping*w+b, surprise)
	e.Velocity = addScaled(e.Velocity, w*w+damping*w*b, surprise)
	e.bias = addScaled(e.bias, -w*w*b, surprise)
	e.sinceFix = 0
}

// payloadTracker is the payload firmware's view of the payload: its last position, and a velocity
// from differences that are filtered.
type payloadTracker struct {
	Motion

	heardAt    float64
	heard      bool
	difference r3.Vec
	filter     lowPass
}

func (p *payloadTracker) hear(position r3.Vec, now float64) {
	const fastest = 2 // m/s
	if p.heard && now > p.heardAt {
		p.difference = Shorten(r3.Scale(1/(now-p.heardAt), r3.Sub(position, p.Position)), fastest)
	}
	p.Position, p.heardAt, p.heard = position, now, true
}

// lowPass is a second-order Butterworth filter that runs once in each Tick.
type lowPass struct {
	b0, a1, a2 float64
	in, out    [2]r3.Vec // the last two of each
}

func newLowPass(hertz float64) lowPass {
	k := math.Tan(math.Pi * hertz * Tick)
	scale := 1 / (1 + math.Sqrt2*k + k*k)
	return lowPass{b0: k * k * scale, a1: 2 * (k*k - 1) * scale, a2: (1 - math.Sqrt2*k + k*k) * scale}
}

func (f *lowPass) pass(in r3.Vec) r3.Vec {
	sum := r3.Scale(f.b0, addScaled(r3.Add(in, f.in[1]), 2, f.in[0]))
	out := addScaled(addScaled(sum, -f.a1, f.out[0]), -f.a2, f.out[1])
	f.in, f.out = [2]r3.Vec{in, f.in[0]}, [2]r3.Vec{out, f.out[0]}
	return out
}
