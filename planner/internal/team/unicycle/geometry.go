package unicycle

import (
	"math"
	"math/rand/v2"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// Reshape implements [team.Geometry]. One robot moves anywhere nearby and drags the others behind it.
// It is mostly one at an end, as that threads the chain through gaps.
func (t *Team) Reshape(rng *rand.Rand, joints []geom.Vec) {
	last := len(joints) - 1
	moved, ahead := rng.IntN(last+1), geom.Vec{}
	switch rng.IntN(3) {
	case 0:
		moved, ahead = 0, joints[0].Sub(joints[1])
	case 1:
		moved, ahead = last, joints[last].Sub(joints[last-1])
	}
	step := 0.4 * t.links[min(moved, last-1)].Length * rng.Float64()
	joints[moved] = joints[moved].Plus(0.5*rng.Float64(), ahead).Plus(step, geom.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()})
	for i := moved; i < last; i++ {
		joints[i+1] = joints[i].Plus(t.links[i].Length, joints[i+1].Sub(joints[i]).Unit())
	}
	for i := moved - 1; i >= 0; i-- {
		joints[i] = joints[i+1].Plus(t.links[i].Length, joints[i].Sub(joints[i+1]).Unit())
	}
}

// Perform implements [team.Geometry].
func (t *Team) Perform(path [][]geom.Vec, r team.SketchRequest) team.Motion {
	m := t.Pace().Time(path, t.size())
	t.steer(&m, r)
	return m
}

// Pace implements [team.Geometry].
func (t *Team) Pace() team.Pace {
	return team.Pace{Speed: t.topSpeed(), Acceleration: math.Inf(1), Step: t.layout.Stage}
}

// Orient implements [team.Geometry].
func (t *Team) Orient(m team.Motion, r team.SketchRequest) { t.head(m, r, t.netTurns(m, r)) }
