package dbastar

// allowed reports whether the primitive that leads to a node keeps all limits and constraints.
func (s *Searcher) allowed(n *node) bool {
	return n.state.Velocity.Abs().Largest() <= s.Library.Traits.MaxVelocity && s.clear(n) && s.obeys(n)
}

// clear reports whether the robot stays inside the workspace and off the obstacles along the primitive.
func (s *Searcher) clear(n *node) bool {
	radius, region := s.Library.Traits.Radius, s.World.Workspace.Grow(1e-3)
	from, p := &s.nodes[n.parent], &s.Library.Primitives[n.primitive]
	horizon := radius + n.state.Position.Distance(from.state.Position)
	measured, free := from.state.Position, 0.0 // no obstacle is within free of measured
	for step := 1; step <= len(p.Offsets); step++ {
		at := s.position(from, p, step)
		if !region.Contains(at) || s.World.MovingClearance(at, float64(from.step+step)*s.Library.Traits.Dt) < radius {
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
		if c.Step < first || c.Step > n.step {
			continue
		}
		if len(s.rolled) == 0 {
			s.rolled = s.rollOut(s.rolled, n)
		}
		if s.Library.Traits.Metric.Distance(&s.rolled[c.Step-first], &c.State) < s.Delta {
			return false
		}
	}
	return true
}
