// Package cbs is the conflict search of pc-dbCBS (Algorithm 1, HLDiscreteSearch). It plans each
// robot alone with db-A*, and replans with constraints until the paths fit together within δ.
package cbs

import (
	"context"
	"math/rand/v2"
	"slices"

	"pcdbcbs/planner/internal/dbastar"
	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/primitive"
	"pcdbcbs/planner/internal/queue"
	"pcdbcbs/planner/internal/team"
)

// Search plans for one team in one world.
type Search struct {
	Team      team.Team
	World     *geom.World
	Libraries []*primitive.Library // for each robot
	Rand      *rand.Rand

	Nodes     int         // expanded so far
	Conflicts [Levels]int // branched on so far

	Query
	low    dbastar.Searcher
	starts []team.RobotState
	goals  []team.RobotState
	hull   geom.Hull
}

// Query is one run of the search.
type Query struct {
	Start, Goal []float64 // minimal states
	Delta       float64
	Budget      int // of nodes to expand
	PathBudget  int // of expansions in one run of db-A*
}

// node is a path for each robot, each under its own constraints.
type node struct {
	paths       []dbastar.Path
	constraints [][]dbastar.Constraint
	conflict    *conflict // the first on the lowest level, or nil
	conflicts   int       // on all levels
}

// Expansions returns how many nodes db-A* has expanded so far.
func (s *Search) Expansions() int { return s.low.Expansions }

// Find returns the robots' joint motion from start to goal, or reports false if some robot has no path
// even alone. If conflicts outlast the budget, it returns the node that had the fewest.
func (s *Search) Find(ctx context.Context, q Query) (team.Motion, bool) {
	best := s.root(ctx, q)
	if best == nil {
		return team.Motion{}, false
	}
	var open queue.Queue[*node]
	open.Push(0, best)
	for budget := q.Budget; open.Len() > 0 && budget > 0 && ctx.Err() == nil; budget-- {
		n := open.Pop()
		if n.conflict == nil {
			best = n
			break
		}
		s.Nodes++
		s.Conflicts[n.conflict.level]++
		for _, robot := range s.culprits(n.conflict) {
			if child := s.branch(ctx, n, robot); child != nil {
				open.Push(child.cost(), child)
				if child.conflicts < best.conflicts {
					best = child
				}
			}
		}
	}
	return s.finish(s.stack(best.paths)), true
}

// root plans every robot without constraints.
func (s *Search) root(ctx context.Context, q Query) *node {
	robots := len(s.Libraries)
	s.Query, s.low.Rand = q, s.Rand
	s.starts, s.goals = s.Team.Stack(q.Start), s.Team.Stack(q.Goal)
	n := &node{paths: make([]dbastar.Path, robots), constraints: make([][]dbastar.Constraint, robots)}
	for robot, library := range s.Libraries {
		s.starts[robot], s.goals[robot] = library.Robot.Neutral(s.starts[robot]), library.Robot.Neutral(s.goals[robot])
		library.Cover(s.Rand, s.starts[robot], q.Delta/2)
		if !s.plan(ctx, n, robot) {
			return nil
		}
	}
	s.inspect(n)
	return n
}

// branch returns the child in which one robot avoids its state in the parent's conflict, or nil.
func (s *Search) branch(ctx context.Context, parent *node, robot int) *node {
	constraint := dbastar.Constraint{Step: parent.conflict.step, State: *parent.paths[robot].At(parent.conflict.step)}
	child := &node{paths: slices.Clone(parent.paths), constraints: slices.Clone(parent.constraints)}
	child.constraints[robot] = append(slices.Clip(child.constraints[robot]), constraint)
	if !s.plan(ctx, child, robot) {
		return nil
	}
	s.inspect(child)
	return child
}

// plan replaces one robot's path.
func (s *Search) plan(ctx context.Context, n *node, robot int) bool {
	n.paths[robot] = s.low.Find(ctx, dbastar.Query{
		Library: s.Libraries[robot], World: s.World, Start: s.starts[robot], Goal: s.goals[robot],
		Delta: s.Delta, Constraints: n.constraints[robot], Budget: s.PathBudget,
		Toll: func(m dbastar.Move) float64 { return s.toll(n.paths, robot, m) },
	})
	return n.paths[robot] != nil
}

// cost is the sum of the paths' time steps.
func (n *node) cost() (steps float64) {
	for _, path := range n.paths {
		steps += float64(len(path) - 1)
	}
	return steps
}

// finish appends the way across the last discontinuity, to the goal itself.
func (s *Search) finish(m team.Motion) team.Motion {
	end, goal, gap := m.Joints[len(m.Joints)-1], team.Joints(s.Team, s.Goal), 0.0
	for j := range goal {
		gap = max(gap, goal[j].Distance(end[j]))
	}
	samples := 1 + int(gap/(0.7*s.Libraries[0].Traits.Speed*m.Step))
	for k, joints := range team.Grid[geom.Vec](samples, len(goal)) {
		for j := range joints {
			joints[j] = end[j].Lerp(goal[j], float64(k+1)/float64(samples))
		}
		m.Joints, m.Attitudes = append(m.Joints, joints), append(m.Attitudes, m.Attitudes[len(m.Attitudes)-1])
	}
	return m
}
