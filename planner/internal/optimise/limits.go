package optimise

import (
	"math"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// limit bounds a variable, a derived quantity or a coordinate of a joint.
type limit struct {
	team.Limit
	source source
	index  int      // in z, among the derived quantities, or among the points
	axis   geom.Vec // of a joint's coordinate
}

type source int

const (
	fromAction source = iota
	fromState
	fromDerived
	fromJoint
)

func (o *Optimiser) listLimits() {
	add := func(l team.Limit, from source, index int, axis geom.Vec) {
		if l.Scale > 0 {
			o.limits = append(o.limits, limit{l, from, index, axis})
		}
	}
	for i, v := range o.layout.Actions {
		add(v.Limit, fromAction, i, geom.Vec{})
	}
	for i, v := range o.layout.States {
		add(v.Limit, fromState, o.nu+i, geom.Vec{})
	}
	for i, l := range o.layout.Derived {
		add(l, fromDerived, i, geom.Vec{})
	}
	axes, space := 3, o.world.Workspace
	if o.world.Planar {
		axes = 2
	}
	for joint := range o.layout.Joints {
		for i := range axes {
			axis := geom.Axis(i)
			add(team.Limit{Low: space.Min.Dot(axis), High: space.Max.Dot(axis), Scale: 1}, fromJoint, joint, axis)
		}
	}
}

// survey computes the points and the limited quantities at one step of a stage's path.
func (o *Optimiser) survey(s *stage, step int) {
	x, points, derived := s.path[step], s.points[2*step], o.scratch.derived
	o.team.Points(x, points)
	o.team.Measure(x, s.u, derived)
	for i := range o.limits {
		switch l := &o.limits[i]; l.source {
		case fromAction:
			s.values[step][i] = s.u[l.index]
		case fromState:
			s.values[step][i] = x[l.index-o.nu]
		case fromDerived:
			s.values[step][i] = derived[l.index]
		case fromJoint:
			s.values[step][i] = points[l.index].Dot(l.axis)
		}
	}
}

// A limit can have a row at each of these places in a stage, on each side.
const (
	atStart = iota
	atWorst // the step inside the stage that comes nearest to the limit
	atEnd   // only under the stage's own action: otherwise the next stage covers it
	places
)

// addLimits adds the rows of the limits that a stage is near.
func (o *Optimiser) addLimits(s *stage, first bool) {
	for i := range o.limits {
		key := limitRow + rowKey(2*places*i)
		o.addLimitSide(s, key, i, -1, o.limits[i].Low, first)
		o.addLimitSide(s, key+places, i, 1, o.limits[i].High, first)
	}
}

func (o *Optimiser) addLimitSide(s *stage, key rowKey, index int, side, bound float64, first bool) {
	const far, near = 0.25, 0.02 // in the limit's scale
	if math.IsInf(bound, 0) {
		return
	}
	l := &o.limits[index]
	scale := side / l.Scale
	if l.source == fromAction {
		s.rows.direct.Add(l.index, scale)
		s.rows.close(key, scale*(s.u[l.index]-bound), 1e-8)
		return
	}
	margin, tolerance := o.phase.limitMargin, 0.9*o.phase.limitMargin
	if l.source == fromJoint {
		margin, tolerance = 0, 5e-4 // A team may start on the boundary; the contract allows 1e-3 beyond.
	}
	start, end := scale*(s.values[0][index]-bound), scale*(s.values[s.steps][index]-bound)
	// A far limit is left out until the trajectory has once come near it. Actions can jump any distance.
	if max(start, end) < -far && l.On == team.State && !s.rows.had(key+atStart) && !s.rows.had(key+atWorst) {
		return
	}
	if l.On != team.State || !first {
		o.addLimitRow(s, key+atStart, l, 0, scale, start+margin, tolerance)
	}
	if o.phase.exact && s.steps > 1 && l.On != team.Action {
		worst := 1
		for step := 2; step < s.steps; step++ {
			if side*s.values[step][index] > side*s.values[worst][index] {
				worst = step
			}
		}
		g := scale * (s.values[worst][index] - bound)
		if g > -near && g > max(start, end)+margin/10 || s.rows.had(key+atWorst) {
			o.addLimitRow(s, key+atWorst, l, worst, scale, g+margin, tolerance)
		}
	}
	if l.On == team.Both && s.steps > 1 {
		o.addLimitRow(s, key+atEnd, l, s.steps, scale, end+margin, tolerance)
	}
}

func (o *Optimiser) addLimitRow(s *stage, key rowKey, l *limit, step int, scale, g, tolerance float64) {
	gradient := &o.scratch.gradient
	gradient.Reset()
	switch l.source {
	case fromAction, fromState:
		gradient.Add(l.index, 1)
	case fromDerived:
		o.team.MeasureGradient(gradient, s.path[step], s.u, l.index)
	case fromJoint:
		o.team.PointGradient(gradient, s.path[step], s.points[2*step], l.index, l.axis)
	}
	s.rows.include(gradient, scale, float64(step)/float64(s.steps), o.nu)
	s.rows.close(key, g, tolerance)
}

// addGoal confines the final state to a thin box, and keeps the duration above its least.
func (o *Optimiser) addGoal(s *stage) {
	key := goalRow
	for i, v := range o.layout.States {
		if math.IsInf(v.Tolerance, 1) {
			continue
		}
		scale := 0.5 / max(v.Scale, 0.5)
		for _, side := range [2]float64{-1, 1} {
			s.rows.direct.Add(o.nu+i, side*scale)
			s.rows.close(key, scale*(side*(s.x[i]-o.goal[i])-v.Tolerance), 0.3*scale*v.Tolerance)
			key++
		}
	}
	if !o.phase.fixed {
		s.rows.direct.Add(o.nu+o.nx, -1)
		s.rows.close(key, math.Log(o.least/o.Duration()), 0)
	}
}
