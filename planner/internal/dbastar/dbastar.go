// Package dbastar plans for one robot with discontinuity-bounded A*: it joins motion primitives
// whose ends need only meet within a bound δ.
package dbastar

import (
	"context"
	"math"
	"math/rand/v2"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/primitive"
	"pcdbcbs/planner/internal/queue"
	"pcdbcbs/planner/internal/team"
)

// Query is one robot's problem.
type Query struct {
	Library     *primitive.Library
	World       *geom.World
	Start, Goal team.RobotState
	Delta       float64
	Constraints []Constraint
	Budget      int // of expansions

	// Toll, if set, returns what a move costs beside its time steps.
	Toll func(Move) float64
}

// Move is the two ends of a primitive in a path.
type Move struct {
	Begin, End int // time steps
	From, To   geom.Vec
}

// Constraint keeps a robot at least δ away from a state at one time step.
type Constraint struct {
	Step  int
	State team.RobotState
}

// Path is a robot's state at each time step. It jumps by at most δ between primitives, and ends
// within δ of the goal, where the robot then waits.
type Path []team.RobotState

// At returns the state at a time step.
func (p Path) At(step int) *team.RobotState { return &p[min(step, len(p)-1)] }

// Searcher runs queries, and reuses its memory between them.
type Searcher struct {
	Rand       *rand.Rand
	Expansions int // so far

	Query
	nodes   []node
	open    queue.Queue[option]
	visited map[cell]int32 // the latest expanded node in each cell
	rolled  []team.RobotState
	settled int // the step from which to come later is never better
}

// node is the state that a primitive leads to from its parent.
type node struct {
	state             team.RobotState
	step              int
	cost              float64 // time steps and tolls
	parent, primitive int32
	neighbour         int32 // the node expanded before this one in the same cell
}

// option is a primitive to apply at a node, or with none that node itself. Most are never taken, so
// they are kept small, and checked for collisions and tolls only then.
type option struct{ node, primitive int32 }

// cell is a place and, while obstacles change their motion, a time.
type cell [4]int32

const none = -1

// Find returns a path, or nil if there is none within the budget or the context ends.
func (s *Searcher) Find(ctx context.Context, q Query) Path {
	s.Query = q
	if s.visited == nil {
		s.visited = map[cell]int32{}
	}
	const passing = 10 // s that a mover may take to get out of the way, after its last change
	s.settled = 0
	for i := range q.World.Movers {
		s.settled = max(s.settled, int((q.World.Movers[i].Settles()+passing)/q.Library.Traits.Dt))
	}
	clear(s.visited)
	s.open.Clear()
	s.nodes = append(s.nodes[:0], node{state: q.Start, parent: none, primitive: none})
	s.open.Push(0, option{0, none})
	for limit := s.Expansions + q.Budget; s.open.Len() > 0 && s.Expansions < limit && ctx.Err() == nil; {
		i, next := s.take(s.open.Pop())
		if !next {
			continue
		}
		if n := &s.nodes[i]; n.parent != none && s.arrived(n) {
			return s.trace(i)
		}
		if s.visit(i) {
			s.Expansions++
			s.expand(i)
		} else if int(i) == len(s.nodes)-1 { // Nothing refers to it.
			s.nodes = s.nodes[:i]
		}
	}
	return nil
}

// take returns an option's node, and reports whether that is next. It is not if it is forbidden, or if
// a toll has made it dearer, in which case it is queued again.
func (s *Searcher) take(o option) (int32, bool) {
	if o.primitive == none {
		return o.node, true
	}
	n, i, toll := s.apply(o.node, o.primitive), int32(len(s.nodes)), 0.0
	if !s.allowed(&n) {
		return none, false
	}
	if parent := &s.nodes[o.node]; s.Toll != nil {
		toll = s.Toll(Move{parent.step, n.step, parent.state.Position, n.state.Position})
	}
	if n.cost += toll; toll > 0 {
		s.open.Push(n.cost+s.stepsToGoal(&n.state), option{i, none})
	}
	s.nodes = append(s.nodes, n)
	return i, toll == 0
}

// expand queues a random few of the primitives that start within δ/2 of a node.
func (s *Searcher) expand(i int32) {
	var applicable []int32
	if n := &s.nodes[i]; n.primitive == none {
		applicable = s.Library.From(&n.state, s.Delta/2)
	} else {
		applicable = s.Library.After(n.primitive, s.Delta/2)
	}
	const branching = 20
	for k := range min(branching, len(applicable)) {
		pick := k + s.Rand.IntN(len(applicable)-k)
		applicable[k], applicable[pick] = applicable[pick], applicable[k]
		child := s.apply(i, applicable[k])
		s.open.Push(child.cost+s.stepsToGoal(&child.state), option{i, applicable[k]})
	}
}

// apply returns the node that a primitive leads to.
func (s *Searcher) apply(parent, primitive int32) node {
	from, p := &s.nodes[parent], &s.Library.Primitives[primitive]
	end := p.End
	end.Position, end.Velocity = s.position(from, p, len(p.Offsets)), from.state.Velocity.Add(end.Velocity)
	return node{state: end, step: from.step + len(p.Offsets), cost: from.cost + float64(len(p.Offsets)), parent: parent, primitive: primitive}
}

// position returns where the robot is after some steps, at least one, of a primitive from a node.
func (s *Searcher) position(from *node, p *primitive.Primitive, steps int) geom.Vec {
	return from.state.Position.Add(p.Offsets[steps-1]).Plus(float64(steps)*s.Library.Traits.Dt, from.state.Velocity)
}

// stepsToGoal is the paper's heuristic: the longest that any one part of the state needs.
func (s *Searcher) stepsToGoal(state *team.RobotState) float64 {
	t := &s.Library.Traits
	return max(state.Position.Distance(s.Goal.Position)/t.Speed, state.Attitude.AngleTo(s.Goal.Attitude)/(t.Turn+1e-9)) / t.Dt
}

// visit marks a node as expanded, unless it merges with one that was: within δ/2, at no more cost.
func (s *Searcher) visit(i int32) bool {
	n, metric, radius := &s.nodes[i], s.Library.Traits.Metric, s.Delta/2
	at := n.state.Position.Scale(0.5 / radius)
	key := cell{int32(math.Floor(at.X)), int32(math.Floor(at.Y)), int32(math.Floor(at.Z)), int32(min(n.step, s.settled) / s.Library.Traits.Steps)}
	latest, known := s.visited[key]
	if !known {
		latest = none
	}
	for j := latest; j != none; j = s.nodes[j].neighbour {
		if other := &s.nodes[j]; other.cost <= n.cost && metric.Distance(&other.state, &n.state) < radius {
			return false
		}
	}
	n.neighbour, s.visited[key] = latest, i
	return true
}

func (s *Searcher) arrived(n *node) bool {
	metric := s.Library.Traits.Metric
	if metric.Distance(&n.state, &s.Goal) > s.Delta {
		return false
	}
	for i := range s.Constraints {
		if c := &s.Constraints[i]; c.Step >= n.step && metric.Distance(&n.state, &c.State) < s.Delta {
			return false
		}
	}
	return true
}

// rollOut appends the states along the primitive that leads to a node.
func (s *Searcher) rollOut(states []team.RobotState, n *node) []team.RobotState {
	from, p := &s.nodes[n.parent], &s.Library.Primitives[n.primitive]
	state := p.Start
	state.Position, state.Velocity = from.state.Position, from.state.Velocity
	for _, u := range p.Actions {
		state = s.Library.Robot.Step(state, u)
		states = append(states, state)
	}
	return states
}

func (s *Searcher) trace(end int32) Path {
	path := make(Path, s.nodes[end].step+1)
	path[0] = s.Start
	for n := &s.nodes[end]; n.parent != none; n = &s.nodes[n.parent] {
		s.rollOut(path[:s.nodes[n.parent].step+1], n)
	}
	return path
}
