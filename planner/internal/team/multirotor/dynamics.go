package multirotor

import (
	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// instant is a state in world coordinates, with the forces that an action causes in it.
type instant struct {
	position, velocity geom.Vec // of the payload
	members            []member

	lift       geom.Vec // the payload's acceleration plus g upwards
	compliance geom.Mat // the inverse of the mass that the payload seems to have
}

// member is one robot and its cable.
type member struct {
	s, w     geom.Vec // the cable's direction and rate
	attitude geom.Quat
	rate     geom.Vec

	force          float64 // the motors' sum
	thrust, torque geom.Vec
	tension        float64
}

// load makes x and u the current instant.
func (t *Team) load(x, u []float64) {
	t.now.position, t.now.velocity = geom.VecAt(x, 0), geom.VecAt(x, 3)
	for i := range t.now.members {
		m, c := &t.now.members[i], cableAt(x, t.cableAt(i))
		m.s, m.w = c.s, c.w
		m.attitude, m.rate = geom.FromRodrigues(geom.VecAt(x, t.bodyAt(i))), geom.VecAt(x, t.bodyAt(i)+3)
		m.force, m.torque = t.robots[i].mix(team.RobotAction(u[4*i:]))
	}
}

// store writes the current instant as a minimal state.
func (t *Team) store(x []float64) {
	t.now.position.Store(x, 0)
	t.now.velocity.Store(x, 3)
	for i := range t.now.members {
		m := &t.now.members[i]
		c := newCable(m.s, m.w)
		c.store(x, t.cableAt(i))
		m.attitude.Rodrigues().Store(x, t.bodyAt(i))
		m.rate.Store(x, t.bodyAt(i)+3)
	}
}

// balance solves (m0 I + Σ m s sᵀ) A = Σ (s sᵀ F - m l |w|² s) for the lift A, and finds the
// tensions. The paper prints this equation without the projection s sᵀ of the thrust F.
func (t *Team) balance() {
	now := &t.now
	mass, pull := geom.Identity(t.model.PayloadMass), geom.Vec{}
	for i := range now.members {
		m, r := &now.members[i], &t.model.Robots[i]
		m.thrust = m.attitude.Top().Scale(m.force)
		m.tension = r.Mass*r.CableLength*m.w.Norm2() - m.s.Dot(m.thrust) // if the payload were in free fall
		weighted := m.s.Scale(r.Mass)
		mass.X, mass.Y, mass.Z = mass.X.Plus(m.s.X, weighted), mass.Y.Plus(m.s.Y, weighted), mass.Z.Plus(m.s.Z, weighted)
		pull = pull.Plus(-m.tension, m.s)
	}
	now.compliance = mass.InverseT()
	now.lift = now.compliance.Apply(pull)
	for i := range now.members {
		now.members[i].tension += t.model.Robots[i].Mass * now.members[i].s.Dot(now.lift)
	}
}

// swing returns the acceleration of the payload relative to robot i, as if its cable were cut.
func (t *Team) swing(i int) geom.Vec {
	return t.now.lift.Plus(-1/t.model.Robots[i].Mass, t.now.members[i].thrust)
}

// step moves a balanced instant on by one Euler step.
func (t *Team) step(h float64) {
	now := &t.now
	now.position = now.position.Plus(h, now.velocity)
	now.velocity = now.velocity.Plus(h, now.lift.Plus(-problem.Gravity, geom.Up()))
	for i := range now.members {
		m := &now.members[i]
		s := m.s.Plus(h, m.w.Cross(m.s)).Unit()
		m.s, m.w = s, m.w.Plus(h/t.links[i].Length, m.s.Cross(t.swing(i))).Across(s)
		m.attitude = m.attitude.Spin(m.rate.Scale(h))
		m.rate = m.rate.Plus(h, t.robots[i].spinUp(m.rate, m.torque))
	}
}

// Advance implements [team.Dynamics].
func (t *Team) Advance(path [][]float64, u []float64, h float64) {
	t.load(path[0], u)
	for _, x := range path[1:] {
		t.balance()
		t.step(h)
		t.store(x)
	}
}

// Measure implements [team.Dynamics].
func (t *Team) Measure(x, u, values []float64) {
	t.load(x, u)
	t.balance()
	for i := range t.now.members {
		t.now.members[i].w.Store(values, quantitiesPerCable*i)
		values[quantitiesPerCable*i+tensionQuantity] = t.now.members[i].tension
	}
	for i, gauge := range t.gauges {
		values[quantitiesPerCable*t.size()+i] = gauge.value()
	}
}

// MeasureGradient implements [team.Dynamics].
func (t *Team) MeasureGradient(g *team.Gradient, x, u []float64, quantity int) {
	i, part := quantity/quantitiesPerCable, quantity%quantitiesPerCable
	if i < t.size() && part != tensionQuantity {
		c := cableAt(x, t.cableAt(i))
		d := c.pullBack(geom.Vec{}, geom.Axis(part))
		g.Add(t.column(t.cableAt(i)), d[:]...)
		return
	}
	if i < t.size() {
		r := t.responseAt(x, u)
		t.forceGradient(g, r, r.members[i].s.Scale(t.model.Robots[i].Mass), i)
		return
	}
	t.gauges[quantity-quantitiesPerCable*t.size()].gradient(g, x, u)
}

// turnPerRodrigues maps a change of Rodrigues parameters to a small rotation in the body frame.
func turnPerRodrigues(sigma geom.Vec) geom.Mat {
	k := 2 / (1 + sigma.Norm2())
	return rodriguesKinematics(sigma, -1).Scale(k * k)
}

// rodriguesPerTurn is the inverse of turnPerRodrigues.
func rodriguesPerTurn(sigma geom.Vec) geom.Mat { return rodriguesKinematics(sigma, 1).Scale(0.25) }

func rodriguesKinematics(sigma geom.Vec, sense float64) geom.Mat {
	return geom.Identity(1 - sigma.Norm2()).Add(geom.Skew(sigma.Scale(2 * sense))).Add(geom.Outer(sigma, sigma.Scale(2)))
}
