package multirotor

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// Read implements [team.Kind].
func (Kind) Read(v yamldoc.Value) problem.Team {
	v.Only("type", "robots", "payload", "mass", "inertia", "cable_length", "payload_mass", "radius",
		"arm_length", "torque_per_force", "thrust_to_weight", "max_speed", "max_rate", "dt")
	n := yamldoc.Members(v.Get("robots"), 1, team.MaxRobots)
	model := crazyflies(n)
	yamldoc.Optional(&model.PayloadMass, v.Get("payload_mass"), yamldoc.Value.Positive)
	yamldoc.Optional(&model.Radius, v.Get("radius"), yamldoc.Value.Positive)
	yamldoc.Optional(&model.TorquePerForce, v.Get("torque_per_force"), yamldoc.Value.Positive)
	yamldoc.Optional(&model.MaxMotor, v.Get("thrust_to_weight"), yamldoc.Value.Positive)
	yamldoc.Optional(&model.MaxSpeed, v.Get("max_speed"), yamldoc.Value.Positive)
	yamldoc.Optional(&model.MaxRate, v.Get("max_rate"), yamldoc.Value.Positive)
	yamldoc.Optional(&model.Dt, v.Get("dt"), yamldoc.Value.Positive)

	crazyflie, crazyflieArm := model.Robots[0], model.ArmLength
	yamldoc.Optional(&model.ArmLength, v.Get("arm_length"), yamldoc.Value.Positive)
	scale := model.ArmLength / crazyflieArm
	for i := range model.Robots {
		robot := &model.Robots[i]
		own := func(v yamldoc.Value) float64 { return yamldoc.OneOrEach(v, n, yamldoc.Value.Positive)[i] }
		yamldoc.Optional(&robot.Mass, v.Get("mass"), own)
		yamldoc.Optional(&robot.CableLength, v.Get("cable_length"), own)
		// By default, the inertia of a Crazyflie's shape at this robot's mass and size.
		robot.Inertia = r3.Scale(robot.Mass/crazyflie.Mass*scale*scale, crazyflie.Inertia)
		yamldoc.Optional(&robot.Inertia, v.Get("inertia"), func(v yamldoc.Value) r3.Vec { return readInertia(v, i, n) })
	}
	return model
}

// readInertia reads one robot's principal moments from a triple for all, or from a list of n triples.
func readInertia(v yamldoc.Value, robot, n int) r3.Vec {
	if v.At(0).IsList() {
		v.HasLength(n, n, "triples, one for each robot")
		v = v.At(robot)
	}
	moments := yamldoc.Point(v, 3)
	yamldoc.RequirePositive(v, 3)
	return moments
}

// ReadDynobench implements [team.Kind].
func (Kind) ReadDynobench(v yamldoc.Value) problem.Team {
	v.Known("num_robots", "m", "m_payload", "l_payload", "J_vx", "J_vy", "J_vz", "J_v", "col_size_robot",
		"arm_length", "t2t", "max_f", "max_vel", "max_angular_vel", "max_acc", "max_angular_acc", "dt")
	n := v.Get("num_robots").Count(1, team.MaxRobots)
	each := func(key string) []float64 { return yamldoc.OneOrEach(v.Get(key), n, yamldoc.Value.Positive) }
	mass, cable, jx, jy, jz := each("m"), each("l_payload"), each("J_vx"), each("J_vy"), each("J_vz")

	model := crazyflies(n)
	for i := range model.Robots {
		inertia := r3.Vec{X: jx[i], Y: jy[i], Z: jz[i]}
		model.Robots[i] = problem.Multirotor{Mass: mass[i], Inertia: inertia, CableLength: cable[i]}
	}
	yamldoc.Optional(&model.Radius, v.Get("col_size_robot"), yamldoc.Value.Positive)
	model.PayloadMass = v.Get("m_payload").Positive()
	model.ArmLength, model.TorquePerForce = v.Get("arm_length").Positive(), v.Get("t2t").Positive()
	model.MaxMotor = v.Get("max_f").Positive()
	model.MaxSpeed, model.MaxRate = v.Get("max_vel").Positive(), v.Get("max_angular_vel").Positive()
	model.Dt = v.Get("dt").Positive()
	return model
}

// ReadState implements [team.Model]. It restores the unit length of what was rounded.
func (m Model) ReadState(v yamldoc.Value) []float64 {
	// Rounding to two digits stays within 0.01; a much larger error is a slip in the order of the numbers.
	const slack = 0.05
	state := v.Numbers(m.StateSize())
	normalise := func(what string, robot, from, length int) {
		part := state[from : from+length]
		norm := floats.Norm(part, 2)
		if math.Abs(norm-1) > slack {
			v.At(from).Failf("expected the %s of robot %d to have length 1, found %v of length %.3g", what, robot+1, part, norm)
			return
		}
		floats.Scale(1/norm, part)
	}
	for i := range m.Size() {
		normalise("cable direction", i, 6+6*i, 3)
		normalise("quaternion", i, 6+6*m.Size()+7*i, 4)
	}
	return state
}
