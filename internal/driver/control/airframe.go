package control

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Airframe is a quadrotor in an X layout, with motors numbered clockwise from the front right.
type Airframe struct {
	Mass           float64
	Inertia        r3.Vec
	Lever          float64 // from the centre to a motor, along the body's x or y axis
	TorquePerForce float64 // a motor's yaw torque over its thrust, m
	MaxForce       float64 // of one motor
}

// crazyflie is the airframe for which the firmware's gains were chosen.
var crazyflie = Airframe{0.034, r3.Vec{X: 16.571710e-6, Y: 16.655602e-6, Z: 29.261652e-6}, 0.046 / math.Sqrt2, 0.006, 0.12}

// AirframeOf returns one of a team's robots. A Crazyflie gets no more force than its firmware
// gives, even if the team's model allows the planner more.
func AirframeOf(team *problem.Multirotors, robot int) Airframe {
	r := team.Robots[robot]
	a := Airframe{r.Mass, r.Inertia, team.ArmLength / math.Sqrt2, team.TorquePerForce, team.MaxMotor * r.Mass * problem.Gravity / 4}
	if a.IsCrazyflie() {
		a.MaxForce = min(a.MaxForce, a.Platform().FullScale)
	}
	return a
}

// IsCrazyflie reports whether the airframe has a Crazyflie's size and about its mass.
func (a Airframe) IsCrazyflie() bool {
	return math.Abs(a.Lever/crazyflie.Lever-1) < 0.1 && a.Mass < 1.5*crazyflie.Mass
}

// gainScales returns the factors on forces and on torques that make the firmware's gains move this
// airframe as they move a Crazyflie.
func (a Airframe) gainScales() (force float64, torque r3.Vec) {
	if a.IsCrazyflie() {
		return 1, uniform(1)
	}
	j := crazyflie.Inertia
	return a.Mass / crazyflie.Mass, r3.Vec{X: a.Inertia.X / j.X, Y: a.Inertia.Y / j.Y, Z: a.Inertia.Z / j.Z}
}

// Mix returns the motor forces for a wrench. It saturates as the firmware does: what the strongest
// motor cannot give is taken off all four, which keeps the torque at the thrust's expense.
func (a Airframe) Mix(w Wrench) [4]float64 {
	f, x, y, z := w.Thrust/4, w.Torque.X/(4*a.Lever), w.Torque.Y/(4*a.Lever), w.Torque.Z/(4*a.TorquePerForce)
	forces := [4]float64{f - x - y - z, f - x + y + z, f + x + y - z, f + x - y + z}
	excess := max(forces[0], forces[1], forces[2], forces[3], a.MaxForce) - a.MaxForce
	for i, force := range forces {
		forces[i] = max(force-excess, 0)
	}
	return forces
}
