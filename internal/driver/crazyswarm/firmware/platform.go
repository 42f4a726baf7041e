package firmware

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner/problem"
)

// Platform is a model of Crazyflie, as its firmware is built.
type Platform struct {
	Name string
	// FullScale is the force for which the firmware means one motor's largest command, N.
	FullScale float64
	// ArmsItself is false where the motors wait for the host.
	ArmsItself bool
}

// The platforms. The propellers of a 2.1 and a 2.1+ differ, but their firmware has one scale for both.
var (
	Brushed   = Platform{"Crazyflie 2.1 or 2.1+", 0.12, true}
	Upgraded  = Platform{"Crazyflie with the thrust upgrade", 0.18, true}
	Brushless = Platform{"Crazyflie Brushless", 0.2, false}
)

// LargestCommand is that of a motor, in the firmware's units.
const LargestCommand = 65535

// PlatformOf is the one whose motors are most like the airframe's. An airframe of another size
// counts as a brushed Crazyflie that has been scaled up.
func PlatformOf(a control.Airframe) Platform {
	switch {
	case !IsCrazyflie(a) || a.MaxForce < (Brushed.FullScale+Upgraded.FullScale)/2:
		return Brushed
	case a.MaxForce < (Upgraded.FullScale+Brushless.FullScale)/2:
		return Upgraded
	default:
		return Brushless
	}
}

// MassThrust is the ctrlMel.massThrust at which Mellinger's controller gets the force that it asks for.
func (p Platform) MassThrust() float64 { return LargestCommand / (4 * p.FullScale) }

// Stock is the airframe for which the firmware's gains were chosen.
var Stock = control.Airframe{
	Mass: 0.034, Inertia: r3.Vec{X: 16.571710e-6, Y: 16.655602e-6, Z: 29.261652e-6}, Lever: 0.046 / math.Sqrt2, TorquePerForce: 0.006, MaxForce: 0.12,
}

// AirframeOf returns one of a team's robots. A Crazyflie gets no more force than its firmware
// gives, even if the team's model allows the planner more.
func AirframeOf(team *problem.Multirotors, robot int) control.Airframe {
	r := team.Robots[robot]
	a := control.Airframe{
		Mass: r.Mass, Inertia: r.Inertia, Lever: team.ArmLength / math.Sqrt2, TorquePerForce: team.TorquePerForce,
		MaxForce: team.MaxMotor * r.Mass * problem.Gravity / 4,
	}
	if IsCrazyflie(a) {
		a.MaxForce = min(a.MaxForce, PlatformOf(a).FullScale)
	}
	return a
}

// IsCrazyflie reports whether the airframe has a Crazyflie's size and about its mass.
func IsCrazyflie(a control.Airframe) bool {
	return math.Abs(a.Lever/Stock.Lever-1) < 0.1 && a.Mass < 1.5*Stock.Mass
}

// GainScales returns the factors on forces and on torques that make the firmware's gains move this
// airframe as they move a Crazyflie.
func GainScales(a control.Airframe) (force float64, torque r3.Vec) {
	if IsCrazyflie(a) {
		return 1, vec.Uniform(1)
	}
	j := Stock.Inertia
	return a.Mass / Stock.Mass, r3.Vec{X: a.Inertia.X / j.X, Y: a.Inertia.Y / j.Y, Z: a.Inertia.Z / j.Z}
}
