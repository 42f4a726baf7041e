package dbastar

import "pcdbcbs/planner/internal/geom"

// allowed reports whether the primitive that leads to a node keeps all limits and constraints.
func (s *Searcher) allowed(n *node) bool {
	t := &s.Library.Traits
	limit, radius, region := t.MaxVelocity, t.Radius, s.World.Workspace.Grow(1e-3)
	if s.Steering != nil {
		// The sketch has settled on which side each obstacle is passed; grazes are for the optimiser.
		limit, radius, region = 1.2*limit, radius*(1-s.Delta)/2, region.Grow(2*t.Slack)
	}
	return n.state.Velocity.Abs().Largest() <= limit && s.clear(n, radius, region) && s.obeys(n)
}

// clear reports whether a ball along the primitive stays inside region and off the obstacles.
func (s *Searcher) clear(n *node, radius float64, region geom.Bounds) bool {
	from, p := &s.nodes[n.parent], &s.Library.Primitives[n.primitive]
	horizon := radius + n.state.Position.Distance(from.state.Position)
	measured, free := from.state.Position, 0.0 // no obstacle is within free of measured
	for step := 1; step <= len(p.Offsets); step++ {
		at := s.position(from, p, step)
		if !region.Contains(at) {
			return false
		}
		if at.Sub(measured).Norm2() < free*free {
			continue
		}
		if measured, free = at, s.World.Clearance(at, horizon)-radius; free < 0 {
			return false
		}
	}
	return true
}

// obeys reports whether the primitive that leads to a node keeps every constraint.
func (s *Searcher) obeys(n *node) bool {
	first := s.nodes[n.parent].step + 1
	s.rolled = s.rolled[:0]
	for i := range s.Constraints {
		c := &s.Constraints[i]
		for step := max(c.From, first); step <= min(c.To, n.step); step++ {
			if len(s.rolled) == 0 {
				s.rolled = s.rollOut(s.rolled, n)
			}
			if c.Metric.Distance(&s.rolled[step-first], &c.State) < c.Radius {
				return false
			}
		}
	}
	return true
}
