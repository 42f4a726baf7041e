package team

import (
	"math"
	"math/rand/v2"

	"pcdbcbs/planner/internal/geom"
)

// Trace returns the motion of a trajectory, with a sample for about each of the layout's stages.
func Trace(t Team, trajectory Trajectory) Motion {
	steps := len(trajectory.Actions)
	samples := max(1, min(int(trajectory.Duration()/t.Layout().Stage), steps))
	m := Motion{Step: trajectory.Duration() / float64(samples), Attitudes: Grid[geom.Quat](samples+1, t.Layout().Robots)}
	for k, attitudes := range m.Attitudes {
		x := trajectory.States[k*steps/samples]
		m.Joints = append(m.Joints, Joints(t, x))
		for i, robot := range t.Stack(x) {
			attitudes[i] = robot.Attitude
		}
	}
	return m
}

// Vary changes a motion into a sketch from which the optimiser may reach a neighbouring local
// minimum: a few robots are shoved and turned for a while, by about reach metres, and all
// are slowed to leave them time for it.
func (m Motion) Vary(rng *rand.Rand, reach float64) Motion {
	const slowdown = 1.2
	last, boldness := len(m.Joints)-1, 0.7+1.5*rng.Float64()
	for range 1 + rng.IntN(3) {
		robot, middle, width := rng.IntN(len(m.Attitudes[0])), rng.Float64(), 0.15+0.35*rng.Float64()
		shove := geom.Heading(2 * math.Pi * rng.Float64()).Scale(boldness * reach * rng.NormFloat64())
		turn := boldness * rng.NormFloat64()
		for k := 1; k < last; k++ {
			f := float64(k) / float64(last)
			bump := math.Exp(-(f-middle)*(f-middle)/(width*width)) * min(1, 4*f, 4*(1-f))
			m.Joints[k][robot] = m.Joints[k][robot].Plus(bump, shove)
			m.Attitudes[k][robot] = geom.Yaw(bump * turn).Then(m.Attitudes[k][robot])
		}
	}
	m.Step *= slowdown
	return m
}
