package multirotor

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/sim/simtest"
	"pcdbcbs/planner/problem"
)

func TestClearanceMatchesDenseSampling(t *testing.T) {
	random, team := rand.New(rand.NewPCG(1, 2)), Of(simtest.Crazyflies(1))
	noise := func(size float64) r3.Vec {
		return r3.Scale(size, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
	}
	for range 300 {
		robot, o := noise(0.4), problem.Obstacle{
			Shape: problem.Shape(random.IntN(3)), Center: noise(0.3), Yaw: 6 * random.Float64(), Radius: 0.2 * random.Float64(),
			Size: r3.Vec{X: random.Float64(), Y: 0.1 * random.Float64(), Z: 0.3 * random.Float64()}, Height: random.Float64(),
		}
		want := toObstacle(robot, &problem.Piece{Obstacle: o}) - team.Radius
		for k := range 2001 {
			want = min(want, toObstacle(r3.Scale(float64(k)/2000, robot), &problem.Piece{Obstacle: o})-problem.LinkRadius)
		}
		simtest.WantNear(t, "the clearance", team.Clearance([]r3.Vec{robot}, r3.Vec{}, []problem.Obstacle{o}).Distance, want, 5e-4)
	}
}
