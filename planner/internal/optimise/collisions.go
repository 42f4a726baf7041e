package optimise

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/kernel"
	"pcdbcbs/planner/internal/team"
)

// scratch is the working memory for building rows.
type scratch struct {
	gradient           team.Gradient
	derived            []float64
	x                  []float64
	points, nextPoints []geom.Vec
	hull               geom.Hull
	bounds             []geom.Bounds // of each shape over a stage
	solids             []*geom.Solid
	meetings           []meeting
	rows               []row
	ends               kernel.Matrix // the gradients of rows with respect to a stage's end
}

func newScratch(layout *team.Layout) scratch {
	return scratch{
		derived: make([]float64, len(layout.Derived)), x: make([]float64, len(layout.States)),
		points: make([]geom.Vec, layout.Points), nextPoints: make([]geom.Vec, layout.Points),
		bounds: make([]geom.Bounds, len(layout.Shapes)),
	}
}

// whenever is the time of an instant that has none, and so meets nothing that moves.
const whenever = -1

// encounter is a shape that must clear a solid. For two of the team's shapes the solid is the origin.
type encounter struct {
	shape, other *team.Shape // other is nil for an obstacle
	solid        *geom.Solid
	mover        *geom.Mover // whose solid it is, or nil
}

// meeting is an encounter and its row.
type meeting struct {
	key rowKey
	encounter
}

// gather appends the points of the hull that must clear the solid. They are relative to a mover.
func (e encounter) gather(hull []geom.Vec, now instant) []geom.Vec {
	points, origin := now.points, geom.Vec{}
	if e.mover != nil {
		origin = e.mover.At(now.time)
	}
	for _, i := range e.shape.Points {
		if e.other == nil {
			hull = append(hull, points[i].Sub(origin))
			continue
		}
		for _, j := range e.other.Points {
			hull = append(hull, points[i].Sub(points[j]))
		}
	}
	return hull
}

// sweep returns the contact of everything that the shape covers between two instants.
func (e encounter) sweep(hull *geom.Hull, from, to instant) geom.Contact {
	hull.Points = e.gather(e.gather(hull.Points[:0], from), to)
	contact := hull.Contact(e.solid)
	contact.Distance -= e.shape.Radius
	if e.other != nil {
		contact.Distance -= e.other.Radius
	}
	return contact
}

// encounters calls visit for everything within reach while the team moves between two instants.
func (o *Optimiser) encounters(from, to instant, reach float64, visit func(rowKey, encounter)) {
	o.obstacleEncounters(from, to, reach, visit)
	bounds, shapes := o.scratch.bounds, o.layout.Shapes
	for i, pair := range o.layout.Pairs {
		if bounds[pair[0]].Gap2(bounds[pair[1]]) < reach*reach {
			visit(pairRow+rowKey(i), encounter{&shapes[pair[0]], &shapes[pair[1]], &o.world.Origin, nil})
		}
	}
}

// obstacleEncounters is encounters for the obstacles alone. It leaves the shapes' bounds in the scratch.
func (o *Optimiser) obstacleEncounters(from, to instant, reach float64, visit func(rowKey, encounter)) {
	w, shapes := &o.scratch, o.layout.Shapes
	for i, shape := range shapes {
		w.cover(&shapes[i], from, to)
		w.bounds[i] = geom.Around(w.hull.Points...).Grow(shape.Radius)
	}
	all := w.bounds[0]
	for _, bounds := range w.bounds {
		all = all.Union(bounds)
	}
	w.meetings = w.meetings[:0]
	meet := func(solid *geom.Solid, shape int) {
		w.meetings = append(w.meetings, meeting{obstacleRow + rowKey(solid.ID*len(shapes)+shape), encounter{&shapes[shape], nil, solid, nil}})
	}
	w.solids = o.world.Near(w.solids[:0], all.Grow(reach))
	for _, solid := range w.solids {
		bounds := solid.Bounds()
		for i := range shapes {
			if w.bounds[i].Gap2(bounds) < reach*reach {
				meet(solid, i)
			}
		}
	}
	for i := 0; i < len(shapes) && o.world.Mapped; i++ {
		w.cover(&shapes[i], from, to)
		w.solids = o.world.Facing(w.solids[:0], &w.hull, reach+shapes[i].Radius)
		for _, solid := range w.solids {
			meet(solid, i)
		}
	}
	slices.SortFunc(w.meetings, func(a, b meeting) int { return cmp.Compare(a.key, b.key) })
	for _, m := range w.meetings {
		visit(m.key, m.encounter)
	}
	for k := 0; k < len(o.world.Movers) && from.time != whenever; k++ {
		m := &o.world.Movers[k]
		bounds := m.Covers(from.time, to.time)
		for i := range shapes {
			if w.bounds[i].Gap2(bounds) < reach*reach {
				visit(moverRow+rowKey(k*len(shapes)+i), encounter{&shapes[i], nil, &m.Solid, m})
			}
		}
	}
}

// cover sets the hull to what a shape covers between two instants.
func (w *scratch) cover(shape *team.Shape, from, to instant) {
	alone := encounter{shape: shape}
	w.hull.Points = alone.gather(alone.gather(w.hull.Points[:0], from), to)
}

// addCollisions adds a row for each encounter within reach of a stage.
func (o *Optimiser) addCollisions(s *stage, margins room) {
	const closeCall = 0.03 // metres: more than a path strays from its chord within a stage
	hull, last, halved := &o.scratch.hull, 2*s.steps, false
	o.encounters(s.at(0), s.at(last), o.phase.reach+max(margins[0], margins[1]), func(key rowKey, e encounter) {
		from, to, margin := 0, last, margins[e.kind()]
		contact := e.sweep(hull, s.at(from), s.at(to))
		if contact.Distance > margin+o.phase.reach {
			return
		}
		if o.phase.exact && contact.Distance < margin+closeCall {
			if !halved {
				o.surveyHalfSteps(s)
				halved = true
			}
			from = o.closestHalfStep(s, e)
			to = from + 1
			contact = e.sweep(hull, s.at(from), s.at(to))
		}
		half := len(contact.Weights) / 2
		o.includeContact(s, e, from, contact.Normal, contact.Weights[:half])
		o.includeContact(s, e, to, contact.Normal, contact.Weights[half:])
		s.rows.close(key, margin-contact.Distance, 0.5*min(margin, o.phase.margin))
	})
}

// surveyHalfSteps computes the points halfway through each step, since links swing in arcs.
func (o *Optimiser) surveyHalfSteps(s *stage) {
	for step := range s.steps {
		kernel.ScaleTo(o.scratch.x, 0.5, s.path[step])
		kernel.Axpy(o.scratch.x, 0.5, s.path[step+1])
		o.team.Points(o.scratch.x, s.points[2*step+1])
	}
}

func (o *Optimiser) closestHalfStep(s *stage, e encounter) int {
	closest, least := 0, math.Inf(1)
	for i := range 2 * s.steps {
		if d := e.sweep(&o.scratch.hull, s.at(i), s.at(i+1)).Distance; d < least {
			closest, least = i, d
		}
	}
	return closest
}

// includeContact adds the gradient of a contact's depth with respect to the points of one half step.
func (o *Optimiser) includeContact(s *stage, e encounter, halfStep int, normal geom.Vec, weights []float64) {
	gradient, x, points := &o.scratch.gradient, s.path[halfStep/2], s.points[halfStep]
	gradient.Reset()
	others := len(weights) / len(e.shape.Points)
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		o.team.PointGradient(gradient, x, points, e.shape.Points[i/others], normal.Scale(weight))
		if e.other != nil {
			o.team.PointGradient(gradient, x, points, e.other.Points[i%others], normal.Scale(-weight))
		}
	}
	s.rows.include(gradient, -1, float64(halfStep)/float64(2*s.steps), o.nu)
	if time := s.at(halfStep).time; e.mover != nil && !o.phase.fixed { // τ scales every time
		s.rows.direct.Add(o.nu+o.nx, floats.Sum(weights)*time*normal.Dot(e.mover.Leg(time).Velocity))
	}
}

// depth returns how deep the core of any shape, without its radius, reaches into an obstacle.
func (o *Optimiser) depth() (deepest float64) {
	from, to := instant{points: o.scratch.points}, instant{points: o.scratch.nextPoints}
	o.team.Points(o.stages[0].x, to.points)
	for _, s := range o.stages[1:] {
		from, to = to, instant{from.points, s.began}
		o.team.Points(s.x, to.points)
		o.obstacleEncounters(from, to, 1e-9, func(_ rowKey, e encounter) {
			deepest = max(deepest, -e.sweep(&o.scratch.hull, from, to).Distance-e.shape.Radius)
		})
	}
	return deepest
}
