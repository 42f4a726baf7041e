package kind

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Names lists a scene's bodies: the robots, and then any payload.
func Names(scene *files.Scene) []string {
	p := scene.Problem
	return append(slices.Clone(scene.Robots), scene.Payload)[:len(p.Team.Bodies(p.Start))]
}

// CheckLink returns why a measured span cannot be a link of some length, or nil.
func CheckLink(link string, from, to Body, span r3.Vec, length, tolerance float64, advice string) error {
	if measured := r3.Norm(span); math.Abs(measured-length) > tolerance || measured == 0 {
		return fmt.Errorf("%s and %s are %.3f m apart, but the %s between them is %.3f m long; %scheck the scene's lengths and the order of its names",
			from.Name, to.Name, measured, link, length, advice)
	}
	return nil
}

// Standstill is one step in a state, with actions of zero.
func Standstill(team problem.Team, state []float64) *problem.Plan {
	return &problem.Plan{Dt: team.TimeStep(), States: [][]float64{state, state}, Actions: [][]float64{make([]float64, team.ActionSize())}}
}

// Malformed says why a problem or a plan makes no sense, if it does not.
func Malformed(p *problem.Problem, plan *problem.Plan) string {
	if faults := planner.Check(p, plan).Faults; len(faults) > 0 && faults[0].Name == "malformed" {
		return faults[0].Message
	}
	return ""
}

// Invalid returns a [planner.InvalidProblem].
func Invalid(format string, args ...any) error {
	return &planner.Error{Code: planner.InvalidProblem, Message: fmt.Sprintf(format, args...)}
}
