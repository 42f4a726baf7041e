package multirotor

import (
	"math"
	"math/rand/v2"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// Reshape implements [team.Geometry]. Seen from above, the formation is turned, squeezed one way,
// stretched the other and shaken. It stays over the payload, as it must to carry it.
func (t *Team) Reshape(rng *rand.Rand, joints []geom.Vec) {
	const flattest = 0.95 // the sine of a cable's angle from the vertical
	n := t.size()
	turn, axis := geom.Heading(0.4*rng.NormFloat64()), geom.Heading(math.Pi*rng.Float64())
	squeeze, stretch, shake := 1.1-rng.Float64(), 0.8+0.7*rng.Float64(), 0.15*rng.Float64()
	payload, middle := joints[n], geom.Vec{}
	for i, link := range t.links {
		b := joints[i].Sub(payload).Flat().Scale(1 / link.Length).Turn(turn)
		joints[i] = axis.Scale(squeeze*b.Dot(axis)).Plus(stretch, b.Across(axis)).
			Plus(shake, geom.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()})
		middle = middle.Plus(1/float64(n), joints[i])
	}
	t.spreadOut(joints[:n])
	step := 0.3 * t.links[0].Length * rng.Float64()
	joints[n] = payload.Plus(step, geom.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64() / 2})
	for i, link := range t.links {
		b := joints[i].Plus(-0.8, middle)
		b = b.Scale(min(1, flattest/b.Norm()))
		joints[i] = joints[n].Plus(link.Length, b.Plus(math.Sqrt(1-b.Norm2()), geom.Up()))
	}
}

// spreadOut pushes apart robots that overlap, given the horizontal parts of their unit bearings.
func (t *Team) spreadOut(bearings []geom.Vec) {
	const rounds = 6
	for range rounds {
		for i := range bearings {
			for j := range i {
				least := 2.15 * t.model.Radius / min(t.links[i].Length, t.links[j].Length)
				if apart := bearings[i].Sub(bearings[j]); apart.Norm2() < least*least {
					push := apart.Unit().Scale((least - apart.Norm()) / 2)
					bearings[i], bearings[j] = bearings[i].Add(push), bearings[j].Sub(push)
				}
			}
		}
	}
}

// Perform implements [team.Geometry]. The robots stay level, and keep thrust to spare.
func (t *Team) Perform(path [][]geom.Vec, _ team.SketchRequest) team.Motion {
	m := t.Pace().Time(path, t.size())
	m.Step = max(m.Step, t.swingTime()/float64(len(m.Joints)-1))
	return m
}

// Orient implements [team.Geometry]. The robots stay level.
func (t *Team) Orient(team.Motion, team.SketchRequest) {}
