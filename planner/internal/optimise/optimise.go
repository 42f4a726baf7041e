// Package optimise turns a guess into a trajectory that obeys a team's dynamics and limits, clears
// all obstacles, and is as short as it can be without leaving the guess's neighbourhood.
//
// It is multiple-shooting Gauss-Newton with an elastic primal-dual interior point method for the
// inequalities, and a Riccati recursion for the linear algebra. Each action is held for a stage of a
// few Euler steps. The duration is free at first; then the steps are fixed at the model's own.
package optimise

import (
	"context"
	"fmt"
	"math"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/tune"
	"pcdbcbs/planner/problem"
)

// Optimiser solves one problem from any number of guesses, and reuses its memory between them.
type Optimiser struct {
	// Iterations counts the linearisations so far.
	Iterations int

	team   team.Dynamics
	layout *team.Layout
	world  *geom.World
	via    []problem.Via
	room   room // that the reserves ask for

	nu, nx  int // the sizes of an action and of a state
	limits  []limit
	damping []float64 // for each entry of z

	stages []*stage // the last holds only the final state
	goal   []float64
	visits []visit // one for each via point

	barrier, stiffness  float64 // μ and γ, each for the whole trajectory
	phase               phase
	startRoom, goalRoom room

	riccati riccati
	scratch scratch
}

// Request is one guess and what to do with it.
type Request struct {
	// Guess begins at the start and ends at the goal.
	Guess team.Trajectory
	// Polish says that the guess is a valid plan, which is worth refining on a finer grid.
	Polish bool
	// Bound is the duration to beat, in seconds. The optimiser gives up once it clearly cannot.
	Bound float64
	// Accept has the last word on a trajectory. If it refuses, the optimiser widens its margins.
	Accept func(team.Trajectory) bool
}

// New returns an optimiser for a team in a world.
func New(dynamics team.Dynamics, world *geom.World, p *problem.Problem) *Optimiser {
	layout := dynamics.Layout()
	o := &Optimiser{
		team: dynamics, layout: layout, world: world, via: p.Via,
		nu: len(layout.Actions), nx: len(layout.States), visits: make([]visit, len(p.Via)),
	}
	if p.Reserves != nil {
		o.room = room{p.Reserves.Clearance, p.Reserves.Separation}
	}
	o.listLimits()
	o.damping = dampingWeights(layout)
	o.riccati = newRiccati(layout)
	o.scratch = newScratch(layout)
	return o
}

var (
	tStage  = tune.F("STAGE", 1)
	tShrink = tune.F("SHRINK", 0.75)
	tSub    = tune.F("SUB", 4)
	tSlack  = tune.F("SLACK", 0.002)
	tPolish = tune.F("POLISH", 0.5)
)

// Solve returns a trajectory, and whether the request accepted it. An accepted one has the model's
// time step. Any other is where the optimiser stopped, and may break every rule.
func (o *Optimiser) Solve(ctx context.Context, r Request) (team.Trajectory, bool) {
	ok := o.shorten(ctx, r) && o.settle(ctx, r)
	return o.trajectory(), ok
}

// shorten minimises the duration, and reports whether the result is nearly feasible.
func (o *Optimiser) shorten(ctx context.Context, r Request) bool {
	o.goal = r.Guess.States[len(r.Guess.States)-1]
	o.startRoom, o.goalRoom = o.roomAt(r.Guess.States[0]), o.roomAt(o.goal)
	stage, phase := o.layout.Stage*tStage, rough()
	expected := tShrink * r.Guess.Duration()
	if r.Polish {
		stage, phase, expected = max(stage*tPolish, o.layout.Dt), polish(), r.Guess.Duration()
	}
	o.begin(phase)
	o.freeGrid(r.Guess, expected, stage)
	for {
		switch o.descend(ctx, stage, r.Bound) {
		case converged:
			return true
		case abandoned:
			return false
		case outgrown:
			o.freeGrid(o.trajectory(), o.duration(), stage)
		}
	}
}

// settle fixes the time step at the model's, and removes what is left of defects and violations.
func (o *Optimiser) settle(ctx context.Context, r Request) bool {
	const attempts = 5
	dt, phase := o.layout.Dt, exact()
	slack := tSlack
	if r.Polish {
		slack = 0
	}
	steps := max(1, int(math.Ceil(o.duration()*(1+slack)/dt)))
	for attempt := range attempts {
		if float64(steps)*dt > r.Bound-dt/2 || ctx.Err() != nil {
			break
		}
		if tune.Debug > 0 {
			fmt.Printf("  settle T=%.4f steps=%d it=%d\n", o.duration(), steps, o.Iterations)
		}
		o.begin(phase)
		o.fixedGrid(o.trajectory(), steps)
		if o.restore(ctx) {
			if r.Accept(o.trajectory()) {
				return true
			}
			phase.margin *= 2
		} else {
			steps += max(1, steps<<attempt/100)
		}
	}
	return false
}

// duration returns the trajectory's length in seconds.
func (o *Optimiser) duration() float64 {
	total := 0.0
	for _, s := range o.running() {
		total += float64(s.steps) * s.stepSize()
	}
	return total
}

// running returns the stages that have an action.
func (o *Optimiser) running() []*stage { return o.stages[:len(o.stages)-1] }

var tDampRobot = tune.F("DAMPROBOT", 1)

// dampingWeights makes a change of one scale in every variable cost the same for any team size.
func dampingWeights(layout *team.Layout) []float64 {
	const timeScale = 0.3
	var weights []float64
	for _, variables := range [][]team.Variable{layout.Actions, layout.States} {
		for _, v := range variables {
			weight := 1 / (v.Scale * v.Scale)
			if !v.Shared {
				weight *= tDampRobot / float64(layout.Robots)
			}
			weights = append(weights, weight)
		}
	}
	return append(weights, 1/(timeScale*timeScale))
}
