package unicycle

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/mark"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// About implements [kind.Showing].
func (t Team) About() string { return fmt.Sprint(t.Size(), " wheeled robots on rods") }

// Shape implements [kind.Showing].
func (t Team) Shape(int) kind.Shape { return kind.Shape{Length: t.Length, Width: t.Width} }

// Marks draws the box that the planner keeps clear, with a nose that shows its heading.
func (t Team) Marks(colour string) (robot, anchor []mark.Mark, link mark.Mark) {
	x, y, height := t.Length/2, t.Width/2, 0.6*min(t.Length, t.Width)
	nose := mark.Mark{
		Points: []mark.Point{{X: x, Y: -0.7 * y, Z: height}, {X: x + y, Z: height}, {X: x, Y: 0.7 * y, Z: height}},
		Fill:   colour, Opacity: 0.55,
	}
	box, pivot := mark.Rectangle(r3.Vec{}, r3.Vec{X: t.Length, Y: t.Width}, 0), mark.Point{Z: height + problem.LinkRadius}
	return append(mark.Prism(colour, box, 0, height, false), nose), []mark.Mark{}, mark.Stroke(mark.LinkColour, 1.5*problem.LinkRadius, 1.5, pivot, pivot)
}

// MotorUse implements [kind.Showing].
func (t Team) MotorUse(action []float64, robot int) float64 {
	share := func(value, low, high float64) float64 {
		if value < 0 && low < 0 {
			return value / low
		}
		return math.Abs(value) / max(high, -low)
	}
	return max(share(action[2*robot], t.MinSpeed, t.MaxSpeed), share(action[2*robot+1], t.MinTurn, t.MaxTurn))
}

// Strain is the largest side slip, as rods have no forces in the model.
func (Team) Strain(_ *problem.Plan, verdicts []planner.Report) kind.Gauge {
	return kind.Gauge{Title: "Side slip", Unit: "mm/s", At: func(step, _ int) float64 { return 1000 * verdicts[step].SideSlip }}
}

// Tables implements [kind.Showing].
func (t Team) Tables(plan *problem.Plan) (tables []kind.Table) {
	for i := range t.Size() {
		tables = append(tables, kind.Table{Header: "x,y,heading,speed,turn_rate", Row: func(step int) []float64 {
			position, action := t.Poses(plan.States[step])[i].Position, []float64{0, 0}
			if step < len(plan.Actions) {
				action = plan.Actions[step][2*i:]
			}
			return []float64{position.X, position.Y, plan.States[step][2+i], action[0], action[1]}
		}})
	}
	return tables
}

// Energy is zero: the paper has no rule for wheels.
func (Team) Energy(*problem.Plan) float64 { return 0 }
