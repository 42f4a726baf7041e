package mocap

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/planner/problem"
)

// fitRounds is ample: both fits are descents that start within the tolerance of their answer.
const fitRounds = 100

// The kinds of link, as errors name them.
const cableLink, rodLink = "taut cable", "rod"

// Limits say how far measurements may be from a team at rest.
type Limits struct {
	LinkError float64 // between a cable's or rod's measured and true length, in metres
	Speed     float64 // m/s
}

// Fit returns the state at rest whose bodies are nearest to the measured ones, by least squares.
// bodies is the robots in the team's order and then, for multirotors, the payload.
func Fit(team problem.Team, bodies []Body, limits Limits) ([]float64, error) {
	var names []string
	for _, body := range bodies {
		names = append(names, body.Name)
	}
	// This comes first, since a tracker that is set up wrongly fails the other checks too.
	if err := sighting.CheckRobots(team, names, Poses(bodies[:team.Size()])); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInconsistent, err)
	}
	for _, body := range bodies {
		if body.Speed > limits.Speed {
			return nil, fmt.Errorf("%w: %s has %.2f m/s, but a plan starts at rest (below %.2f m/s)", ErrMoving, body.Name, body.Speed, limits.Speed)
		}
	}
	switch team := team.(type) {
	case *problem.Multirotors:
		return fitMultirotors(team, bodies[:team.Size()], bodies[team.Size()], limits)
	case *problem.Unicycles:
		return fitUnicycles(team, bodies, limits)
	default:
		return nil, fmt.Errorf("cannot fit a team of type %T", team)
	}
}

func (l Limits) checkLink(kind string, from, to Body, span r3.Vec, length float64) error {
	if measured := r3.Norm(span); math.Abs(measured-length) > l.LinkError || measured == 0 {
		advice := "check the scene's lengths and the order of its names"
		if kind == cableLink && measured < length {
			advice = "take off first, or " + advice
		}
		return fmt.Errorf("%w: %s and %s are %.3f m apart, but the %s between them is %.3f m long; %s",
			ErrInconsistent, from.Name, to.Name, measured, kind, length, advice)
	}
	return nil
}

func fitMultirotors(team *problem.Multirotors, robots []Body, payload Body, limits Limits) ([]float64, error) {
	measured := payload.Pose.Translation
	for i, robot := range robots {
		if err := limits.checkLink(cableLink, robot, payload, r3.Sub(measured, robot.Pose.Translation), team.Robots[i].CableLength); err != nil {
			return nil, err
		}
	}
	if err := sighting.CheckCarrying(payload.Name, measured, Poses(robots)); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInconsistent, err)
	}
	// In turn: aim each cable at the payload, and put the payload at the mean of where the cables
	// end and where it was measured.
	position := measured
	cable := func(i int) r3.Vec { return r3.Unit(r3.Sub(position, robots[i].Pose.Translation)) }
	for range fitRounds {
		sum := measured
		for i, robot := range robots {
			sum = r3.Add(sum, r3.Add(robot.Pose.Translation, r3.Scale(team.Robots[i].CableLength, cable(i))))
		}
		position = r3.Scale(1/float64(len(robots)+1), sum)
	}

	state := []float64{position.X, position.Y, position.Z, 0, 0, 0}
	for i := range robots {
		s := cable(i)
		state = append(state, s.X, s.Y, s.Z, 0, 0, 0)
	}
	for _, robot := range robots {
		q := robot.Pose.Rotation // level for a single marker
		state = append(state, q.Imag, q.Jmag, q.Kmag, q.Real, 0, 0, 0)
	}
	return state, nil
}

func fitUnicycles(team *problem.Unicycles, robots []Body, limits Limits) ([]float64, error) {
	measured := make([]r3.Vec, len(robots)) // on the floor, whatever the markers' height
	for i, robot := range robots {
		if !robot.Oriented {
			return nil, fmt.Errorf("%w: %s has no orientation; a wheeled robot needs three markers for its heading", ErrInconsistent, robot.Name)
		}
		measured[i] = r3.Vec{X: robot.Pose.Translation.X, Y: robot.Pose.Translation.Y}
	}
	rods := make([]r3.Vec, len(team.RodLengths))
	for i, length := range team.RodLengths {
		rods[i] = r3.Sub(measured[i+1], measured[i])
		if err := limits.checkLink(rodLink, robots[i], robots[i+1], rods[i], length); err != nil {
			return nil, err
		}
	}
	// With the other rods held, the best rod points from where the robots before it want its near
	// end to where those after it want its far end.
	for range fitRounds {
		for i, length := range team.RodLengths {
			rods[i] = r3.Vec{}
			origins := chainOrigins(measured, rods)
			rods[i] = r3.Scale(length, r3.Unit(r3.Sub(mean(origins[i+1:]), mean(origins[:i+1]))))
		}
	}

	first := mean(chainOrigins(measured, rods))
	state := []float64{first.X, first.Y}
	for _, robot := range robots {
		state = append(state, robot.Pose.Yaw())
	}
	for _, rod := range rods {
		state = append(state, math.Atan2(rod.Y, rod.X))
	}
	return state, nil
}

// chainOrigins returns where each robot's measurement puts the first robot.
func chainOrigins(measured, rods []r3.Vec) []r3.Vec {
	origins, offset := []r3.Vec{measured[0]}, r3.Vec{}
	for i, rod := range rods {
		offset = r3.Add(offset, rod)
		origins = append(origins, r3.Sub(measured[i+1], offset))
	}
	return origins
}

func mean(points []r3.Vec) r3.Vec {
	var sum r3.Vec
	for _, p := range points {
		sum = r3.Add(sum, p)
	}
	return r3.Scale(1/float64(len(points)), sum)
}
