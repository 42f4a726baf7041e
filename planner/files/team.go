package files

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/yamldoc"
	"pcdbcbs/planner/problem"
)

// readTeam reads the team of our own layout. What the file leaves out is as in the paper.
func readTeam(v yamldoc.Value) problem.Team {
	v.Known("type", "robots")
	if v.Get("type").OneOf("multirotors", "unicycles") == "unicycles" {
		return readUnicycles(v)
	}
	return readMultirotors(v)
}

// countRobots reads a number of robots, or a list of their names.
func countRobots(v yamldoc.Value, fewest int) int {
	if !v.IsList() {
		return v.Count(fewest, maxRobots)
	}
	if !v.HasLength(fewest, maxRobots, "names") {
		return fewest
	}
	return v.Len()
}

func readMultirotors(v yamldoc.Value) *problem.Multirotors {
	v.Only("type", "robots", "payload", "mass", "inertia", "cable_length", "payload_mass", "radius",
		"arm_length", "torque_per_force", "thrust_to_weight", "max_speed", "max_rate", "dt")
	n := countRobots(v.Get("robots"), 1)
	team := crazyflies(n)
	optional(&team.PayloadMass, v.Get("payload_mass"), yamldoc.Value.Positive)
	optional(&team.Radius, v.Get("radius"), yamldoc.Value.Positive)
	optional(&team.TorquePerForce, v.Get("torque_per_force"), yamldoc.Value.Positive)
	optional(&team.MaxMotor, v.Get("thrust_to_weight"), yamldoc.Value.Positive)
	optional(&team.MaxSpeed, v.Get("max_speed"), yamldoc.Value.Positive)
	optional(&team.MaxRate, v.Get("max_rate"), yamldoc.Value.Positive)
	optional(&team.Dt, v.Get("dt"), yamldoc.Value.Positive)

	crazyflie, crazyflieArm := team.Robots[0], team.ArmLength
	optional(&team.ArmLength, v.Get("arm_length"), yamldoc.Value.Positive)
	scale := team.ArmLength / crazyflieArm
	for i := range team.Robots {
		robot := &team.Robots[i]
		own := func(v yamldoc.Value) float64 { return oneOrEach(v, n, yamldoc.Value.Positive)[i] }
		optional(&robot.Mass, v.Get("mass"), own)
		optional(&robot.CableLength, v.Get("cable_length"), own)
		// By default, the inertia of a Crazyflie's shape at this robot's mass and size.
		robot.Inertia = r3.Scale(robot.Mass/crazyflie.Mass*scale*scale, crazyflie.Inertia)
		optional(&robot.Inertia, v.Get("inertia"), func(v yamldoc.Value) r3.Vec { return readInertia(v, i, n) })
	}
	return team
}

// readInertia reads one robot's principal moments from a triple for all, or from a list of n triples.
func readInertia(v yamldoc.Value, robot, n int) r3.Vec {
	if v.At(0).IsList() {
		v.HasLength(n, n, "triples, one for each robot")
		v = v.At(robot)
	}
	moments := point(v, 3)
	requirePositive(v, 3)
	return moments
}

func readUnicycles(v yamldoc.Value) *problem.Unicycles {
	v.Only("type", "robots", "rod_length", "length", "width", "min_speed", "max_speed", "min_turn_rate", "max_turn_rate", "dt")
	n := countRobots(v.Get("robots"), 2)
	team := smallUnicycles(n)
	if rods := v.Get("rod_length"); rods.Given() {
		team.RodLengths = oneOrEach(rods, n-1, yamldoc.Value.Positive)
	}
	optional(&team.Length, v.Get("length"), yamldoc.Value.Positive)
	optional(&team.Width, v.Get("width"), yamldoc.Value.Positive)
	optional(&team.Dt, v.Get("dt"), yamldoc.Value.Positive)
	readRange(v, "speed", &team.MinSpeed, &team.MaxSpeed, yamldoc.Value.Number)
	readRange(v, "turn_rate", &team.MinTurn, &team.MaxTurn, yamldoc.Value.Angle)
	return team
}

// readRange reads min_name and max_name. A positive maximum that stands alone holds both ways.
func readRange(v yamldoc.Value, name string, low, high *float64, read func(yamldoc.Value) float64) {
	optional(high, v.Get("max_"+name), read)
	if *high > 0 {
		*low = -*high
	}
	optional(low, v.Get("min_"+name), read)
	requireOrder(v, "min_"+name, "max_"+name, *low, *high)
}

// bodyNames is the set of motion-capture names that a scene uses.
type bodyNames map[string]bool

func (taken bodyNames) claim(v yamldoc.Value) string {
	name := v.Text()
	if taken[name] {
		v.Failf("another body is already named %.60q", name)
	}
	taken[name] = true
	return name
}

// readBodyNames names the scene's robots and payload.
func readBodyNames(team yamldoc.Value, scene *Scene) bodyNames {
	taken, robots, payload := bodyNames{}, team.Get("robots"), team.Get("payload")
	if !payload.Given() && !onGround(scene.Problem.Team) {
		taken[scene.Payload] = true
	}
	scene.Robots = defaultNames(scene.Problem.Team)
	for i, name := range scene.Robots {
		if robots.IsList() {
			scene.Robots[i] = taken.claim(robots.At(i))
		} else {
			taken[name] = true
		}
	}
	optional(&scene.Payload, payload, taken.claim)
	return taken
}
