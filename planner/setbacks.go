package planner

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/check"
	"pcdbcbs/planner/internal/optimise"
	"pcdbcbs/planner/problem"
)

// setbacks counts the iterations that each stage ended, to say where planning was stuck.
type setbacks struct {
	route, search, schedule int
	optimiser               [optimise.Hindrances]int
}

// unrepaired returns how many guesses the optimiser gave up on.
func (s *setbacks) unrepaired() (guesses int) {
	for _, count := range s.optimiser {
		guesses += count
	}
	return guesses
}

func (s *setbacks) add(other setbacks) {
	s.route, s.search, s.schedule = s.route+other.route, s.search+other.search, s.schedule+other.schedule
	for kind, count := range other.optimiser {
		s.optimiser[kind] += count
	}
}

// hindrances says what was wrong with the results that the optimiser gave up on.
var hindrances = [optimise.Hindrances]string{
	optimise.Dynamics:  "did not reach the goal within the team's dynamics and limits",
	optimise.Obstacles: "hit an obstacle; the way may be too tight for the team",
	optimise.Teammates: "had parts of the team too near each other; it may lack the room to change formation",
	optimise.Workspace: "left the workspace, which may be too small",
}

func (s *setbacks) explain(times StageTimes) string {
	switch guesses := s.unrepaired(); {
	case s.schedule > 0 && s.schedule >= max(s.route, s.search, guesses):
		return "no waiting, hurrying or stepping aside got the team past the obstacles that move"
	case s.route > 0 && s.route >= max(s.search, guesses):
		return "the route search found no way for the team between the obstacles; the goal may be walled off"
	case s.search > guesses:
		return fmt.Sprintf("the discrete search found no path for one of the robots in %d tries", s.search)
	case guesses > 0:
		most := slices.Max(s.optimiser[:])
		return fmt.Sprintf("the optimiser could not repair any of %d guesses, and %d of them %s", guesses, most, hindrances[slices.Index(s.optimiser[:], most)])
	case times.Optimise > 0:
		return "the optimiser was still working on its first guess"
	case times.Route > times.Search:
		return "the route search was still looking for a way between the obstacles"
	}
	return "the discrete search had not finished its first try"
}

// unknownSpace returns a clause that names a map whose unknown space reaches into the workspace, if there is one.
func unknownSpace(p *problem.Problem) string {
	const rim = 1e-3 // m; all that lies around a map is unknown, and may touch the workspace
	inside := r3.Box{Min: r3.Add(p.Workspace.Min, r3.Vec{X: rim, Y: rim, Z: rim}), Max: r3.Sub(p.Workspace.Max, r3.Vec{X: rim, Y: rim, Z: rim})}
	for i, o := range p.Obstacles {
		unknown := false
		o.Near(inside, 0, func(piece problem.Piece) float64 {
			unknown = unknown || piece.Unknown
			return 0
		})
		if unknown {
			return fmt.Sprintf("; the way may lead through the unknown space of %s, %s", check.ObstacleName(p.Obstacles, i), check.UnknownHint)
		}
	}
	return ""
}
