// Package optimise turns a guess into a trajectory that obeys a team's dynamics and limits, clears
// all obstacles, and is as short as it can be without leaving the guess's neighbourhood.
//
// It is multiple-shooting Gauss-Newton with an elastic primal-dual interior point method for the
// inequalities, and a Riccati recursion for the linear algebra. Each action is held for a stage of a
// few Euler steps. The duration is free at first; then the steps are fixed at the model's own.
package optimise

import (
	"context"
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// Optimiser solves one problem from any number of guesses, and reuses its memory between them.
type Optimiser struct {
	// Iterations counts the linearisations so far.
	Iterations int
	// NotBefore is the least duration, in seconds.
	NotBefore float64

	team    team.Dynamics
	layout  *team.Layout
	world   *geom.World
	via     []problem.Via
	wishful bool // some mover has a margin
	room    room // that the reserves ask for

	nu, nx  int // the sizes of an action and of a state
	limits  []limit
	damping []float64 // for each entry of z

	stages []*stage // the last holds only the final state
	goal   []float64
	least  float64 // seconds
	visits []visit // one for each via point

	barrier, stiffness  float64 // μ and γ, each for the whole trajectory
	price               float64 // of one unit of violation
	phase               phase
	startRoom, goalRoom room

	riccati riccati
	scratch scratch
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
	o.wishful = slices.ContainsFunc(world.Movers, func(m geom.Mover) bool { return m.HasMargin() })
	o.listLimits()
	o.damping = dampingWeights(layout)
	o.riccati = newRiccati(layout)
	o.scratch = newScratch(layout)
	return o
}

// Shorten minimises the duration, down to least seconds, from a guess that begins at the start and ends
// at the goal. It reports whether the result is nearly feasible, and gives up once it clearly cannot beat bound.
func (o *Optimiser) Shorten(ctx context.Context, guess team.Trajectory, least, bound float64) bool {
	const shrinkage = 0.75 // of a usual guess
	o.least = max(least, o.NotBefore, 0.9*o.layout.Dt)
	o.goal = guess.States[len(guess.States)-1]
	o.startRoom, o.goalRoom = o.roomAt(guess.States[0], 0), o.roomAt(o.goal, whenever)
	o.price = basePrice / o.extent(guess)
	o.begin(rough())
	o.barrier *= math.Sqrt(2 / float64(o.layout.Robots)) // More rows push harder, and would stretch the duration.
	o.freeGrid(guess, shrinkage*guess.Duration())
	return o.minimise(ctx, bound)
}

// basePrice is what a metre of violation costs on a long move, against a cost of log T.
const basePrice = 20

// extent returns how far a guess takes the team, in metres up to 1. The shorter a move, the more
// time it would save to miss the goal by a millimetre, and the more a violation must cost.
func (o *Optimiser) extent(guess team.Trajectory) float64 {
	start, extent := team.Joints(o.team, guess.States[0]), 0.01
	for _, k := range []int{len(guess.States) / 2, len(guess.States) - 1} {
		extent = max(extent, team.Stride(start, team.Joints(o.team, guess.States[k])))
	}
	return min(extent, 1)
}

// Polish is Shorten for the current trajectory, on a finer grid and to a closer optimum.
func (o *Optimiser) Polish(ctx context.Context, bound float64) bool {
	o.begin(polish())
	o.freeGrid(o.Trajectory(), o.Duration())
	return o.minimise(ctx, bound)
}

func (o *Optimiser) minimise(ctx context.Context, bound float64) bool {
	const regrids = 3
	for range regrids {
		if result := o.descend(ctx, bound); result != outgrown {
			return result == converged
		}
		o.freeGrid(o.Trajectory(), o.Duration())
	}
	return false
}

// Settle gives the current trajectory the model's time step and removes what is left of defects and
// violations, with more steps if need be but in less than bound seconds. Accept has the last word: if
// it refuses a trajectory, Settle widens its margins.
func (o *Optimiser) Settle(ctx context.Context, bound float64, accept func(team.Trajectory) bool) bool {
	const attempts = 5
	dt, phase := o.layout.Dt, o.phase.settling()
	steps := max(1, int(math.Ceil(o.Duration()*(1+o.phase.allowance)/dt)), int(math.Ceil(o.NotBefore/dt)))
	for attempt := range attempts {
		if float64(steps)*dt > bound-dt/2 || ctx.Err() != nil {
			break
		}
		o.begin(phase)
		o.fixedGrid(o.Trajectory(), steps)
		// An end can lie on a limit, as level cables have no tension. No step wins a margin there.
		switch restored := o.restore(ctx); {
		case (restored || ctx.Err() == nil && o.residual().defect < maxDefect) && accept(o.Trajectory()):
			return true
		case restored:
			phase.margin, phase.limitMargin = 2*phase.margin, 2*phase.limitMargin
		default:
			steps += max(1, steps<<attempt/100)
		}
	}
	return false
}

// Duration returns the current trajectory's length in seconds.
func (o *Optimiser) Duration() float64 {
	total := 0.0
	for _, s := range o.running() {
		total += float64(s.steps) * s.stepSize()
	}
	return total
}

// running returns the stages that have an action.
func (o *Optimiser) running() []*stage { return o.stages[:len(o.stages)-1] }

// dampingWeights makes a change of one scale in every variable cost the same for any team size.
func dampingWeights(layout *team.Layout) []float64 {
	const timeScale = 0.3
	var weights []float64
	for _, variables := range [][]team.Variable{layout.Actions, layout.States} {
		for _, v := range variables {
			weight := 1 / (v.Scale * v.Scale)
			if !v.Shared {
				weight /= float64(layout.Robots)
			}
			weights = append(weights, weight)
		}
	}
	return append(weights, 1/(timeScale*timeScale))
}
