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
	low        dbastar.Searcher
	starts     []team.RobotState
	goals      []team.RobotState
	references []*dbastar.Path
	hull       geom.Hull
}

// Query is one run of the search.
type Query struct {
	Start, Goal []float64 // minimal states
	Delta       float64

	// Sketch, if set, steers every robot. The search then takes the node with the fewest conflicts
	// first, and after a few settles for the best so far: the optimiser removes a graze sooner
	// than the search can.
	Sketch *team.Motion
}

// node is a path for each robot, each under its own constraints.
type node struct {
	paths       []*dbastar.Path
	constraints [][]dbastar.Constraint
	motion      team.Motion
	conflict    *conflict // the first on the lowest level, or nil
	conflicts   int       // on all levels
}

// Expansions returns how many nodes db-A* has expanded so far.
func (s *Search) Expansions() int { return s.low.Expansions }

// One run of the search expands at most this many nodes.
const steeredNodes, publishedNodes = 6, 500

// Find returns the robots' joint motion from start to goal, or reports false.
func (s *Search) Find(ctx context.Context, q Query) (team.Motion, bool) {
	best := s.root(ctx, q)
	if best == nil {
		return team.Motion{}, false
	}
	budget := publishedNodes
	if q.Sketch != nil {
		budget = steeredNodes
	}
	var open queue.Queue[*node]
	open.Push(0, best)
	for ; open.Len() > 0 && ctx.Err() == nil; budget-- {
		n := open.Pop()
		if n.conflicts < best.conflicts {
			best = n
		}
		if n.conflict == nil || budget == 0 {
			break
		}
		s.Nodes++
		s.Conflicts[n.conflict.level]++
		for _, robot := range s.culprits(n.conflict) {
			if child := s.branch(ctx, n, robot); child != nil {
				open.Push(s.priority(child), child)
			}
		}
	}
	if best.conflict != nil && q.Sketch == nil {
		return team.Motion{}, false
	}
	return s.finish(best.motion), true
}

// root plans every robot without constraints.
func (s *Search) root(ctx context.Context, q Query) *node {
	robots := len(s.Libraries)
	s.Query, s.low.Rand = q, s.Rand
	s.starts, s.goals, s.references = s.Team.Stack(q.Start), s.Team.Stack(q.Goal), make([]*dbastar.Path, robots)
	n := &node{paths: make([]*dbastar.Path, robots), constraints: make([][]dbastar.Constraint, robots)}
	for _, robot := range s.Rand.Perm(robots) {
		library := s.Libraries[robot]
		s.starts[robot], s.goals[robot] = library.Robot.Neutral(s.starts[robot]), library.Robot.Neutral(s.goals[robot])
		library.Cover(s.Rand, s.starts[robot], q.Delta/2)
		if q.Sketch != nil {
			s.references[robot] = dbastar.Reference(*q.Sketch, robot, library.Traits)
		}
		if !s.plan(ctx, n, robot) {
			return nil
		}
	}
	s.inspect(n)
	return n
}

// branch returns the child in which one robot avoids its state in the parent's conflict, or nil.
func (s *Search) branch(ctx context.Context, parent *node, robot int) *node {
	step, traits := parent.conflict.step, s.Libraries[robot].Traits
	constraint := dbastar.Constraint{
		From: step, To: step, State: *parent.paths[robot].At(step), Radius: s.Delta, Metric: traits.Metric,
	}
	if s.Sketch != nil { // Be somewhere else, and not just for an instant.
		constraint.From, constraint.To = step-s.stride()/2, step+s.stride()/2
		constraint.Radius, constraint.Metric = s.Delta*traits.Slack, team.Metric{}
	}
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
	library := s.Libraries[robot]
	q := dbastar.Query{
		Library: library, World: s.World, Start: s.starts[robot], Goal: s.goals[robot],
		Delta: s.Delta, Constraints: n.constraints[robot], Budget: 10_000,
	}
	n.paths[robot] = nil
	if reference := s.references[robot]; reference != nil {
		q.Steering = &dbastar.Steering{Reference: reference, Teammates: n.paths}
		q.Budget = 100 + 30*len(reference.States)/library.Traits.Steps
	}
	n.paths[robot] = s.low.Find(ctx, q)
	return n.paths[robot] != nil
}

// priority is the sum of the paths' costs; when steered, that only breaks ties between conflict counts.
func (s *Search) priority(n *node) float64 {
	cost := 0.0
	for _, path := range n.paths {
		cost += path.Cost
	}
	if s.Sketch != nil {
		return float64(n.conflicts) + cost/(cost+1)
	}
	return cost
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
