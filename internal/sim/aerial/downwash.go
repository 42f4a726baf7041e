package aerial

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner/problem"
)

// The wake is a Gaussian that widens with depth, fitted to the Neural-Swarm2 flights of two Crazyflies.
// Other vehicles get it scaled by their arm and their thrust, which is an assumption.
const (
	wakeArm    = 0.046                   // m, of the robots that were measured
	wakeThrust = 0.032 * problem.Gravity // N, likewise
	wakeWidth  = 0.043                   // m, its standard deviation at the rotors; it doubles within 1 m
	wakeFlux   = 2.9e-4                  // N m², the force on its axis times its variance
	wakeLimit  = 0.1                     // N
)

// downwash is the force with which the wakes of the robots above press one down.
func (w *World) downwash(robot int) (force float64) {
	for i := range w.Robots {
		above := &w.Robots[i]
		apart := r3.Scale(wakeArm/w.Team.ArmLength, r3.Sub(above.Position, w.Robots[robot].Position))
		width := wakeWidth * (1 + apart.Z)
		// Beyond five widths nothing is left.
		if aside := (apart.X*apart.X + apart.Y*apart.Y) / (width * width); apart.Z > 0 && aside < 25 {
			force += min(wakeFlux/(width*width)*math.Exp(-aside/2), wakeLimit) * vec.Length(above.thrust) / wakeThrust
		}
	}
	return force
}
