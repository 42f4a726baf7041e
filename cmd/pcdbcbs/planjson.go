package main

import (
	"math"

	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// planJSON is what "plan --json" prints. Times are in seconds.
type planJSON struct {
	Problem string            `json:"problem,omitempty"`
	Planner planner.Algorithm `json:"planner"`
	Seed    uint64            `json:"seed"`
	Solved  bool              `json:"solved"`
	Failure *failureJSON      `json:"failure,omitempty"`
	Cost    float64           `json:"cost_s,omitempty"`
	Steps   int               `json:"steps,omitempty"`

	FirstPlan           float64            `json:"first_plan_s,omitempty"`
	Elapsed             float64            `json:"elapsed_s"`
	Iterations          int                `json:"iterations"`
	Delta               figure             `json:"delta"`
	Primitives          int                `json:"primitives"`
	LearnedPrimitives   int                `json:"learned_primitives"`
	Expansions          int                `json:"expansions"`
	ConflictNodes       int                `json:"conflict_nodes"`
	Conflicts           map[string]int     `json:"conflicts"`
	OptimiserIterations int                `json:"optimiser_iterations"`
	Kernels             string             `json:"kernels,omitempty"`
	Stages              map[string]float64 `json:"stages_s"`
}

func newPlanJSON(p *problem.Problem, options planner.Options, result planner.Result, err error) planJSON {
	s := result.Stats
	out := planJSON{
		Planner: options.Algorithm, Seed: options.Seed,
		Solved: err == nil, Failure: failureOf(err),
		FirstPlan: s.FirstPlan.Seconds(), Elapsed: s.Elapsed.Seconds(),
		Iterations: s.Iterations, Delta: figure(s.Delta),
		Primitives: s.Primitives, LearnedPrimitives: s.LearnedPrimitives,
		Expansions: s.Expansions, ConflictNodes: s.ConflictNodes,
		Conflicts:           map[string]int{"robot": s.Conflicts.Robot, "coupling": s.Conflicts.Coupling, "link": s.Conflicts.Link},
		OptimiserIterations: s.OptimiserIterations,
		Kernels:             s.Kernels,
		Stages: map[string]float64{
			"primitives": s.Stages.Primitives.Seconds(), "route": s.Stages.Route.Seconds(),
			"search": s.Stages.Search.Seconds(), "convert": s.Stages.Convert.Seconds(),
			"optimise": s.Stages.Optimise.Seconds(), "check": s.Stages.Check.Seconds(),
		},
	}
	if p != nil {
		out.Problem = p.Name
	}
	if result.Plan != nil {
		out.Cost, out.Steps = cost(result.Plan), len(result.Plan.Actions)
	}
	return out
}

// cost is a plan's duration as a person would write it: 1.7 rather than 1.7000000000000002.
func cost(plan *problem.Plan) float64 { return math.Round(plan.Duration()*1e9) / 1e9 }
