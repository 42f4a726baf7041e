package optimise

import (
	"math"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// wishWeight scales the row of a mover's margin, and so its price. Such a row may stay violated.
const wishWeight = 0.012

// urgency is the weight of a margin at a time. What lacks later, a later plan can still make good.
func urgency(time float64) float64 {
	const halfway = 2 // s
	return 1 / (1 + math.Pow(time/halfway, 4))
}

// addWishes adds a row for the shape that is nearest to each mover with a margin.
func (o *Optimiser) addWishes(s *stage) {
	last := 2 * s.steps
	for k := range o.world.Movers {
		m := &o.world.Movers[k]
		wanted := o.room[0] + m.Margin(s.at(last).time)
		if wanted == o.room[0] || o.phase.fixed {
			continue
		}
		e, distance := o.nearestShape(m, s.at(0), s.at(last), wanted+o.phase.reach)
		if e.shape == nil {
			continue
		}
		contact := e.sweep(&o.scratch.hull, s.at(0), s.at(last))
		weight := wishWeight * urgency(s.began)
		half, normal := len(contact.Weights)/2, contact.Normal.Scale(weight)
		o.includeContact(s, e, 0, normal, contact.Weights[:half])
		o.includeContact(s, e, last, normal, contact.Weights[half:])
		s.rows.close(wishRow+rowKey(k), weight*(wanted-distance), math.Inf(1))
	}
}

// nearestShape returns an encounter without a shape if none is within reach.
func (o *Optimiser) nearestShape(m *geom.Mover, from, to instant, reach float64) (nearest encounter, distance float64) {
	bounds := m.Covers(from.time, to.time)
	for i := range o.layout.Shapes {
		e := encounter{&o.layout.Shapes[i], nil, &m.Solid, m}
		if o.scratch.cover(e.shape, from, to); geom.Around(o.scratch.hull.Points...).Grow(e.shape.Radius + max(reach, 0)).Touches(bounds) {
			if d := e.sweep(&o.scratch.hull, from, to).Distance; d < reach {
				nearest, reach = e, d
			}
		}
	}
	return nearest, reach
}

// Shortfall returns the most by which a trajectory lacks a mover's margin, in metres and weighted by its urgency.
func (o *Optimiser) Shortfall(t team.Trajectory) (most float64) {
	stride := max(1, int(o.layout.Stage/t.Step))
	for i := range o.world.Movers {
		m := &o.world.Movers[i]
		for k := 0; k < len(t.States); k += stride {
			now := instant{o.scratch.points, float64(k) * t.Step}
			if margin := m.Margin(now.time); margin > 0 {
				o.team.Points(t.States[k], now.points)
				_, distance := o.nearestShape(m, now, now, o.room[0]+margin)
				most = max(most, urgency(now.time)*(o.room[0]+margin-distance))
			}
		}
	}
	return most
}
