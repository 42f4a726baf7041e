package autopilot

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim/aerial"
)

// estimator stands in for an autopilot's Kalman filter: it integrates the accelerometer and
// corrects with positions, at constant gains. It takes a position for
// current however old it is, and drifts without any. The zero value waits for a first position.
type estimator struct {
	aerial.State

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

// predict advances the estimate by dt.
func (e *estimator) predict(imu *aerial.IMU, dt float64) {
	e.Attitude, e.Rates = imu.Attitude, imu.Rates
	if !e.fixed {
		return
	}
	axes := control.AxesOf(imu.Attitude)
	e.Velocity = vec.AddScaled(e.Velocity, dt, r3.Sub(axes.ToWorld(imu.SpecificForce), r3.Add(vec.UpwardG, e.bias)))
	e.Position = vec.AddScaled(e.Position, dt, e.Velocity)
	e.sinceFix += dt
}

// correct takes in a measured position.
func (e *estimator) correct(position r3.Vec) {
	if !e.fixed {
		e.Position, e.fixed = position, true
		return
	}
	const w, b, damping = estimatorBandwidth, biasBandwidth, 1.4 // the poles are (s² + damping w s + w²)(s + b)
	surprise := r3.Scale(min(e.sinceFix, longestFixGap), r3.Sub(position, e.Position))
	e.Position = vec.AddScaled(e.Position, damping*w+b, surprise)
	e.Velocity = vec.AddScaled(e.Velocity, w*w+damping*w*b, surprise)
	e.bias = vec.AddScaled(e.bias, -w*w*b, surprise)
	e.sinceFix = 0
}
