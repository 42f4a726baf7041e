// Package check judges plans. It shares no code with the search or the optimiser, so that a
// mistake there cannot hide itself here. Messages count steps from 0 and everything else from 1.
package check

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// model is what the rules need to know about a kind of team. Its methods may reuse scratch space.
type model interface {
	// form returns why the team makes no sense, or nil. The other methods need that.
	form() error
	// advance sets next to the state one Euler step after x, and judges the action u.
	advance(f *Findings, step int, x, u, next []float64)
	// judgeState applies the team's own limits to x.
	judgeState(f *Findings, step int, x []float64)
	// subtract sets d to x - y, leaving out what has no physical meaning.
	subtract(d, x, y []float64)
	// goalDistance measures a result of subtract.
	goalDistance(d []float64) float64
	// component names an entry of the state.
	component(i int) string
	// centres returns the centre of every body; body names one of them.
	centres(x []float64) []r3.Vec
	body(i int) string
	// judgeClearance applies the collision rule to the motion through states.
	judgeClearance(f *Findings, states [][]float64, obstacles []problem.Obstacle)
	// closest finds the least gap of that motion: to the obstacles or, if there are none, within the team.
	closest(states [][]float64, obstacles []problem.Obstacle) approach
	// judgeReserves applies the team's own reserves. before is the action that leads to the plan, or nil at rest.
	judgeReserves(f *Findings, p *problem.Problem, plan *problem.Plan, before []float64)
}

// modelOf lists the kinds of team that can be judged. It returns nil for any other.
func modelOf(team problem.Team) model {
	switch team := team.(type) {
	case *problem.Multirotors:
		if team != nil {
			return newFlight(team)
		}
	case *problem.Unicycles:
		if team != nil {
			return newChain(team)
		}
	}
	return nil
}

// Plan applies every rule. If the problem or the plan is malformed, that is the only finding.
func Plan(p *problem.Problem, plan *problem.Plan) *Findings { return Sequel(p, plan, nil) }

// Sequel is [Plan] for one that follows on from an action, and not from rest.
func Sequel(p *problem.Problem, plan *problem.Plan, before []float64) *Findings {
	f := newFindings()
	if err := Fits(p, plan); err != nil {
		f.observe(Form, 1, 0, err.Error)
		return f
	}

	m := modelOf(p.Team)
	judgeEnds(f, m, p, plan.States)
	next, d := make([]float64, len(p.Start)), make([]float64, len(p.Start))
	for k, u := range plan.Actions {
		m.advance(f, k, plan.States[k], u, next)
		m.subtract(d, plan.States[k+1], next)
		i, size := largest(d)
		f.observe(Step, size, float64(k), func() string {
			return fmt.Sprintf("the next state does not follow from the dynamics: %s is off by %.3g", m.component(i), size)
		})
	}
	judgeStates(f, m, p, plan.States)
	judgeVias(f, p, plan.States)
	if p.Reserves != nil {
		judgeMargins(f, m, p, plan)
		m.judgeReserves(f, p, plan, before)
	}
	return f
}

// State applies the rules that concern a single state of a well-formed problem, at time 0.
func State(p *problem.Problem, state []float64) *Findings {
	f := newFindings()
	judgeStates(f, modelOf(p.Team), p, [][]float64{state})
	return f
}

func judgeEnds(f *Findings, m model, p *problem.Problem, states [][]float64) {
	d, last := make([]float64, len(p.Start)), len(states)-1
	m.subtract(d, states[0], p.Start)
	i, size := largest(d)
	f.observe(Start, size, 0, func() string {
		return fmt.Sprintf("the first state is not the start: %s is off by %.3g", m.component(i), size)
	})

	m.subtract(d, states[last], p.Goal)
	i, _ = largest(d)
	distance := m.goalDistance(d)
	f.observe(Goal, distance, float64(last), func() string {
		return fmt.Sprintf("the last state is %.3g from the goal, where %g is allowed; %s differs most",
			distance, rules[Goal].tolerance, m.component(i))
	})
}

func judgeStates(f *Findings, m model, p *problem.Problem, states [][]float64) {
	for k, x := range states {
		m.judgeState(f, k, x)
		for i, centre := range m.centres(x) {
			out := beyondWorkspace(p, centre)
			axis, excess := largest([]float64{out.X, out.Y, out.Z})
			f.observe(Workspace, excess, float64(k), func() string {
				return fmt.Sprintf("%s is %.3g m outside the workspace along %c", m.body(i), excess, "xyz"[axis])
			})
		}
	}
	m.judgeClearance(f, states, p.Obstacles)
}

// beyondWorkspace returns how far a point is outside along each axis.
func beyondWorkspace(p *problem.Problem, at r3.Vec) r3.Vec {
	return flatten(p.Team, outside(p.Workspace, r3.Box{Min: at, Max: at}))
}

// flatten drops the height, for a team on the ground.
func flatten(team problem.Team, v r3.Vec) r3.Vec {
	if team.Planar() {
		v.Z = 0
	}
	return v
}

// largest returns the entry of greatest magnitude, or the first NaN.
func largest(values []float64) (index int, magnitude float64) {
	for i, value := range values {
		if math.IsNaN(value) {
			return i, value
		}
		if size := math.Abs(value); size > magnitude {
			index, magnitude = i, size
		}
	}
	return index, magnitude
}

// judgeRange applies a rule that keeps a value from low to high.
func judgeRange(f *Findings, rule Rule, step int, value, low, high float64, name func() string) {
	if low <= value && value <= high {
		return
	}
	f.observe(rule, max(low-value, value-high), float64(step), func() string {
		return fmt.Sprintf("%s is %.7g, outside its limits of %g to %g", name(), value, low, high)
	})
}
