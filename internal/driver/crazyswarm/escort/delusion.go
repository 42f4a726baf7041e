package escort

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
)

// delusion is the host's prediction of how far a robot's Kalman filter lies from the truth. It
// needs no report from the robot, and holds on when motion capture is lost.
type delusion struct {
	Position, Velocity r3.Vec
	Tilt               r3.Vec  // the horizontal part of where the filter takes the vertical to point
	SinceFix           float64 // s
}

// The filter's noises as the host sets them. With more sideways noise, a force that the filter misses
// disturbs its velocity less, and a position that comes a moment early or late disturbs it more.
const (
	hostSidewaysNoise, hostUpwardNoise = 4.0, 2.8 // m/s²
	hostTiltNoise                      = 0.44     // rad/s
	// hostPositionNoise keeps the variance above the firmware's floor, at which a repeated position would brake the estimate.
	hostPositionNoise = 2e-3 // m
)

// How fixes correct the velocity, in 1/s, and the tilt, in rad for each m/s of that. The ratios
// are the steady state of Kalman's gains, and the factors are fits to the filter.
var (
	velocityGain = r3.Scale(0.36, vec.XYZ(math.Sqrt(hostSidewaysNoise/hostPositionNoise), math.Sqrt(hostUpwardNoise/hostPositionNoise)))
	tiltGain     = 0.8 * hostTiltNoise / hostSidewaysNoise
)

// Advance lets dt pass. Of the specific force, the filter feels the part along the thrust and misses the rest.
func (d *delusion) Advance(force, thrust r3.Vec, fixed bool, dt float64) {
	axis := vec.Direction(thrust)
	d.Velocity = vec.AddScaled(d.Velocity, dt, r3.Sub(d.misread(r3.Scale(r3.Dot(force, axis), axis)), force))
	d.Position = vec.AddScaled(d.Position, dt, d.Velocity)
	if d.SinceFix += dt; !fixed {
		return
	}
	// The position is taken as measured, and its surprise over the time since is the velocity's error.
	rate := func(gain float64) float64 { return math.Expm1(-gain*d.SinceFix) / d.SinceFix }
	d.nudge(vec.Times(vec.XYZ(rate(velocityGain.X), rate(velocityGain.Z)), d.Position))
	d.Position, d.SinceFix = r3.Vec{}, 0
}

// nudge corrects the velocity as a fix does, which also changes the tilt.
func (d *delusion) nudge(velocity r3.Vec) {
	d.Velocity = r3.Add(d.Velocity, velocity)
	d.Tilt = vec.Shorten(vec.AddScaled(d.Tilt, tiltGain, r3.Vec{X: velocity.X, Y: velocity.Y}), 1)
}

// settle is for a robot that has hovered for long, and so believes its thrust upright.
func (d *delusion) settle(thrust r3.Vec) {
	axis := vec.Direction(thrust)
	d.Tilt = r3.Vec{X: -axis.X, Y: -axis.Y}
}

// misread turns a vector as the filter's attitude is turned from the true one.
func (d *delusion) misread(v r3.Vec) r3.Vec {
	cos, along := math.Sqrt(max(1-r3.Norm2(d.Tilt), 0)), r3.Dot(d.Tilt, v)
	return vec.AddScaled(r3.Vec{X: v.X, Y: v.Y, Z: cos*v.Z - along}, v.Z-along/(1+cos), d.Tilt)
}
