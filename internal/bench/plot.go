package bench

import (
	"math"
	"slices"

	"pcdbcbs/internal/view/chart"
	"pcdbcbs/planner/problem"
)

// Plot returns an SVG of cost against planning time, with a chart for each row of the table.
func (r Report) Plot() []byte {
	var charts []chart.Chart
	for _, row := range r.rows() {
		charts = append(charts, r.anytime(row))
	}
	return chart.Sheet(min(int(math.Ceil(math.Sqrt(float64(len(charts))))), 5), charts...)
}

// anytime draws each run faintly, from a dot at its first plan, and each planner's median boldly.
func (r Report) anytime(row string) chart.Chart {
	c := chart.Chart{
		Title: row, Width: 400, Height: 280,
		X: chart.Axis{Label: "planning time (s)", Log: true}, Y: chart.Axis{Label: "cost (s)"},
	}
	shortest := map[*problem.Problem]float64{}
	for _, run := range where(r.Runs, func(run Run) bool { return run.Row == row && run.solved() }) {
		if known, ok := shortest[run.Problem]; !ok || run.cost() < known {
			shortest[run.Problem] = run.cost()
		}
	}
	unit := func(Run) float64 { return 1 }
	if len(shortest) > 1 { // The costs of different problems do not compare.
		c.Y.Label, unit = "cost over the problem's least", func(run Run) float64 { return shortest[run.Problem] }
	}

	var medians []chart.Series
	for i, entrant := range r.Planners {
		var curves []curve
		for _, run := range r.cell(row, entrant) {
			line := newCurve(run, unit(run))
			if curves = append(curves, line); run.solved() {
				c.Series = append(c.Series,
					chart.Series{Points: line, Colour: chart.Colour(i), Steps: true, Faint: true},
					chart.Series{Points: line[:1], Colour: chart.Colour(i), Dots: true})
			}
		}
		bold := chart.Series{Name: entrant.String(), Colour: chart.Colour(i), Steps: true}
		if !slices.ContainsFunc(r.cell(row, entrant), Run.solved) {
			bold.Name += ": none"
		} else if !r.Options.First {
			bold.Points = median(curves)
		}
		medians = append(medians, bold)
	}
	c.Series = append(c.Series, medians...)
	return c
}

// curve is a run's cost from its first plan to its end. It is empty without a plan.
type curve []chart.Point

func newCurve(run Run, unit float64) curve {
	var c curve
	for _, plan := range run.Plans {
		c = append(c, chart.Point{X: plan.Found.Seconds(), Y: plan.Cost / unit})
	}
	if run.solved() {
		c = append(c, chart.Point{X: run.Elapsed.Seconds(), Y: run.cost() / unit})
	}
	return c
}

// at returns the cost at a time, which is +Inf before the first plan.
func (c curve) at(time float64) float64 {
	cost := math.Inf(1)
	for _, p := range c {
		if p.X <= time {
			cost = p.Y
		}
	}
	return cost
}

// median returns the cost that half of the runs have reached, from when half of them have a plan.
func median(curves []curve) curve {
	var times []float64
	for _, p := range slices.Concat(curves...) {
		times = append(times, p.X)
	}
	slices.Sort(times)
	var middle curve
	costs := make([]float64, len(curves))
	for _, time := range slices.Compact(times) {
		for i, c := range curves {
			costs[i] = c.at(time)
		}
		slices.Sort(costs)
		if cost := costs[(len(costs)-1)/2]; !math.IsInf(cost, 1) {
			middle = append(middle, chart.Point{X: time, Y: cost})
		}
	}
	return middle
}
