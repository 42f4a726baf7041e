package wire

import (
	"math"
	"time"
)

// What one step of a field stands for.
const (
	VoltsPerUnit   = 0.04
	PoseAgeUnit    = 4 * time.Millisecond
	ErrorUnit      = 0.002 // m
	RadiansPerUnit = math.Pi / 32768
)

// Limits of a trajectory.
const (
	PointSize = 8
	MaxPoints = 3000
)

// Pose is a place on the floor, in millimetres and [RadiansPerUnit].
type Pose struct{ X, Y, Heading int16 }

// Point is one sample of a trajectory.
type Point struct {
	Pose
	Speed int16 // mm/s
}

// NewPose rounds metres and radians. It returns false for what does not fit: beyond 32.767 m from
// the origin along an axis, or not a number.
func NewPose(x, y, heading float64) (Pose, bool) {
	mmX, okX := Thousandths(x)
	mmY, okY := Thousandths(y)
	units := math.Round(math.Remainder(heading, 2*math.Pi) / RadiansPerUnit)
	return Pose{mmX, mmY, int16(int32(units))}, okX && okY && !math.IsNaN(units)
}

// Thousandths rounds metres to millimetres, and returns false if they do not fit.
func Thousandths(value float64) (int16, bool) {
	if rounded := math.Round(value * 1000); math.Abs(rounded) <= math.MaxInt16 {
		return int16(rounded), true
	}
	return 0, false
}

// AppendPoint appends a point to the bytes of a trajectory.
func AppendPoint(trajectory []byte, p Point) []byte { return appendFields(trajectory, p) }

// PointAt reads a point from the bytes of a trajectory.
func PointAt(trajectory []byte, index int) Point {
	var p Point
	fills(&p, trajectory[index*PointSize:][:PointSize])
	return p
}

// Chunks is how many chunks a trajectory of so many bytes takes.
func Chunks(size int) int { return (size + ChunkSize - 1) / ChunkSize }
