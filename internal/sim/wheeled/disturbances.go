package wheeled

import (
	"math/rand/v2"
	"time"
)

// Disturbances are the ways in which a world differs from the planner's model and from the robots'
// settings. An error is drawn once, evenly within ± its figure; noise is drawn each time, with its
// figure as the standard deviation.
type Disturbances struct {
	Mass, WheelTrack        float64 // relative errors, of each robot
	WheelRadius, MotorSpeed float64 // relative errors, of each wheel
	MotorLag                span    // s, the time constant of a robot's speed
	DeadBand                span    // the duty at which a wheel begins to turn
	Grip                    span    // the tyres' coefficient of friction
	RodLength               float64 // error, m
	StartPlace, StartTurn   float64 // errors of the chain along each axis, m, and of each heading, rad

	MarkerPlace, MarkerTurn float64 // errors of a tracked body's frame, m and rad
	MocapNoise, MocapTurn   float64 // noise, m and rad
	MocapDelay              span    // s
	MocapGaps               float64 // drop-outs per robot and second
	MocapGap                span    // the length of each, s

	Pauses float64 // the share of a robot's ticks that are late, as when it collects garbage
	Pause  span    // by how much, s

	USBDelay   span    // s, each way
	Loss       float64 // the share of packets that a receiver misses
	Corruption float64 // the share with a flipped bit, on the air and again on each serial line
}

// span is an interval from which a figure is drawn evenly.
type span struct{ low, high float64 }

// Ideal returns a world whose robots are just as their settings say, on a perfect link.
func Ideal() Disturbances {
	return Disturbances{MotorLag: span{0.175, 0.175}, DeadBand: span{0.05, 0.05}, Grip: span{0.7, 0.7}}
}

// Laboratory returns the disturbances that docs/pololu.md lists.
func Laboratory() Disturbances {
	return Disturbances{
		Mass: 0.15, WheelTrack: 0.02, WheelRadius: 0.02, MotorSpeed: 0.15,
		MotorLag: span{0.1, 0.25}, DeadBand: span{0.02, 0.1}, Grip: span{0.5, 0.9},
		RodLength: 0.002, StartPlace: 0.01, StartTurn: 0.05,
		MarkerPlace: 0.002, MarkerTurn: 0.02, MocapNoise: 0.0005, MocapTurn: 0.01,
		MocapDelay: span{0.005, 0.02}, MocapGaps: 0.2, MocapGap: span{0.01, 0.1},
		Pauses: 0.02, Pause: span{0.005, 0.02},
		USBDelay: span{0.001, 0.016}, Loss: 0.05, Corruption: 0.001,
	}
}

type dice struct{ *rand.Rand }

func (d dice) in(s span) float64          { return s.low + (s.high-s.low)*d.Float64() }
func (d dice) upTo(most float64) float64  { return d.in(span{-most, most}) }
func (d dice) chance(share float64) bool  { return d.Float64() < share }
func (d dice) time(s span) time.Duration  { return time.Duration(d.in(s) * float64(time.Second)) }
func (d dice) about(v, e float64) float64 { return v * (1 + d.upTo(e)) }
