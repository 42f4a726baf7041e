package planner

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/optimise"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/kinds"
	"pcdbcbs/planner/problem"
)

// worker runs the outer loop on one thread, with its own random numbers and primitives.
type worker struct {
	id          int
	options     Options
	problem     *problem.Problem
	world       *geom.World
	team        team.Team
	start, goal []float64 // minimal states
	via         []geom.Vec
	best        *incumbent
	splice      *splice // nil unless it replans
	lead        lead

	portfolio portfolio
	optimiser *optimise.Optimiser

	polishGain float64 // the usual duration after polishing, over that before

	times    StageTimes
	setbacks setbacks
}

// run is the outer loop of Algorithm 1.
func (w *worker) run(ctx context.Context) {
	if w.splice != nil && w.id == 0 {
		w.reuse(ctx)
	}
	for ctx.Err() == nil {
		planned := w.best.settled()
		source := w.portfolio.next(planned)
		done := timed(&source.spent)
		w.iterate(ctx, source, planned)
		done()
	}
}

// iterate takes one guess from a source as far as it goes.
func (w *worker) iterate(ctx context.Context, source *source, planned bool) {
	guessing := ctx
	if planned {
		var stop func()
		guessing, stop = context.WithTimeout(ctx, w.portfolio.allowance(source))
		defer stop()
	}
	motion, found := source.guess(guessing, source.turns) // lines 2 and 3
	if found || guessing.Err() == nil || ctx.Err() != nil {
		source.turns++ // A turn that ran out of its allowance is taken again, with no larger budget.
	}
	if !found {
		return
	}
	result := w.optimise(ctx, w.convert(motion)) // lines 4 and 5
	if ctx.Err() == nil {
		source.learn(result)
	}
}

func newWorker(id int, p *problem.Problem, s *splice, world *geom.World, options Options, best *incumbent) *worker {
	w := &worker{id: id, options: options, problem: p, world: world, team: newTeam(p), best: best, polishGain: 0.96}
	w.start, w.goal = w.team.Encode(p.Start), w.team.Encode(p.Goal)
	if w.splice = s; s != nil {
		w.lead = newLead(w.team, s)
		w.start = w.lead.States[0]
	}
	for _, via := range p.Via {
		w.via = append(w.via, world.Workspace.Clamp(geom.Vec(via.Position)))
	}
	w.optimiser = optimise.New(w.team, world, p)
	w.optimiser.NotBefore = options.NotBefore
	w.portfolio = newPortfolio(w)
	return w
}

func newTeam(p *problem.Problem) team.Team { return kinds.Of(p.Team).Team(p.Reserves) }

func newWorld(p *problem.Problem) *geom.World {
	workspace := geom.Bounds{Min: geom.Vec(p.Workspace.Min), Max: geom.Vec(p.Workspace.Max)}
	// The contract lets a start or goal lie a hair outside.
	t := newTeam(p)
	for _, state := range [][]float64{p.Start, p.Goal} {
		ends := geom.Around(team.Joints(t, t.Encode(state))...).Grow(-4e-4)
		workspace = workspace.Union(ends)
	}
	return geom.NewWorld(workspace, p.Obstacles, p.Team.Planar())
}

// request numbers a source's attempts across all workers.
func (w *worker) request(ctx context.Context, turn int, random *rand.Rand) team.SketchRequest {
	attempt := turn*w.options.Threads + w.id
	return team.SketchRequest{
		Context: ctx, World: w.frozen(attempt, random), Start: w.lead.restsAt(w.start), Goal: w.goal, Via: w.via, Attempt: attempt, Rand: random,
	}
}

// guessBy asks for a motion from rest among what stands still, and fits it to the team's start and to what moves.
func (w *worker) guessBy(request team.SketchRequest, propose func(team.SketchRequest) (team.Motion, bool)) (team.Motion, bool) {
	done := timed(&w.times.Route)
	m, found := propose(request)
	if done(); found {
		return w.schedule(request, w.lead.overlay(w.team, m, request))
	}
	if request.Context.Err() == nil {
		w.setbacks.route++
	}
	return m, false
}

// convert turns a motion into minimal states.
func (w *worker) convert(m team.Motion) team.Trajectory {
	defer timed(&w.times.Convert)()
	return w.team.Assemble(m, w.start, w.goal)
}

// optimise offers whatever valid plans a guess leads to, and returns its rough result. The
// first plan is settled at once. After that, only a result that promises to win is polished.
func (w *worker) optimise(ctx context.Context, guess team.Trajectory) team.Trajectory {
	const doubt = 0.004 // how far the gain from polishing may be misjudged
	checked := w.times.Check
	defer func() { w.times.Optimise -= w.times.Check - checked }()
	defer timed(&w.times.Optimise)()

	o, dt := w.optimiser, w.problem.Team.TimeStep()
	promising := func() float64 { return (w.best.duration() - dt) * (1 + doubt) / w.polishGain }
	feasible := o.Shorten(ctx, guess, 0, promising())
	result, rough := o.Trajectory(), o.Duration()
	if !w.best.settled() {
		if feasible = feasible && w.settleFirst(ctx, guess); !feasible && ctx.Err() == nil {
			if w.setbacks.optimiser[o.Hindrance()]++; w.setbacks.unrepaired() == w.options.Patience {
				w.best.losePatience()
			}
		}
	} else if rough > promising() {
		return result
	}
	if feasible && ctx.Err() == nil && (w.options.Without == Polishing || o.Polish(ctx, w.best.duration()-dt)) {
		w.polishGain += (min(o.Duration()/rough, 1) - w.polishGain) / 3
		o.Settle(ctx, w.best.duration(), w.accept)
	}
	return result
}

// settleFirst makes a plan of the optimiser's result for a guess. One of a few time steps may rely on
// finer steps than the model's, so it is tried again at twice the duration.
func (w *worker) settleFirst(ctx context.Context, guess team.Trajectory) bool {
	const few = 30
	for o := w.optimiser; ; {
		duration := o.Duration()
		if o.Settle(ctx, math.Inf(1), w.accept) {
			return true
		}
		if duration > few*w.problem.Team.TimeStep() || !o.Shorten(ctx, guess, 2*duration, math.Inf(1)) || o.Duration() < 1.5*duration {
			return false
		}
	}
}

// accept offers a trajectory as a plan if the checker passes it.
func (w *worker) accept(t team.Trajectory) bool {
	defer timed(&w.times.Check)()
	plan := &problem.Plan{Dt: w.problem.Team.TimeStep()}
	for k, x := range t.States {
		plan.States = append(plan.States, w.team.Decode(x))
		if k < len(t.Actions) {
			plan.Actions = append(plan.Actions, w.team.Command(x, t.Actions[k]))
		}
	}
	if w.splice != nil && !w.splice.admits(plan) || w.splice == nil && !Check(w.problem, plan).Valid() {
		return false
	}
	w.best.offer(plan, w.optimiser.Shortfall(t))
	return true
}

// report adds the worker's counts to the totals.
func (w *worker) report(stats *Stats, total *setbacks) {
	for _, source := range w.portfolio {
		source.report(stats)
		stats.Iterations += source.turns
	}
	stats.OptimiserIterations += w.optimiser.Iterations
	s, t := &stats.Stages, w.times
	s.Primitives, s.Route, s.Search = s.Primitives+t.Primitives, s.Route+t.Route, s.Search+t.Search
	s.Convert, s.Optimise, s.Check = s.Convert+t.Convert, s.Optimise+t.Optimise, s.Check+t.Check
	total.add(w.setbacks)
}

// timed returns a function that adds the time until its call to total.
func timed(total *time.Duration) func() {
	began := time.Now()
	return func() { *total += time.Since(began) }
}
