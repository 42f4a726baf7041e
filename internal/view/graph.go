package view

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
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
	Name   string  `json:"name"`
	Colour string  `json:"colour"`
	Times  numbers `json:"times"`
	Values numbers `json:"values"`
}

const clearanceTitle = "Clearance"

// add draws a quantity from each of the kept steps to the next. A value is the most critical one
// of its stretch, so that thinning hides no peak.
func (g *graph) add(name, colour string, times numbers, kept []int, quantity func(step int) float64) {
	values := make(numbers, len(times))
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
	p := scene.Problem
	times := make(numbers, len(kept)-1)
	for i := range times {
		times[i] = float64(kept[i]) * plan.Dt
	}
	frames := make([]Frame, len(plan.States))
	for k, state := range plan.States {
		frames[k] = FrameOf(p.Team, state)
	}
	verdicts := make([]planner.Report, len(plan.Actions)) // of each kept step's whole stretch
	for i, k := range kept[:len(times)] {
		end := kept[i+1]
		verdict := planner.Check(p, &problem.Plan{Dt: plan.Dt, States: plan.States[k : end+1], Actions: plan.Actions[k:end]})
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
		func(k, i int) float64 { return 100 * motorUse(p.Team, plan.Actions[k], i) })

	links := graph{Title: "Side slip", Unit: "mm/s"}
	if flying, ok := p.Team.(*problem.Multirotors); ok {
		reference, unit, perNewton := control.NewReference(flying, plan), "N", 1.0
		if flying.PayloadMass < 0.2 {
			unit, perNewton = "mN", 1000
		}
		links = forEachRobot(graph{Title: "Cable tension", Unit: unit, Limit: new(0.0), Lowest: true}, func(k, i int) float64 {
			toRobot := r3.Unit(r3.Sub(frames[k][1+i].at, frames[k][0].at))
			return perNewton * r3.Dot(reference.At(float64(k) * plan.Dt).Robots[i].Cable.Force, toRobot)
		})
	} else { // rods have no forces in the model
		links.add("plan", anchorColour, times, kept, func(k int) float64 { return 1000 * verdicts[k].SideSlip })
	}

	clearance := graph{Title: clearanceTitle, Unit: "cm", Limit: new(0.0), Lowest: true}
	clearance.add("plan", anchorColour, times, kept, func(k int) float64 { return 100 * verdicts[k].Clearance })
	return withoutEmpty(speed, motors, links, clearance)
}

// motorUse is the share of its limit that a robot's hardest-working input takes.
func motorUse(team problem.Team, action []float64, robot int) float64 {
	if flying, ok := team.(*problem.Multirotors); ok {
		return slices.Max(action[4*robot:][:4]) / flying.MaxMotor
	}
	share := func(value, low, high float64) float64 {
		if value < 0 && low < 0 {
			return value / low
		}
		return math.Abs(value) / max(high, -low)
	}
	wheeled := team.(*problem.Unicycles)
	return max(share(action[2*robot], wheeled.MinSpeed, wheeled.MaxSpeed), share(action[2*robot+1], wheeled.MinTurn, wheeled.MaxTurn))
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
