// Package kinds lists the kinds of team on the robots' side.
package kinds

import (
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/multirotor"
	"pcdbcbs/internal/team/unicycle"
	"pcdbcbs/planner/problem"
)

// Of returns a well-formed team with its kind.
func Of(team problem.Team) kind.Team {
	switch team := team.(type) {
	case *problem.Multirotors:
		return multirotor.Of(team)
	case *problem.Unicycles:
		return unicycle.Of(team)
	}
	panic("the team is of no known kind")
}
