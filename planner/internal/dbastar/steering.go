package dbastar

import (
	"math"

	"pcdbcbs/planner/internal/team"
)

// Steering makes a robot's search follow its part of a sketch for the whole team, so that all
// robots pass each obstacle on the same side and at the same time.
type Steering struct {
	Reference *Path
	Teammates []*Path // paths to keep clear of where that is cheap; nil entries are skipped
}

// Reference returns one robot's part of a sketch, at each of its time steps.
func Reference(sketch team.Motion, robot int, traits team.Traits) *Path {
	path := &Path{States: make([]team.RobotState, int(sketch.Duration()/traits.Dt)+2)}
	for step := range path.States {
		state, time := &path.States[step], float64(step)*traits.Dt
		state.Position, state.Attitude = sketch.At(robot, time)
		if traits.MaxVelocity > 0 {
			behind, _ := sketch.At(robot, time-sketch.Step/2)
			ahead, _ := sketch.At(robot, time+sketch.Step/2)
			state.Velocity = ahead.Sub(behind).Scale(1 / sketch.Step)
		}
	}
	return path
}

// arrived reports whether a node is at the end of the reference, in time and within δ.
func (g *Steering) arrived(n *node, t *team.Traits, delta float64) bool {
	last := len(g.Reference.States) - 1
	return n.step >= last-t.Steps/2 && t.Tracking.Distance(&n.state, g.Reference.At(last)) <= 6*delta*t.Slack
}

// pull uses a part of the discontinuity to move a node towards the reference. This stands in for the
// links, which drag a robot where it could not go alone.
func (s *Searcher) pull(n *node) {
	towards := s.Steering.Reference.At(n.step).Position.Sub(n.state.Position)
	most := s.Delta * min(1.5*s.Library.Traits.Slack, 0.5)
	n.state.Position = n.state.Position.Plus(min(most, towards.Norm()), towards.Unit())
}

// expandSteered queues the primitives that end nearest to the reference. A node's cost sums the
// logarithm of its deviations over time, and each step of progress earns a fixed reward, so the
// search dives while it can follow the sketch and widens where it cannot.
func (s *Searcher) expandSteered(parent int32, applicable []int32) {
	const branching, reward, crowding = 5, 3.5, 1
	type option struct {
		primitive int32
		deviation float64
	}
	var best [branching]option
	count, from := 0, &s.nodes[parent]
	s.pull(from)
	for _, primitive := range applicable {
		deviation := s.deviation(from, primitive)
		if math.IsInf(deviation, 1) || count == branching && deviation >= best[count-1].deviation {
			continue
		}
		count = min(count+1, branching)
		at := count - 1
		for ; at > 0 && deviation < best[at-1].deviation; at-- {
			best[at] = best[at-1]
		}
		best[at] = option{primitive, deviation}
	}
	began, end := from.step, len(s.Steering.Reference.States)
	for _, option := range best[:count] {
		child := s.apply(parent, option.primitive)
		child.cost += float64(child.step-began) * (math.Log1p(option.deviation) + crowding*s.conflicts(&child))
		s.push(child, child.cost-reward*float64(min(child.step, end)))
	}
}

// deviation returns the squared distance from the end of a primitive to the reference, in slacks.
func (s *Searcher) deviation(from *node, primitive int32) float64 {
	p, t := &s.Library.Primitives[primitive], &s.Library.Traits
	want := s.Steering.Reference.At(from.step + len(p.Offsets))
	aligned := p.End.Attitude.Dot(want.Attitude)
	if t.Tracking.Angle > 0 && math.Abs(aligned) < 0.6 {
		return math.Inf(1) // Beyond about 105° the path could gain or lose a whole turn against the sketch.
	}
	squares := s.position(from, p, len(p.Offsets)).Sub(want.Position).Norm2() +
		t.Tracking.Velocity*t.Tracking.Velocity*from.state.Velocity.Add(p.End.Velocity).Sub(want.Velocity).Norm2() +
		t.Tracking.Angle*t.Tracking.Angle*8*(1-math.Abs(aligned)) // nearly the squared angle
	return squares / (t.Slack * t.Slack)
}

// conflicts returns how much a node overlaps teammates: 1 for each that is in the same place.
func (s *Searcher) conflicts(n *node) float64 {
	sum, apart := 0.0, 2*s.Library.Traits.Radius
	for _, mate := range s.Steering.Teammates {
		if mate != nil {
			sum += max(0, 1-mate.At(n.step).Position.Distance(n.state.Position)/apart)
		}
	}
	return sum
}
