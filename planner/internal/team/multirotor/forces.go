package multirotor

import (
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// response is how the forces in one instant change with its variables. Every cable's tension needs all
// of it, so it is kept for the few instants of a stage.
type response struct {
	x, u       []float64
	compliance geom.Mat
	members    []memberResponse
}

// memberResponse holds the derivatives of one cable's tension, were the payload's lift to stay as it is.
type memberResponse struct {
	s          geom.Vec
	byCable    [4]float64
	byAttitude geom.Vec
	byMotor    float64
	turning    [2]geom.Vec // the derivative of tension times direction, at a constant tension
}

// responseAt returns the response in the state x under u.
func (t *Team) responseAt(x, u []float64) *response {
	for i := range t.responses {
		if r := &t.responses[i]; slices.Equal(r.x, x) && slices.Equal(r.u, u) {
			return r
		}
	}
	t.oldest = (t.oldest + 1) % len(t.responses)
	t.load(x, u)
	t.balance()
	r := &t.responses[t.oldest]
	r.x, r.u, r.compliance, r.members = append(r.x[:0], x...), append(r.u[:0], u...), t.now.compliance, r.members[:0]
	for i := range t.now.members {
		m, model := &t.now.members[i], &t.model.Robots[i]
		c, byThrust := newCable(m.s, m.w), m.attitude.Unrotate(m.s.Scale(-1))
		r.members = append(r.members, memberResponse{
			s:          m.s,
			byCable:    c.pullBack(t.swing(i).Scale(model.Mass), m.w.Scale(2*model.Mass*model.CableLength)),
			byAttitude: turnPerRodrigues(geom.VecAt(x, t.bodyAt(i))).ApplyT(byThrust.Left().Scale(m.force)),
			byMotor:    byThrust.Z * t.robots[i].motorForce,
			turning:    [2]geom.Vec{c.e1.Scale(m.tension * c.stretch), c.e2.Scale(m.tension * c.stretch)},
		})
	}
	return r
}

// forceGradient adds the gradient of byLift · lift. For a cable own that is not negative, it adds
// the other terms of that cable's tension too.
func (t *Team) forceGradient(g *team.Gradient, r *response, byLift geom.Vec, own int) {
	byPull := r.compliance.Apply(byLift.Scale(-1))
	for j := range r.members {
		m := &r.members[j]
		share := byPull.Dot(m.s)
		if j == own {
			share++
		}
		motor := share * m.byMotor
		g.Add(t.column(t.cableAt(j)),
			share*m.byCable[0]+byPull.Dot(m.turning[0]), share*m.byCable[1]+byPull.Dot(m.turning[1]),
			share*m.byCable[2], share*m.byCable[3])
		g.AddVec(t.column(t.bodyAt(j)), m.byAttitude.Scale(share))
		g.Add(4*j, motor, motor, motor, motor)
	}
}
