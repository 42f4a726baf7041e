package mocap

import (
	"fmt"

	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner/problem"
)

// Limits say how far measurements may be from a team at rest.
type Limits struct {
	LinkError float64 // between a cable's or rod's measured and true length, in metres
	Speed     float64 // m/s
}

// Fit returns the state at rest whose bodies are nearest to the measured ones, by least squares.
// bodies is the robots in the team's order and then, for multirotors, the payload.
func Fit(team problem.Team, bodies []Body, limits Limits) ([]float64, error) {
	var names []string
	var measured []kind.Body
	for _, body := range bodies {
		names, measured = append(names, body.Name), append(measured, body.Body)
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
	state, err := kinds.Of(team).Fit(measured, limits.LinkError)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInconsistent, err)
	}
	return state, nil
}
