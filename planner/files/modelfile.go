package files

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/yamldoc"
	"pcdbcbs/planner/problem"
)

// loadModel reads a dynobench model file of a coupled team.
func loadModel(path string) (problem.Team, error) {
	data, err := yamldoc.ReadFile(path, maxProblemBytes)
	if err != nil {
		return nil, err
	}
	return parseModel(path, data)
}

func parseModel(file string, data []byte) (problem.Team, error) {
	root, err := yamldoc.Parse(file, data)
	if err != nil {
		return nil, err
	}
	root.Known("dynamics")
	var team problem.Team
	switch root.Get("dynamics").OneOf("quad3dpayload_point", "unicyclesWithRods") {
	case "quad3dpayload_point":
		team = readMultirotorModel(root)
	case "unicyclesWithRods":
		team = readUnicycleModel(root)
	}
	if err := root.Err(); err != nil {
		return nil, err
	}
	return team, nil
}

func readMultirotorModel(v yamldoc.Value) *problem.Multirotors {
	v.Known("num_robots", "m", "m_payload", "l_payload", "J_vx", "J_vy", "J_vz", "J_v", "col_size_robot",
		"arm_length", "t2t", "max_f", "max_vel", "max_angular_vel", "max_acc", "max_angular_acc", "dt")
	n := v.Get("num_robots").Count(1, maxRobots)
	each := func(key string) []float64 { return oneOrEach(v.Get(key), n, yamldoc.Value.Positive) }
	mass, cable, jx, jy, jz := each("m"), each("l_payload"), each("J_vx"), each("J_vy"), each("J_vz")

	team := crazyflies(n)
	for i := range team.Robots {
		inertia := r3.Vec{X: jx[i], Y: jy[i], Z: jz[i]}
		team.Robots[i] = problem.Multirotor{Mass: mass[i], Inertia: inertia, CableLength: cable[i]}
	}
	optional(&team.Radius, v.Get("col_size_robot"), yamldoc.Value.Positive)
	team.PayloadMass = v.Get("m_payload").Positive()
	team.ArmLength, team.TorquePerForce = v.Get("arm_length").Positive(), v.Get("t2t").Positive()
	team.MaxMotor = v.Get("max_f").Positive()
	team.MaxSpeed, team.MaxRate = v.Get("max_vel").Positive(), v.Get("max_angular_vel").Positive()
	team.Dt = v.Get("dt").Positive()
	return team
}

func readUnicycleModel(v yamldoc.Value) *problem.Unicycles {
	v.Known("num_robots", "size", "min_vel", "max_vel", "min_angular_vel", "max_angular_vel", "dt")
	rods := make([]float64, v.Get("num_robots").Count(2, maxRobots)-1)
	for i := range rods {
		rods[i] = v.Get(fmt.Sprint("l", i+1)).Positive()
	}
	size := v.Get("size").Numbers(2)
	requirePositive(v.Get("size"), 2)
	team := &problem.Unicycles{
		RodLengths: rods,
		Length:     size[0], Width: size[1],
		MinSpeed: v.Get("min_vel").Number(), MaxSpeed: v.Get("max_vel").Number(),
		MinTurn: v.Get("min_angular_vel").Number(), MaxTurn: v.Get("max_angular_vel").Number(),
		Dt: v.Get("dt").Positive(),
	}
	requireOrder(v, "min_vel", "max_vel", team.MinSpeed, team.MaxSpeed)
	requireOrder(v, "min_angular_vel", "max_angular_vel", team.MinTurn, team.MaxTurn)
	return team
}
