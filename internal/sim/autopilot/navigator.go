package autopilot

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/planner/problem"
)

const (
	longestPoseGap = 0.2 // slower poses do not start the estimator
	settlingTime   = 1.0 // of steady poses, before the position counts
	ticksPerHeight = 20
	// bootHeading is the error, in radians, of a heading that nothing has corrected yet.
	bootHeading = 1.0
)

// navigator estimates the vehicle's state. Its heading, too, comes from the poses that it is sent.
type navigator struct {
	estimate     estimator
	acceleration r3.Vec // filtered at 20 Hz

	reckoningTime float64 // without poses, after which the position no longer counts

	origin       *wire.Place
	headingFix   float64 // about the vertical, rad
	heightFix    float64 // from the barometer's height to the local frame's
	steadySince  float64
	posedAt      float64
	posed, valid bool
}

func (n *navigator) located(now float64) bool { return n.valid && now-n.posedAt < n.reckoningTime }

func (n *navigator) predict(imu aerial.IMU, height, now float64) {
	const smoothing = 2 * math.Pi * 20 * aerial.Tick
	sin, cos := math.Sincos((bootHeading + n.headingFix) / 2)
	imu.Attitude = quat.Mul(quat.Number{Real: cos, Kmag: sin}, imu.Attitude)
	n.estimate.predict(&imu, aerial.Tick)

	body := control.AxesOf(imu.Attitude)
	measured := r3.Sub(body.ToWorld(imu.SpecificForce), r3.Vec{Z: problem.Gravity})
	n.acceleration = r3.Add(n.acceleration, r3.Scale(smoothing, r3.Sub(measured, n.acceleration)))

	if at := n.estimate.Position; now-n.posedAt < longestPoseGap {
		n.heightFix = at.Z - height
	} else if n.posed && int(math.Round(now/aerial.Tick))%ticksPerHeight == 0 {
		n.estimate.correct(r3.Vec{X: at.X, Y: at.Y, Z: height + n.heightFix})
	}
}

func (n *navigator) correct(position r3.Vec, yaw, now float64) {
	const headingGain = 0.1 // for each pose
	if !n.posed || now-n.posedAt > longestPoseGap {
		n.steadySince, n.valid = now, n.located(now)
	}
	n.posed, n.posedAt = true, now
	n.valid = n.valid || now-n.steadySince > settlingTime
	n.estimate.correct(position)

	body := control.AxesOf(n.estimate.Attitude)
	n.headingFix += headingGain * math.Remainder(yaw-body.Yaw(), 2*math.Pi)
}

func fromNED(v [3]float32) r3.Vec {
	north, east, down := float64(v[0]), float64(v[1]), float64(v[2])
	return r3.Vec{X: east, Y: north, Z: -down}
}

func toNED(v r3.Vec) [3]float32 {
	east, north, up := float32(v.X), float32(v.Y), float32(v.Z)
	return [3]float32{north, east, -up}
}

// yawOf returns the angle from east of a compass bearing.
func yawOf(bearing float32) float64 {
	east, north := math.Sincos(float64(bearing))
	return math.Atan2(north, east)
}

// attitudeMessage gives the estimate as an aircraft's: bank to the right, nose up, compass bearing.
func (n *navigator) attitudeMessage(bootMillis uint32) wire.Attitude {
	body, rates := control.AxesOf(n.estimate.Attitude), n.estimate.Rates
	nose, rightWing, belly := body.X, r3.Scale(-1, body.Y), r3.Scale(-1, body.Z)
	return wire.Attitude{
		BootMillis: bootMillis,
		Roll:       float32(math.Atan2(-rightWing.Z, -belly.Z)),
		Pitch:      float32(math.Asin(clamp(nose.Z, 1))),
		Yaw:        float32(math.Atan2(nose.X, nose.Y)),
		Rates:      [3]float32{float32(rates.X), float32(-rates.Y), float32(-rates.Z)},
	}
}
