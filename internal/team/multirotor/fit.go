package multirotor

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/problem"
)

// Fit implements [kind.Sensing].
func (t Team) Fit(bodies []kind.Body, tolerance float64) ([]float64, error) {
	const rounds = 100 // ample for a descent that starts within the tolerance of its answer
	robots, payload := make([]problem.Pose, t.Size()), bodies[t.Size()]
	for i, robot := range t.Robots {
		robots[i] = bodies[i].Pose
		cable, advice := r3.Sub(payload.Position, robots[i].Position), ""
		if r3.Norm(cable) < robot.CableLength {
			advice = "take off first, or "
		}
		if err := kind.CheckLink("taut cable", bodies[i], payload, cable, robot.CableLength, tolerance, advice); err != nil {
			return nil, err
		}
	}
	if err := sighting.CheckCarrying(payload.Name, payload.Position, robots); err != nil {
		return nil, err
	}
	// In turn: aim each cable at the payload, and put the payload at the mean of where the cables
	// end and where it was measured.
	position := payload.Position
	for range rounds {
		sum := payload.Position
		for i, robot := range robots {
			sum = r3.Add(sum, vec.AddScaled(robot.Position, t.Robots[i].CableLength, r3.Unit(r3.Sub(position, robot.Position))))
		}
		position = r3.Scale(1/float64(len(robots)+1), sum)
	}
	return t.StateAlong(append(robots, problem.Pose{Position: position})), nil
}

// StateAlong implements [kind.Sensing].
func (t Team) StateAlong(bodies []problem.Pose) []float64 {
	robots, payload := bodies[:t.Size()], t.AnchorAmong(bodies)
	state := []float64{payload.X, payload.Y, payload.Z, 0, 0, 0}
	for _, robot := range robots {
		s := r3.Unit(r3.Sub(payload, robot.Position))
		state = append(state, s.X, s.Y, s.Z, 0, 0, 0)
	}
	for _, robot := range robots {
		q := robot.Orientation
		state = append(state, q.Imag, q.Jmag, q.Kmag, q.Real, 0, 0, 0)
	}
	return state
}

// AnchorAmong implements [kind.Sensing].
func (t Team) AnchorAmong(bodies []problem.Pose) r3.Vec { return bodies[t.Size()].Position }
