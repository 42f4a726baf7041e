package sighting

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// A tracker that is set up wrongly gives samples that agree with each other, but not with the team.

const (
	millimetresAdvice = "the tracker seems to send millimetres; have it send metres, or set mocap.scale to 0.001"
	yUpAdvice         = "the tracker seems to have y up; have it send z up, or set mocap.y_up"
)

const (
	// hallSize is beyond what motion capture covers, in metres.
	hallSize = 100
	// steepestTilt is beyond that of any robot that stands or hovers, in radians.
	steepestTilt = 1
	// unevenness is what a floor, its calibration and the markers' heights account for, in metres.
	unevenness = 0.1
	// flatness is how little robots differ along the axis that truly points up, in metres.
	flatness = 0.05
)

// CheckRobots returns the likely mistake in the tracker's set-up, if the robots of a team at rest
// cannot be as they are seen.
func CheckRobots(team problem.Team, names []string, robots []problem.Pose) error {
	for i, robot := range robots {
		if apart := distance(robot, robots[0]); apart > hallSize {
			return fmt.Errorf("%s and %s are %.0f m apart: %s", names[0], names[i], apart, millimetresAdvice)
		}
	}
	if team.Planar() { // whose markers may be at any height
		for _, link := range team.Links() {
			rod, length := r3.Sub(robots[link.To].Position, robots[link.From].Position), link.Length
			if math.Abs(rod.Y) < flatness && math.Abs(rod.X) < length-flatness && math.Abs(r3.Norm(rod)-length) < flatness {
				return fmt.Errorf("the rod from %s to %s is not level, and both have the same y: %s", names[link.From], names[link.To], yUpAdvice)
			}
		}
	}
	for i, robot := range robots {
		const advice = "stand it upright, define its rigid body with x forward and z up, and check that the tracker has z up"
		switch up := r3.Rotation(robot.Orientation).Rotate(r3.Vec{Z: 1}); {
		case up.Z < -math.Cos(steepestTilt):
			return fmt.Errorf("%s is upside down: %s", names[i], advice)
		case up.Z < math.Cos(steepestTilt):
			return fmt.Errorf("%s is on its side: %s", names[i], advice)
		}
	}
	return nil
}

// CheckStanding is a further check for multirotors on the floor, whose height is nil if it is unknown.
func CheckStanding(names []string, robots []problem.Pose, floor *float64) error {
	low, high, width := 0, 0, 0.0
	for i, robot := range robots {
		if robot.Position.Z < robots[low].Position.Z {
			low = i
		}
		if robot.Position.Z > robots[high].Position.Z {
			high = i
		}
		width = max(width, math.Abs(robot.Position.Y-robots[0].Position.Y))
	}
	lowest := robots[low].Position.Z
	if step := robots[high].Position.Z - lowest; step > unevenness && width < flatness {
		return fmt.Errorf("%s stands %.2f m above %s, and all have the same y: %s", names[high], step, names[low], yUpAdvice)
	}
	if floor != nil && lowest < *floor-unevenness {
		return fmt.Errorf("%s is %.2f m below the scene's floor: check the scene's floor and the tracker's origin, and that it has z up",
			names[low], *floor-lowest)
	}
	return nil
}

// CheckCarrying is a further check for multirotors that hold a payload on taut cables.
func CheckCarrying(payloadName string, payload r3.Vec, robots []problem.Pose) error {
	var pull r3.Vec
	for _, robot := range robots {
		pull = r3.Add(pull, r3.Sub(robot.Position, payload))
	}
	if pull.Y > 2*math.Hypot(pull.X, pull.Z)+unevenness {
		return fmt.Errorf("%s hangs towards -y: %s", payloadName, yUpAdvice)
	}
	return nil
}
