package geom

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Mover is a solid about the origin, and the straight legs along which that origin travels.
type Mover struct {
	Solid
	legs []Leg // the first and the last have no end
}

// Leg is a time in which a mover keeps one velocity.
type Leg struct {
	Until    float64
	Velocity Vec
	Growth   float64 // of its margin, m/s
	atZero   Vec     // where it would be at time 0
	margin   float64 // likewise
}

// At returns where the mover is at a time on this leg.
func (l *Leg) At(time float64) Vec { return l.atZero.Plus(time, l.Velocity) }

func newMover(o problem.Obstacle, planar bool) Mover {
	motion, center := o.Motion, Vec(o.Center)
	o.Center = r3.Vec{}
	m := Mover{Solid: NewSolid(o, planar)}
	add := func(until, time float64, at, velocity Vec, margin, growth float64) {
		if planar {
			at, velocity = at.Flat(), velocity.Flat()
		}
		m.legs = append(m.legs, Leg{until - motion.Elapsed, velocity, growth, at.Plus(motion.Elapsed-time, velocity), margin + (motion.Elapsed-time)*growth})
	}
	margin := 0.0
	for i, stop := range motion.Path {
		velocity, growth := Vec{}, 0.0
		if i > 0 {
			span := stop.Time - motion.Path[i-1].Time
			velocity, growth = Vec(stop.Center).Sub(center).Scale(1/span), (stop.Margin-margin)/span
		}
		center, margin = Vec(stop.Center), stop.Margin
		add(stop.Time, stop.Time, center, velocity, margin, growth)
	}
	if len(motion.Path) > 0 {
		add(math.Inf(1), 0, center, Vec{}, margin, 0)
	} else {
		add(math.Inf(1), 0, center, Vec(motion.Velocity), 0, 0)
	}
	return m
}

// Leg returns the one that begins at a time or holds it.
func (m *Mover) Leg(time float64) *Leg {
	i, _ := slices.BinarySearchFunc(m.legs[:len(m.legs)-1], time, func(l Leg, time float64) int {
		if l.Until <= time {
			return -1
		}
		return 1
	})
	return &m.legs[i]
}

// At returns where the mover is at a time.
func (m *Mover) At(time float64) Vec { return m.Leg(time).At(time) }

// Settles returns the time from which the mover keeps its velocity.
func (m *Mover) Settles() float64 {
	if len(m.legs) == 1 {
		return 0
	}
	return m.legs[len(m.legs)-2].Until
}

// Standing returns the solid where it is at a time.
func (m *Mover) Standing(time float64) Solid {
	s := m.Solid
	s.center = s.center.Add(m.At(time))
	return s
}

// Covers returns bounds around the solid between two times that are near each other.
func (m *Mover) Covers(from, to float64) Bounds {
	way, solid := Around(m.At(from), m.At(to)), m.Bounds()
	return Bounds{solid.Min.Add(way.Min), solid.Max.Add(way.Max)}
}

// HasMargin reports whether it ever has one.
func (m *Mover) HasMargin() bool {
	return slices.ContainsFunc(m.legs, func(l Leg) bool { return l.margin != 0 || l.Growth != 0 })
}

// Margin returns the further room that it should get at a time.
func (m *Mover) Margin(time float64) float64 {
	leg := m.Leg(time)
	return max(leg.margin+time*leg.Growth, 0)
}

// MovingClearance returns the signed distance from p to the nearest mover at a time.
func (w *World) MovingClearance(p Vec, time float64) float64 {
	least := math.Inf(1)
	for i := range w.Movers {
		standing := w.Movers[i].Standing(time)
		least = lesser(least, standing.Distance(p))
	}
	return least
}

// Hits reports whether a hull reaches into a solid, or into a mover at a time.
func (w *World) Hits(h *Hull, time float64) bool {
	for i := range w.Movers {
		if standing := w.Movers[i].Standing(time); standing.Bounds().Touches(Around(h.Points...)) && h.Contact(&standing).Distance < 0 {
			return true
		}
	}
	return w.Nearest(h, 0).Distance < 0
}

// With returns a world that has further solids. It is for guesses, as their IDs mean nothing.
func (w *World) With(solids []Solid) *World {
	leaves := leavesOf(solids, false)
	for _, node := range w.tree {
		if node.solid != nil || node.tile != nil {
			leaves = append(leaves, node)
		}
	}
	with := *w
	with.tree = tree{}.grow(leaves, evenly)
	return &with
}
