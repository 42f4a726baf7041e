package planner

import "fmt"

// setbacks counts the iterations that each stage ended, to say where planning was stuck.
type setbacks struct{ route, search, optimiser int }

func (s setbacks) explain(times StageTimes) string {
	switch {
	case s.route > max(s.search, s.optimiser):
		return "the route search found no way for the team between the obstacles; the goal may be walled off"
	case s.search > s.optimiser:
		return fmt.Sprintf("the discrete search found no paths that fit together in %d tries", s.search)
	case s.optimiser > 0:
		return fmt.Sprintf("the optimiser could not repair any of %d guesses; the way may be too tight for the team", s.optimiser)
	case times.Optimise > 0:
		return "the optimiser was still working on its first guess"
	case times.Route > times.Search:
		return "the route search was still looking for a way between the obstacles"
	}
	return "the discrete search had not finished its first try"
}
