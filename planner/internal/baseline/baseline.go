// Package baseline is the geometric half of the paper's baseline: RRT* over a team's position and
// formation (Karaman and Frazzoli, 2011). It knows nothing of dynamics.
//
// Teams have many coordinates and must often change formation at both ends of a passage, so one tree
// grows from each end and reaches for the other, as in RRT-Connect.
package baseline

import (
	"cmp"
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// Budget counts the samples for each leg of a path, from one via point to the next.
type Budget struct {
	Least int // are drawn to improve the path, even if the trees meet sooner
	Most  int // are drawn before giving up
}

const (
	goalBias = 0.05   // the share of samples that are the other tree's root
	maxNodes = 25_000 // in each tree, which bounds memory whatever the budget
)

// Find returns a motion of the team that clears the obstacles, or reports false once the budget or the
// request's context has run out. It uses no router. The same random numbers give the same motion.
func Find(t team.Team, r team.SketchRequest, budget Budget) (team.Motion, bool) {
	s := newSpace(t, r)
	path := []pose{s.start}
	for leg := range len(r.Via) + 1 {
		from, to := path[len(path)-1], s.goal
		if leg < len(r.Via) {
			if to = s.poseAt(r.Via[leg], from, budget.Most); to == nil {
				return team.Motion{}, false
			}
		}
		part := s.connect(from, to, budget)
		if part == nil {
			return team.Motion{}, false
		}
		path = append(path, s.shorten(part)[1:]...)
	}
	if len(path) == 2 && r.Attempt > 1 {
		path = s.bend(path[0], path[1])
	}
	if r.Context.Err() != nil {
		return team.Motion{}, false
	}
	return t.Perform(s.resample(path), r), true
}

// meeting is a place that both trees have reached.
type meeting [2]*node

func (m meeting) cost() float64 { return m[0].cost + m[1].cost }

// connect returns the poses along the cheapest path that it finds, or nil.
func (s *space) connect(from, to pose, budget Budget) []pose {
	if s.passable(from, to) {
		return []pose{from, to}
	}
	trees := [2]*tree{newTree(s, from), newTree(s, to)}
	var meetings []meeting
	best := math.Inf(1)
	for i := 0; i < budget.Most && (i < budget.Least || meetings == nil); i++ {
		if s.Context.Err() != nil || max(trees[0].size(), trees[1].size()) >= maxNodes {
			break
		}
		own, other := i%2, 1-i%2
		target := trees[other].root.pose
		if s.Rand.Float64() >= goalBias {
			target = s.sample(trees[own].anyPose(), from, to, i)
		}
		if distance(from, target)+distance(target, to) > best { // No cheaper path leads through it.
			target = s.reshaped(trees[own].anyPose())
		}
		var m meeting
		if m[own] = trees[own].explore(target); m[own] == nil {
			continue
		}
		if m[other] = trees[other].reach(m[own].pose); m[other] != nil {
			meetings, best = append(meetings, m), min(best, m.cost())
		}
	}
	if meetings == nil {
		return nil
	}
	m := slices.MinFunc(meetings, func(a, b meeting) int { return cmp.Compare(a.cost(), b.cost()) })
	path := m[0].toRoot()
	slices.Reverse(path)
	return append(path, m[1].toRoot()[1:]...)
}

// shorten replaces random stretches of a path with direct moves, where those are passable.
func (s *space) shorten(path []pose) []pose {
	const triesPerPose, mostTries = 12, 2000
	for range min(triesPerPose*len(path), mostTries) {
		i, j := s.Rand.IntN(len(path)-1), s.Rand.IntN(len(path)-1)
		if i, j = min(i, j), max(i, j); i == j || s.Context.Err() != nil {
			continue
		}
		a, b := s.between(path[i], path[i+1], s.Rand.Float64()), s.between(path[j], path[j+1], s.Rand.Float64())
		shortcut := []pose{path[i], a, b, path[j+1]}
		if s.Rand.IntN(2) == 0 { // Cutting from corner to corner keeps the corners few.
			shortcut = []pose{path[i], path[j+1]}
		}
		if length(shortcut) < length(path[i:j+2]) && s.passableAll(shortcut) {
			path = slices.Replace(path, i, j+2, shortcut...)
		}
	}
	return path
}

// bend returns a path with a random kink in place of a direct move, if there is room for one. Otherwise
// every attempt in open space would give the optimiser the same guess.
func (s *space) bend(from, to pose) []pose {
	if bent := []pose{from, s.reshaped(s.between(from, to, 0.5)), to}; s.passableAll(bent) {
		return bent
	}
	return []pose{from, to}
}

// resample returns evenly spaced poses along a path.
func (s *space) resample(path []pose) [][]geom.Vec {
	total := length(path)
	samples := max(1, min(int(total/s.tolerance), 4000))
	even, behind := [][]geom.Vec{path[0]}, 0.0
	for k := 1; k < samples; k++ {
		along := total * float64(k) / float64(samples)
		for len(path) > 2 && behind+distance(path[0], path[1]) <= along {
			behind, path = behind+distance(path[0], path[1]), path[1:]
		}
		even = append(even, s.between(path[0], path[1], (along-behind)/distance(path[0], path[1])))
	}
	return append(even, path[len(path)-1])
}

func length(path []pose) float64 {
	sum := 0.0
	for k := 1; k < len(path); k++ {
		sum += distance(path[k-1], path[k])
	}
	return sum
}
