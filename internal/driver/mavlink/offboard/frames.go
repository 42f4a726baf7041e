// Package offboard turns poses and setpoints into the messages that PX4 and ArduPilot follow.
//
// Ours are in ROS's frames: east, north, up for the world and forward, left, up for a body.
// MAVLink's are north, east, down and forward, right, down.
package offboard

import (
	"math"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/planner/problem"
)

// Pose returns the message for a pose that motion capture gave at a time.
func Pose(at time.Duration, pose problem.Pose) wire.VisionPosition {
	message := wire.VisionPosition{Micros: uint64(at.Microseconds()), Position: toNED(pose.Position)}
	message.Roll, message.Pitch, message.Yaw = angles(pose.Orientation)
	message.Covariance[0] = float32(math.NaN()) // the autopilot's own noise settings apply
	return message
}

// Disagreement is how far an autopilot's estimate is from a pose: in metres, and in radians about
// the axis on which it is worst.
func Disagreement(position wire.LocalPosition, attitude wire.Attitude, pose problem.Pose) (distance, angle float64) {
	for i, measured := range toNED(pose.Position) {
		distance = math.Hypot(distance, float64(position.Position[i]-measured))
	}
	roll, pitch, yaw := angles(pose.Orientation)
	for _, difference := range []float32{attitude.Roll - roll, attitude.Pitch - pitch, attitude.Yaw - yaw} {
		angle = max(angle, math.Abs(wrap(float64(difference))))
	}
	return distance, angle
}

func toNED(v r3.Vec) [3]float32 { return [3]float32{float32(v.Y), float32(v.X), float32(-v.Z)} }

// heading turns an angle from east towards north into one from north towards east.
func heading(yaw float64) float32 { return float32(wrap(math.Pi/2 - yaw)) }

// angles returns MAVLink's Euler angles, which turn about z, then y, then x.
func angles(orientation quat.Number) (roll, pitch, yaw float32) {
	body := control.AxesOf(orientation)
	return float32(math.Atan2(body.Y.Z, body.Z.Z)), float32(math.Atan2(body.X.Z, math.Hypot(body.X.X, body.X.Y))), heading(body.Yaw())
}

func wrap(angle float64) float64 { return math.Remainder(angle, 2*math.Pi) }
