package aerial

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner/problem"
)

// Robot is a quadrotor as it really is, with its cable.
type Robot struct {
	Body
	Attitude quat.Number
	Rates    r3.Vec // in the body frame
	Tension  float64

	Command [4]float64 // the force asked of each motor; see [Mix]
	// Strength is the force that each motor gives for one that is asked. Lower it for a weak
	// battery or a broken propeller.
	Strength  [4]float64
	Airframe  control.Airframe
	MostForce float64 // of a motor

	inertia   r3.Vec
	cable     cable
	hook      float64 // how far below the centre the cable is tied
	gyroBias  r3.Vec
	response  float64      // the share of the way to its command that a motor covers in one Tick
	tiltError quat.Number  // of the sensors in the body
	mounting  control.Axes // of tiltError
	motors    [4]float64   // the commands after the lag
	thrust    r3.Vec
	axes      control.Axes // of Attitude, as the Tick began
	pulling   r3.Vec       // the cable's latest force on the payload
	wash      float64      // the downward force of the robots above
}

type cable struct{ length, stiffness, damping float64 }

// motorPlaces holds the signs of each motor's x and y, and of the torque of its propeller's drag.
var motorPlaces = [4]r3.Vec{{X: 1, Y: -1, Z: -1}, {X: -1, Y: -1, Z: 1}, {X: -1, Y: 1, Z: -1}, {X: 1, Y: 1, Z: 1}}

func newRobot(team *problem.Multirotors, i int, d *Disturbances, dice Dice) Robot {
	model := team.Robots[i]
	r := Robot{
		Body:      Body{Mass: model.Mass * dice.factor(d.RobotMass), Height: team.ArmLength / 2},
		Attitude:  quat.Number{Real: 1},
		Airframe:  firmware.AirframeOf(team, i),
		inertia:   r3.Scale(dice.factor(d.Inertia), model.Inertia),
		response:  1 - math.Exp(-Tick/dice.Within(d.MotorLag)),
		tiltError: control.Turn(dice.errors(d.TiltError)),
		gyroBias:  dice.errors(d.GyroBias),
		hook:      team.ArmLength * dice.Within(d.Hook),
	}
	r.MostForce, r.mounting = r.Airframe.MaxForce, control.AxesOf(r.tiltError)
	strength := dice.factor(d.RobotThrust)
	for motor := range r.Strength {
		r.Strength[motor] = strength * dice.factor(d.MotorThrust)
	}
	stiffness := team.PayloadMass * problem.Gravity / (cableStrain * model.CableLength)
	reducedMass := 1 / (1/model.Mass + 1/team.PayloadMass)
	r.cable = cable{model.CableLength*dice.factor(d.CableLength) - r.hook, stiffness, 2 * cableDamping * math.Sqrt(stiffness*reducedMass)}
	return r
}

// spin advances the motors and the attitude by one Tick, and returns the size of the thrust.
func (r *Robot) spin() float64 {
	var total float64
	var torque r3.Vec
	for i, place := range motorPlaces {
		command := 0.0
		if r.Command[i] > 0 { // which NaN is not
			command = min(r.Command[i], r.MostForce)
		}
		change := r.response * (command - r.motors[i])
		force := r.Strength[i] * (r.motors[i] + change/2) // the mean over the Tick
		r.motors[i] += change
		total += force
		torque = vec.AddScaled(torque, force, r3.Vec{X: place.Y * r.Airframe.Lever, Y: -place.X * r.Airframe.Lever, Z: place.Z * r.Airframe.TorquePerForce})
	}

	axes := control.AxesOf(r.Attitude)
	r.axes, r.thrust = axes, r3.Scale(total, axes.Z)
	torque = r3.Add(torque, r3.Cross(r3.Vec{Z: r.hook}, axes.ToBody(r.pulling)))
	if r.Grounded { // the floor holds it level, or on its back
		const settling = 30 // 1/s
		r.Rates = axes.ToBody(r3.Cross(axes.Z, r3.Vec{Z: math.Copysign(settling, axes.Z.Z)}))
	} else {
		j := r.inertia
		torque = r3.Sub(torque, r3.Cross(r.Rates, r3.Vec{X: j.X * r.Rates.X, Y: j.Y * r.Rates.Y, Z: j.Z * r.Rates.Z}))
		r.Rates = vec.AddScaled(r.Rates, Tick, r3.Vec{X: torque.X / j.X, Y: torque.Y / j.Y, Z: torque.Z / j.Z})
	}
	r.Attitude = control.Normalised(quat.Mul(r.Attitude, control.Turn(r3.Scale(Tick, r.Rates))))
	return total
}

// pull returns the cable's force on the payload.
func (r *Robot) pull(payload *Body) r3.Vec {
	along := r3.Sub(vec.AddScaled(r.Position, -r.hook, r.axes.Z), payload.Position)
	distance := vec.Length(along)
	if r.Tension = 0; distance <= r.cable.length {
		return r3.Vec{}
	}
	swinging := r.axes.ToWorld(r3.Vec{X: -r.hook * r.Rates.Y, Y: r.hook * r.Rates.X}) // the hook about the centre
	parting := r3.Dot(along, r3.Sub(r3.Add(r.Velocity, swinging), payload.Velocity)) / distance
	r.Tension = max(r.cable.stiffness*(distance-r.cable.length)+r.cable.damping*parting, 0)
	return r3.Scale(r.Tension/distance, along)
}
