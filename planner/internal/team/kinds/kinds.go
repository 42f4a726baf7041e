// Package kinds lists the kinds of team on the planner's side.
package kinds

import (
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/multirotor"
	"pcdbcbs/planner/internal/team/unicycle"
	"pcdbcbs/planner/problem"
)

// All has every kind.
var All = []team.Kind{multirotor.Kind{}, unicycle.Kind{}}

// Of returns the model of a well-formed team.
func Of(t problem.Team) team.Model {
	switch t := t.(type) {
	case *problem.Multirotors:
		return multirotor.Model{Multirotors: t}
	case *problem.Unicycles:
		return unicycle.Model{Unicycles: t}
	}
	panic("the team is of no known kind")
}
