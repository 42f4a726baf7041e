package msgs

import (
	"slices"

	"pcdbcbs/planner/problem"
)

// Plan converts to the planner's type. Numbers that are left over become a short row, which a check names.
func (m *TeamPlan) Plan() *problem.Plan {
	rows := func(values []float64, size uint32) [][]float64 {
		return slices.Collect(slices.Chunk(values, max(int(size), 1)))
	}
	return &problem.Plan{Dt: m.Dt, States: rows(m.States, m.StateSize), Actions: rows(m.Actions, m.ActionSize)}
}
