package unicycle

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/problem"
)

// Fit implements [kind.Sensing].
func (t Team) Fit(robots []kind.Body, tolerance float64) ([]float64, error) {
	const rounds = 100                      // ample for a descent that starts within the tolerance of its answer
	measured := make([]r3.Vec, len(robots)) // on the floor, whatever the markers' height
	for i, robot := range robots {
		if !robot.Oriented {
			return nil, fmt.Errorf("%s has no orientation; a wheeled robot needs three markers for its heading", robot.Name)
		}
		measured[i] = r3.Vec{X: robot.Position.X, Y: robot.Position.Y}
	}
	rods := make([]r3.Vec, len(t.RodLengths))
	for i, length := range t.RodLengths {
		rods[i] = r3.Sub(measured[i+1], measured[i])
		if err := kind.CheckLink("rod", robots[i], robots[i+1], rods[i], length, tolerance, ""); err != nil {
			return nil, err
		}
	}
	// With the other rods held, the best rod points from where the robots before it want its near
	// end to where those after it want its far end.
	for range rounds {
		for i, length := range t.RodLengths {
			rods[i] = r3.Vec{}
			origins := chainOrigins(measured, rods)
			rods[i] = r3.Scale(length, r3.Unit(r3.Sub(mean(origins[i+1:]), mean(origins[:i+1]))))
		}
	}

	first := mean(chainOrigins(measured, rods))
	state := []float64{first.X, first.Y}
	for _, robot := range robots {
		state = append(state, vec.Heading(robot.Orientation))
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

// StateAlong implements [kind.Sensing].
func (t Team) StateAlong(robots []problem.Pose) []float64 {
	state := append(make([]float64, 0, t.StateSize()), robots[0].Position.X, robots[0].Position.Y)
	for _, robot := range robots {
		state = append(state, vec.Heading(robot.Orientation))
	}
	for i, robot := range robots[1:] {
		rod := r3.Sub(robot.Position, robots[i].Position)
		state = append(state, math.Atan2(rod.Y, rod.X))
	}
	return state
}

// AnchorAmong implements [kind.Sensing].
func (t Team) AnchorAmong(robots []problem.Pose) r3.Vec {
	rod, left := 0, floats.Sum(t.RodLengths)/2
	for ; left > t.RodLengths[rod]; rod++ {
		left -= t.RodLengths[rod]
	}
	return vec.Between(robots[rod].Position, robots[rod+1].Position, left/t.RodLengths[rod])
}
