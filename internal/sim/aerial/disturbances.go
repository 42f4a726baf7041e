package aerial

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"
)

// Disturbances are the ways in which a world differs from the planner's model. The zero value has
// none. An error is drawn once for each world, evenly within ± its figure; noise is drawn anew each
// time, with its figure as the standard deviation.
type Disturbances struct {
	RobotMass, PayloadMass, Inertia float64 // relative errors
	CableLength                     float64 // relative error
	RobotThrust, MotorThrust        float64 // relative errors: of all four motors, and of each on top
	MotorLag                        Range   // time constant, s
	Hook                            Range   // how far below a robot's centre its cable is tied, as a share of its arm

	Drag        float64 // deceleration over speed, 1/s
	DragError   float64 // relative
	Downwash    float64 // 1 is as measured
	Gust        float64 // noise on each body's acceleration, m/s²; it changes within gustTime
	TiltError   float64 // of the sensors' mounting about each axis, rad
	GyroNoise   float64 // rad/s
	GyroBias    float64 // an error about each axis, rad/s; an autopilot estimates it, and a Crazyflie does not
	AccelNoise  float64 // m/s²
	MocapNoise  float64 // m
	MocapDelay  Range   // s
	MocapGaps   float64 // drop-outs per body and second
	MocapGap    Range   // the length of each, s
	MocapSpeeds r3.Vec  // a body that is faster along an axis is lost; zero loses none

	RadioDelay  Range   // s
	RadioJitter float64 // an error of each packet's delay, s
	RadioLoss   float64 // the share of broadcasts that a robot misses, and of other packets that need a retry
}

// Range is an interval from which a figure is drawn evenly.
type Range struct{ Min, Max float64 }

// Laboratory returns the disturbances of an indoor flight space. docs/simulator.md gives their reasons.
func Laboratory() Disturbances {
	return Disturbances{
		RobotMass: 0.03, PayloadMass: 0.1, Inertia: 0.15, CableLength: 0.01,
		RobotThrust: 0.04, MotorThrust: 0.02, MotorLag: Range{0.03, 0.06}, Hook: Range{0, 1.0 / 3},
		Drag: 0.2, DragError: 0.25, Downwash: 1, Gust: 0.1,
		TiltError: 0.5 * math.Pi / 180, GyroNoise: 0.01, GyroBias: 0.2 * math.Pi / 180, AccelNoise: 0.3,
		MocapNoise: 0.0003, MocapDelay: Range{0.005, 0.015}, MocapGaps: 0.2, MocapGap: Range{0.01, 0.1},
		MocapSpeeds: r3.Vec{X: 2, Y: 2, Z: 3},
		RadioDelay:  Range{0.003, 0.02}, RadioJitter: 0.002, RadioLoss: 0.02,
	}
}

// Dice draws disturbances.
type Dice struct{ *rand.Rand }

// Within draws evenly from a range.
func (d Dice) Within(r Range) float64 { return r.Min + d.Float64()*(r.Max-r.Min) }

// UpTo draws evenly within ± most.
func (d Dice) UpTo(most float64) float64 { return most * (2*d.Float64() - 1) }

func (d Dice) factor(most float64) float64 { return 1 + d.UpTo(most) }

func (d Dice) errors(most float64) r3.Vec {
	return r3.Vec{X: d.UpTo(most), Y: d.UpTo(most), Z: d.UpTo(most)}
}

func (d Dice) noise(deviation float64) r3.Vec {
	if deviation == 0 {
		return r3.Vec{}
	}
	return r3.Vec{X: deviation * d.NormFloat64(), Y: deviation * d.NormFloat64(), Z: deviation * d.NormFloat64()}
}
