package multirotor

import (
	"math"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// gauge is a derived quantity that a reserve limits. Its value is that of the current, balanced instant.
type gauge struct {
	value    func() float64
	gradient func(g *team.Gradient, x, u []float64)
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
	on := func(what team.Dependence, limit team.Limit) team.Limit {
		limit.On = what
		return limit
	}
	add(r.Speed, atMost(r.Speed), t.payloadSpeed())
	for axis := range 3 {
		add(r.Acceleration, on(team.Both, within(r.Acceleration)), t.payloadAcceleration(geom.Axis(axis)))
	}
	for i := range t.robots {
		add(r.Speed, atMost(r.Speed), t.robotSpeed(i))
		add(r.Tilt, atMost(r.Tilt), t.tilt(i))
		for axis := range 3 {
			add(r.AngularAcceleration, on(team.Action, within(r.AngularAcceleration)), t.angularAcceleration(i, geom.Axis(axis)))
		}
	}
}

func (t *Team) payloadSpeed() gauge {
	return gauge{
		value:    func() float64 { return t.now.velocity.Norm() },
		gradient: func(g *team.Gradient, x, _ []float64) { g.AddVec(t.column(3), geom.VecAt(x, 3).Unit()) },
	}
}

func (t *Team) payloadAcceleration(axis geom.Vec) gauge {
	return gauge{
		value:    func() float64 { return t.now.lift.Plus(-problem.Gravity, geom.Up()).Dot(axis) },
		gradient: func(g *team.Gradient, x, u []float64) { t.forceGradient(g, t.responseAt(x, u), axis, -1) },
	}
}

func (t *Team) robotSpeed(i int) gauge {
	m, length := &t.now.members[i], t.links[i].Length
	return gauge{
		value: func() float64 { return t.now.velocity.Plus(-length, m.w.Cross(m.s)).Norm() },
		gradient: func(g *team.Gradient, x, _ []float64) {
			c := cableAt(x, t.cableAt(i))
			ahead := geom.VecAt(x, 3).Plus(-length, c.w.Cross(c.s)).Unit()
			d := c.pullBack(c.w.Cross(ahead).Scale(length), ahead.Cross(c.s).Scale(length))
			g.AddVec(t.column(3), ahead)
			g.Add(t.column(t.cableAt(i)), d[:]...)
		},
	}
}

func (t *Team) tilt(i int) gauge {
	m := &t.now.members[i]
	return gauge{
		value: func() float64 { return math.Acos(max(-1, min(m.attitude.Top().Z, 1))) },
		gradient: func(g *team.Gradient, x, _ []float64) {
			sigma := geom.VecAt(x, t.bodyAt(i))
			about := geom.FromRodrigues(sigma).Unrotate(geom.Up()).Left().Unit().Scale(-1)
			g.AddVec(t.column(t.bodyAt(i)), turnPerRodrigues(sigma).ApplyT(about))
		},
	}
}

func (t *Team) angularAcceleration(i int, axis geom.Vec) gauge {
	perTorque := axis.Times(t.robots[i].inverseInertia)
	return gauge{
		value: func() float64 { return t.now.members[i].torque.Dot(perTorque) },
		gradient: func(g *team.Gradient, _, _ []float64) {
			for motor, torque := range t.robots[i].motorTorque {
				g.Add(4*i+motor, torque.Dot(perTorque))
			}
		},
	}
}
