package cbs

import (
	"math"

	"pcdbcbs/planner/internal/dbastar"
	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// Level is a kind of conflict. The search resolves lower levels first.
type Level int

// The levels.
const (
	RobotRobot   Level = iota // two robots overlap
	Coupling                  // a link has the wrong length
	LinkObstacle              // a link passes through an obstacle
	Levels       = 3
)

// conflict is something wrong between two joints at a time step.
type conflict struct {
	level  Level
	step   int
	joints [2]int
}

// stride returns the number of time steps between the samples that are inspected.
func (s *Search) stride() int { return max(1, s.Libraries[0].Traits.Steps/6) }

// inspect stacks a node's paths into a motion, and finds its conflicts.
func (s *Search) inspect(n *node) {
	joints := s.stack(n.paths).Joints
	for k := 1; k < len(joints); k++ {
		s.conflictsAt(k*s.stride(), joints[k-1], joints[k], func(level Level, a, b int) {
			if n.conflicts++; n.conflict == nil || level < n.conflict.level {
				n.conflict = &conflict{level, k * s.stride(), [2]int{a, b}}
			}
		})
	}
}

// stack samples the paths together, and estimates the passive joints.
func (s *Search) stack(paths []dbastar.Path) team.Motion {
	steps := 0
	for _, path := range paths {
		steps = max(steps, len(path)-1)
	}
	samples := (steps+s.stride()-1)/s.stride() + 1
	m := team.Motion{
		Step:   float64(s.stride()) * s.Libraries[0].Traits.Dt,
		Joints: team.Grid[geom.Vec](samples, s.Team.Layout().Joints), Attitudes: team.Grid[geom.Quat](samples, len(paths)),
	}
	copy(m.Joints[0], team.Joints(s.Team, s.Start))
	for k, joints := range m.Joints {
		for robot, path := range paths {
			state := path.At(k * s.stride())
			joints[robot], m.Attitudes[k][robot] = state.Position, state.Attitude
		}
		if k > 0 {
			s.Team.Locate(joints, m.Joints[k-1])
		}
	}
	return m
}

// conflictsAt reports each conflict as the joints move on from the sample before.
func (s *Search) conflictsAt(step int, before, joints []geom.Vec, report func(level Level, a, b int)) {
	for i, a := range s.Libraries {
		for j, b := range s.Libraries[:i] {
			if joints[i].Distance(joints[j]) < a.Traits.Radius+b.Traits.Radius {
				report(RobotRobot, j, i)
			}
		}
	}
	for _, link := range s.Team.Links() {
		from, to := joints[link.From], joints[link.To]
		if math.Abs(from.Distance(to)-link.Length) > s.Delta {
			report(Coupling, link.From, link.To)
		}
		s.hull.Points = append(s.hull.Points[:0], from, to, before[link.From], before[link.To])
		if s.hits(step) {
			report(LinkObstacle, link.From, link.To)
		}
	}
}

// hits reports whether the hull reaches into an obstacle at a time step.
func (s *Search) hits(step int) bool {
	return s.World.Hits(&s.hull, float64(step)*s.Libraries[0].Traits.Dt)
}

// culprits returns the robots to constrain, each in a child of its own. A collision has two. For a
// link there is one, drawn at random, which keeps the search narrow and yet complete in probability.
func (s *Search) culprits(c *conflict) []int {
	robots := len(s.Libraries)
	switch {
	case c.level == RobotRobot:
		return c.joints[:]
	case c.joints[1] < robots:
		return []int{c.joints[s.Rand.IntN(2)]}
	case c.level == Coupling:
		return []int{s.Rand.IntN(robots)} // Every robot has a part in where the payload is.
	}
	return c.joints[:1]
}

// toll makes a robot's search prefer the places where it would have no conflict with the paths that
// the others have so far: within reach and sight of each robot that it is tied to.
func (s *Search) toll(paths []dbastar.Path, robot int, m dbastar.Move) float64 {
	const unseen, strayed = 30, 10 // in time steps for each step; the latter at a whole reach too far
	conflicts, partners := 0.0, 1e-9
	for other, path := range paths {
		reach := s.reach(robot, other)
		if path == nil || reach == 0 {
			continue
		}
		there := path.At(m.End).Position
		s.hull.Points = append(s.hull.Points[:0], m.From, m.To, path.At(m.Begin).Position, there)
		if partners++; s.hits(m.End) {
			conflicts += unseen
		}
		conflicts += strayed * max(0, m.To.Distance(there)-s.starts[robot].Position.Distance(s.starts[other].Position)) / reach
	}
	return float64(m.End-m.Begin) * conflicts / partners
}

// reach returns how far apart two robots can be that share a link or a passive joint, or else zero.
func (s *Search) reach(a, b int) float64 {
	links := s.Team.Links()
	for _, link := range links {
		if a == link.From && b == link.To || a == link.To && b == link.From {
			return link.Length
		}
	}
	if a != b && links[0].To >= len(s.Libraries) {
		return links[a].Length + links[b].Length
	}
	return 0
}
