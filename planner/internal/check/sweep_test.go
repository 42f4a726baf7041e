package check

import (
	"math"
	"testing"

	"pcdbcbs/planner/problem"
)

// everyGap is the sweep without its shortcuts.
func everyGap[S shape[S]](s *sweep[S], states [][]float64, obstacles []problem.Obstacle) float64 {
	least, shapes := math.Inf(1), make([]S, s.count)
	for k := range len(states) - 1 {
		for part := range samplesPerStep + 1 {
			s.place(shapes, states[k], states[k+1], float64(part)/samplesPerStep)
			for _, pair := range s.pairs {
				least = min(least, shapes[pair[0]].gapTo(shapes[pair[1]], math.Inf(1)))
			}
			for i := range obstacles {
				for _, shape := range shapes {
					least = min(least, s.barrierOf(problem.Piece{Obstacle: obstacles[i]}).gapTo(shape, math.Inf(1)))
				}
			}
		}
	}
	return least
}

// wander returns a random walk of every entry of a state, which ignores the dynamics.
func (d dice) wander(start []float64, steps int, stride float64) [][]float64 {
	states := [][]float64{start}
	drift := make([]float64, len(start))
	for k := range steps {
		next := make([]float64, len(start))
		for i := range next {
			drift[i] = 0.8*drift[i] + d.between(-stride, stride)
			next[i] = states[k][i] + drift[i]
		}
		states = append(states, next)
	}
	return states
}

func TestSweepAgainstEverySample(t *testing.T) {
	d := newDice()
	for range 80 {
		obstacles := make([]problem.Obstacle, d.IntN(6))
		for i := range obstacles {
			obstacles[i] = d.obstacle(1.5)
		}
		steps, stride := 1+d.IntN(50), d.between(0, 0.05)

		air := newFlight(d.multirotors(1 + d.IntN(4)))
		states, f := d.wander(d.flightState(air), steps, stride/2), newFindings()
		air.judgeClearance(f, states, obstacles)
		wantNear(t, "the clearance in the air", -f.Rules[Collision].Figure, everyGap(air.sweep(), states, obstacles), 1e-8)

		ground := newChain(d.unicycles(2 + d.IntN(5)))
		states, f = d.wander(d.chainState(ground), steps, stride), newFindings()
		ground.judgeClearance(f, states, obstacles)
		wantNear(t, "the clearance on the ground", -f.Rules[Collision].Figure, everyGap(ground.sweep(), states, obstacles), 1e-8)
	}
}
