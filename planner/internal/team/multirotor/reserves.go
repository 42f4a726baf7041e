package multirotor

import (
	"math"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// gauge is a derived quantity that a reserve limits. Both functions read the current, balanced instant.
type gauge struct {
	value    func() float64
	gradient func(g *team.Gradient, x []float64)
}

// derate returns the model with the reserves that it can express taken off its limits.
func derate(model *problem.Multirotors, r problem.Reserves) *problem.Multirotors {
	derated := *model
	derated.MaxMotor *= 1 - r.Thrust
	derated.MaxSpeed = tighter(model.MaxSpeed, r.Speed)
	return &derated
}

// tighter returns a limit, lowered to a reserve if that is set.
func tighter(limit, reserve float64) float64 {
	if reserve > 0 {
		return min(limit, reserve)
	}
	return limit
}

func within(limit float64) team.Limit { return team.Limit{Low: -limit, High: limit, Scale: 3 * limit} }

func atMost(limit float64) team.Limit {
	return team.Limit{Low: math.Inf(-1), High: limit, Scale: 3 * limit}
}

// describeGauges adds a derived quantity for each reserve that no variable's limit covers.
func (t *Team) describeGauges() {
	r := t.reserves
	add := func(reserve float64, limit team.Limit, g gauge) {
		if reserve > 0 {
			t.layout.Derived, t.gauges = append(t.layout.Derived, limit), append(t.gauges, g)
		}
	}
	onAction := func(limit team.Limit) team.Limit {
		limit.OnAction = true
		return limit
	}
	add(r.Speed, atMost(r.Speed), t.payloadSpeed())
	for axis := range 3 {
		add(r.Acceleration, onAction(within(r.Acceleration)), t.payloadAcceleration(geom.Axis(axis)))
	}
	for i := range t.robots {
		add(r.Speed, atMost(r.Speed), t.robotSpeed(i))
		add(r.Tilt, atMost(r.Tilt), t.tilt(i))
		for axis := range 3 {
			add(r.AngularAcceleration, onAction(within(r.AngularAcceleration)), t.angularAcceleration(i, geom.Axis(axis)))
		}
	}
}

func (t *Team) payloadSpeed() gauge {
	return gauge{
		value:    func() float64 { return t.now.velocity.Norm() },
		gradient: func(g *team.Gradient, _ []float64) { g.AddVec(t.column(3), t.now.velocity.Unit()) },
	}
}

func (t *Team) payloadAcceleration(axis geom.Vec) gauge {
	return gauge{
		value:    func() float64 { return t.now.lift.Plus(-problem.Gravity, geom.Up()).Dot(axis) },
		gradient: func(g *team.Gradient, x []float64) { t.forceGradient(g, x, axis, -1) },
	}
}

func (t *Team) robotSpeed(i int) gauge {
	m, length := &t.now.members[i], t.links[i].Length
	velocity := func() geom.Vec { return t.now.velocity.Plus(-length, m.w.Cross(m.s)) }
	return gauge{
		value: func() float64 { return velocity().Norm() },
		gradient: func(g *team.Gradient, _ []float64) {
			ahead, c := velocity().Unit(), newCable(m.s, m.w)
			d := c.pullBack(m.w.Cross(ahead).Scale(length), ahead.Cross(m.s).Scale(length))
			g.AddVec(t.column(3), ahead)
			g.Add(t.column(t.cableAt(i)), d[:]...)
		},
	}
}

func (t *Team) tilt(i int) gauge {
	m := &t.now.members[i]
	return gauge{
		value: func() float64 { return math.Acos(max(-1, min(m.attitude.Top().Z, 1))) },
		gradient: func(g *team.Gradient, x []float64) {
			about := m.attitude.Unrotate(geom.Up()).Left().Unit().Scale(-1)
			g.AddVec(t.column(t.bodyAt(i)), turnPerRodrigues(geom.VecAt(x, t.bodyAt(i))).ApplyT(about))
		},
	}
}

func (t *Team) angularAcceleration(i int, axis geom.Vec) gauge {
	perTorque := axis.Times(t.robots[i].inverseInertia)
	return gauge{
		value: func() float64 { return t.now.members[i].torque.Dot(perTorque) },
		gradient: func(g *team.Gradient, _ []float64) {
			for motor, torque := range t.robots[i].motorTorque {
				g.Add(4*i+motor, torque.Dot(perTorque))
			}
		},
	}
}
