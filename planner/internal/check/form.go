package check

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// largestNumber bounds all input, so that no square overflows and a micrometre is not lost in rounding.
const largestNumber = 1e9

// WellFormed returns why a problem makes no sense, or nil. It does not ask whether a plan exists.
func WellFormed(p *problem.Problem) error {
	if p == nil {
		return errors.New("the problem is nil")
	}
	m := modelOf(p.Team)
	if m == nil {
		return errors.New("the problem has no team of multirotors or unicycles")
	}
	if err := m.form(); err != nil {
		return within("the team", err)
	}
	size := p.Team.StateSize()
	if err := cmp.Or(within("the start", rowForm(p.Start, size)), within("the goal", rowForm(p.Goal, size)), workspaceForm(p)); err != nil {
		return err
	}
	for i := range p.Obstacles {
		if err := obstacleForm(&p.Obstacles[i]); err != nil {
			return within(ObstacleName(p.Obstacles, i), err)
		}
	}
	for i, via := range p.Via {
		if err := cmp.Or(finite("position", via.Position), positive("radius", via.Radius)); err != nil {
			return within(fmt.Sprint("via point ", i+1), err)
		}
	}
	if p.Reserves != nil {
		return within("the reserves", p.Reserves.Check(p.Team))
	}
	return nil
}

// Fits returns why a problem makes no sense, or a plan cannot be one for its team, or nil.
func Fits(p *problem.Problem, plan *problem.Plan) error {
	if err := WellFormed(p); err != nil {
		return err
	}
	return planFits(plan, p.Team)
}

func workspaceForm(p *problem.Problem) error {
	low, high := p.Workspace.Min, p.Workspace.Max
	height := ordered("z", low.Z, high.Z)
	if p.Team.Planar() {
		height = nil
	}
	return within("the workspace", cmp.Or(ordered("x", low.X, high.X), ordered("y", low.Y, high.Y), height))
}

func obstacleForm(o *problem.Obstacle) error {
	if err := cmp.Or(finite("centre", o.Center), motionForm(o)); err != nil {
		return err
	}
	switch o.Shape {
	case problem.Box:
		return cmp.Or(yawForm(o.Yaw), notNegative("size", o.Size.X, o.Size.Y, o.Size.Z))
	case problem.Mapped:
		if o.Map == nil {
			return errors.New("expected a map, found nil")
		}
		return cmp.Or(yawForm(o.Yaw), o.Map.Check())
	case problem.Sphere:
		return positive("radius", o.Radius)
	case problem.Cylinder:
		return cmp.Or(positive("radius", o.Radius), notNegative("height", o.Height))
	default:
		return fmt.Errorf("expected a box, sphere, cylinder or map, found shape %d", o.Shape)
	}
}

func motionForm(o *problem.Obstacle) error {
	m := o.Motion
	switch {
	case m == nil:
		return nil
	case o.Shape == problem.Mapped:
		return errors.New("a map cannot move")
	case !isNumber(m.Elapsed):
		return fmt.Errorf("expected a finite elapsed time, found %g", m.Elapsed)
	}
	for i, stop := range m.Path {
		if !isNumber(stop.Time) || i > 0 && stop.Time < m.Path[i-1].Time+1/largestNumber {
			return fmt.Errorf("expected finite times that rise along the path, found %g at stop %d", stop.Time, i+1)
		}
		if err := cmp.Or(finite("centre", stop.Center), notNegative("margin", stop.Margin)); err != nil {
			return within(fmt.Sprint("stop ", i+1), err)
		}
	}
	return finite("velocity", m.Velocity)
}

func yawForm(yaw float64) error {
	if !isNumber(yaw) {
		return fmt.Errorf("expected a finite yaw, found %g", yaw)
	}
	return nil
}

// planFits returns why a plan cannot be one for team, or nil.
func planFits(plan *problem.Plan, team problem.Team) error {
	switch {
	case plan == nil || len(plan.Actions) == 0:
		return errors.New("the plan has no steps")
	case len(plan.States) != len(plan.Actions)+1:
		return fmt.Errorf("the plan has %d states and %d actions; expected one more state than actions", len(plan.States), len(plan.Actions))
	case !(math.Abs(plan.Dt-team.TimeStep())*float64(len(plan.Actions)) <= 5e-7):
		return fmt.Errorf("the plan's dt is %g s, but the team's is %g s", plan.Dt, team.TimeStep())
	}
	return cmp.Or(rowsForm("state", plan.States, team.StateSize()), rowsForm("action", plan.Actions, team.ActionSize()))
}

func rowsForm(name string, rows [][]float64, size int) error {
	for k, row := range rows {
		if err := rowForm(row, size); err != nil {
			return within(fmt.Sprintf("the %s of step %d", name, k), err)
		}
	}
	return nil
}

func rowForm(row []float64, size int) error {
	if len(row) != size {
		return fmt.Errorf("expected %d numbers for this team, found %d", size, len(row))
	}
	for i, x := range row {
		if !isNumber(x) {
			return fmt.Errorf("expected number %d to be finite and within ±%g, found %g", i+1, largestNumber, x)
		}
	}
	return nil
}

func isNumber(x float64) bool { return math.Abs(x) <= largestNumber }

func finite(name string, v r3.Vec) error {
	if isNumber(v.X) && isNumber(v.Y) && isNumber(v.Z) {
		return nil
	}
	return fmt.Errorf("expected a finite %s within ±%g, found (%g, %g, %g)", name, largestNumber, v.X, v.Y, v.Z)
}

func positive(name string, values ...float64) error {
	return atLeast(1/largestNumber/largestNumber, "positive", name, values)
}

func notNegative(name string, values ...float64) error {
	return atLeast(0, "positive or zero", name, values)
}

func atLeast(least float64, inWords, name string, values []float64) error {
	for _, x := range values {
		if !(least <= x && x <= largestNumber) {
			return fmt.Errorf("expected a %s %s of at most %g, found %g", inWords, name, largestNumber, x)
		}
	}
	return nil
}

func ordered(name string, low, high float64) error {
	if isNumber(low) && isNumber(high) && low < high {
		return nil
	}
	return fmt.Errorf("expected limits of %s within ±%g, the lower below the upper, found %g and %g", name, largestNumber, low, high)
}

func within(subject string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", subject, err)
}

func robotName(i int) string { return fmt.Sprint("robot ", i+1) }

// ObstacleName names one in a message.
func ObstacleName(obstacles []problem.Obstacle, i int) string {
	if name := obstacles[i].Name; name != "" {
		return fmt.Sprintf("obstacle %d (%q)", i+1, name)
	}
	return fmt.Sprint("obstacle ", i+1)
}
