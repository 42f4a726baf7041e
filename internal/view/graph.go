package view

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/mark"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// graph is a chart over time.
type graph struct {
	Title  string   `json:"title"`
	Unit   string   `json:"unit"`
	Limit  *float64 `json:"limit"`  // what a valid plan does not cross
	Lowest bool     `json:"lowest"` // low values are the critical ones
	Lines  []line   `json:"lines"`
}

type line struct {
	Name   string       `json:"name"`
	Colour string       `json:"colour"`
	Times  mark.Numbers `json:"times"`
	Values mark.Numbers `json:"values"`
}

const clearanceTitle = "Clearance"

// add draws a quantity from each of the kept steps to the next. A value is the most critical one
// of its stretch, so that thinning hides no peak.
func (g *graph) add(name, colour string, times mark.Numbers, kept []int, quantity func(step int) float64) {
	values := make(mark.Numbers, len(times))
	for i := range values {
		values[i] = quantity(kept[i])
		for k := kept[i] + 1; i+1 < len(kept) && k < kept[i+1]; k++ {
			if value := quantity(k); (value < values[i]) == g.Lowest && !math.IsNaN(value) {
				values[i] = value
			}
		}
	}
	if slices.ContainsFunc(values, func(v float64) bool { return math.Abs(v) < math.Inf(1) }) {
		g.Lines = append(g.Lines, line{name, colour, times, values})
	}
}

// planGraphs charts a well-formed plan between the kept states.
func planGraphs(scene *files.Scene, plan *problem.Plan, kept []int) []graph {
	p, team := scene.Problem, kinds.Of(scene.Problem.Team)
	times := make(mark.Numbers, len(kept)-1)
	for i := range times {
		times[i] = float64(kept[i]) * plan.Dt
	}
	frames := make([]Frame, len(plan.States))
	for k, state := range plan.States {
		frames[k] = FrameOf(p.Team, state)
	}
	verdicts := make([]planner.Report, len(plan.Actions)) // of each kept step's whole stretch
	later := *p
	for i, k := range kept[:len(times)] {
		end := kept[i+1]
		later.Obstacles = problem.After(p.Obstacles, float64(k)*plan.Dt)
		verdict := planner.Check(&later, &problem.Plan{Dt: plan.Dt, States: plan.States[k : end+1], Actions: plan.Actions[k:end]})
		for ; k < end; k++ {
			verdicts[k] = verdict
		}
	}
	forEachRobot := func(g graph, quantity func(step, robot int) float64) graph {
		for i, name := range scene.Robots {
			g.add(name, robotColour(i), times, kept, func(k int) float64 { return quantity(k, i) })
		}
		return g
	}
	speedOf := func(k, body int) float64 { return r3.Norm(r3.Sub(frames[k+1][body].at, frames[k][body].at)) / plan.Dt }

	speed := forEachRobot(graph{Title: "Speed", Unit: "m/s"}, func(k, i int) float64 { return speedOf(k, 1+i) })
	speed.add(anchorName(scene), anchorColour, times, kept, func(k int) float64 { return speedOf(k, 0) })
	motors := forEachRobot(graph{Title: "Motor use", Unit: "%", Limit: new(100.0)},
		func(k, i int) float64 { return 100 * team.MotorUse(plan.Actions[k], i) })

	strain := team.Strain(plan, verdicts)
	links := graph{Title: strain.Title, Unit: strain.Unit, Lowest: strain.Positive}
	if strain.Positive {
		links.Limit = new(0.0)
	}
	if strain.PerRobot {
		links = forEachRobot(links, strain.At)
	} else {
		links.add("plan", anchorColour, times, kept, func(k int) float64 { return strain.At(k, 0) })
	}

	clearance := graph{Title: clearanceTitle, Unit: "cm", Limit: new(0.0), Lowest: true}
	clearance.add("plan", anchorColour, times, kept, func(k int) float64 { return 100 * verdicts[k].Clearance })
	return withoutEmpty(speed, motors, links, clearance)
}

func withRun(graphs []graph, run *track, samples []Sample, kept []int) []graph {
	if i := slices.IndexFunc(graphs, func(g graph) bool { return g.Title == clearanceTitle }); i >= 0 {
		graphs[i].add(run.Name, runColour, run.Times, kept, func(k int) float64 { return 100 * samples[k].Clearance })
	}
	tracking := graph{Title: "Tracking error", Unit: "cm"}
	tracking.add(run.Name, runColour, run.Times, kept, func(k int) float64 { return 100 * samples[k].Error })
	return append(graphs, withoutEmpty(tracking)...)
}

func withoutEmpty(graphs ...graph) []graph {
	return slices.DeleteFunc(graphs, func(g graph) bool { return len(g.Lines) == 0 })
}
