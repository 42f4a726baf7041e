package rehearsal

import (
	"fmt"
	"math"

	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/view/chart"
	"pcdbcbs/planner/problem"
)

const (
	drawnRuns  = 20  // the rest count only towards the mean and the worst
	drawnTimes = 250 // for each line
)

// Plot draws the runs of one simulation.
type Plot struct {
	title string
	plan  *problem.Plan
	runs  int

	drawn      [][]sim.Snapshot
	sum, worst []sim.Snapshot // at each time
	collisions []chart.Point
	energies   []chart.Point
}

// NewPlot returns a plot without runs.
func NewPlot(title string, plan *problem.Plan) *Plot { return &Plot{title: title, plan: plan} }

// Add suits [Trials.OnRun].
func (p *Plot) Add(run Run) {
	if p.runs++; p.runs == 1 {
		for _, s := range run.Samples {
			p.sum, p.worst = append(p.sum, sim.Snapshot{Time: s.Time}), append(p.worst, s)
		}
	}
	if p.runs <= drawnRuns {
		p.drawn = append(p.drawn, run.Samples)
	}
	deepest := chart.Point{}
	for k, s := range run.Samples[:min(len(run.Samples), len(p.sum))] {
		p.sum[k].Error += s.Error
		p.sum[k].Gap.Distance += s.Gap.Distance
		p.worst[k].Error, p.worst[k].Gap.Distance = max(p.worst[k].Error, s.Error), min(p.worst[k].Gap.Distance, s.Gap.Distance)
		if s.Gap.Distance < deepest.Y {
			deepest = chart.Point{X: s.Time, Y: s.Gap.Distance}
		}
	}
	if deepest.Y < 0 {
		p.collisions = append(p.collisions, deepest, chart.Point{X: math.NaN()}) // a dot without a line
	}
	if run.Energy > 0 {
		p.energies = append(p.energies, chart.Point{X: float64(p.runs), Y: run.Energy / 3600}, chart.Point{X: math.NaN()})
	}
}

// SVG returns the charts of tracking error, clearance, path and energy.
func (p *Plot) SVG() []byte {
	errors := p.overTime(fmt.Sprintf("%s: tracking error in %d runs", p.title, p.runs), "error (m)", func(s *sim.Snapshot) float64 { return s.Error })
	gaps := p.overTime(fmt.Sprintf("Clearance: %d runs collide", len(p.collisions)/2), "clearance (m)", func(s *sim.Snapshot) float64 { return s.Gap.Distance })
	if len(p.collisions) > 0 {
		gaps.Series = append(gaps.Series, chart.Series{Name: "collision", Points: p.collisions, Colour: "#000", Dots: true})
	}
	path := chart.Chart{Title: "Path, seen from above", X: chart.Axis{Label: "x (m)"}, Y: chart.Axis{Label: "y (m)"}}
	path.Series = append(p.faint(func(s *sim.Snapshot) chart.Point { return chart.Point{X: s.Actual.X, Y: s.Actual.Y} }), chart.Series{
		Name: "plan", Colour: chart.Colour(1), Dashed: true,
		Points: trace(p.worst, func(s *sim.Snapshot) chart.Point { return chart.Point{X: s.Planned.X, Y: s.Planned.Y} }),
	})
	charts := []chart.Chart{errors, gaps, path}
	if len(p.energies) > 0 {
		charts = append(charts, chart.Chart{
			Title: "Energy during the plan", X: chart.Axis{Label: "run"}, Y: chart.Axis{Label: "energy (Wh)", FromZero: true},
			Series: []chart.Series{{Points: p.energies, Dots: true}},
		})
	}
	return chart.Sheet(2, charts...)
}

func (p *Plot) overTime(title, label string, value func(*sim.Snapshot) float64) chart.Chart {
	point := func(s *sim.Snapshot) chart.Point { return chart.Point{X: s.Time, Y: value(s)} }
	mean := func(s *sim.Snapshot) chart.Point { return chart.Point{X: s.Time, Y: value(s) / float64(p.runs)} }
	return chart.Chart{
		Title: title,
		X:     chart.Axis{Label: fmt.Sprintf("time (s); the plan lasts from 0 to %.2f", p.plan.Duration())},
		Y:     chart.Axis{Label: label, FromZero: true},
		Series: append(p.faint(point),
			chart.Series{Name: "mean", Colour: chart.Colour(0), Points: trace(p.sum, mean)},
			chart.Series{Name: "worst", Colour: chart.Colour(1), Points: trace(p.worst, point)}),
	}
}

func (p *Plot) faint(point func(*sim.Snapshot) chart.Point) []chart.Series {
	var lines []chart.Series
	for _, samples := range p.drawn {
		lines = append(lines, chart.Series{Points: trace(samples, point), Colour: chart.Colour(0), Faint: true})
	}
	return lines
}

func trace(samples []sim.Snapshot, point func(*sim.Snapshot) chart.Point) []chart.Point {
	var points []chart.Point
	for k := 0; k < len(samples); k += 1 + len(samples)/drawnTimes {
		points = append(points, point(&samples[k]))
	}
	return points
}
