package react

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

const (
	// A course is replaced once it has less than this share of the clearance, or lacks so many metres of a margin.
	// New ones have more, so noise does not replace one course after another.
	heldClearance, slack = 0.5, 0.08
	// lookout is how far ahead a team must be safe at least, and linger how long after it arrives, in seconds.
	lookout, linger = 2.0, 1.0
	// firstBudget is what a search may take at first, in seconds. The splice lies that far ahead.
	firstBudget = 0.075
)

// Reactor keeps a team on a course to its goal. It is not safe for concurrent use.
type Reactor struct {
	Settings reserves.Settings
	Options  planner.Options // of which TimeLimit bounds the budget

	goal    []float64 // nil until a course has been seen
	via     []problem.Via
	fresh   bool // no course leads to the goal yet
	arrived bool
	adrift  bool // it takes the goal from the course, which is not settled yet
	orders  uint32
	rested  []float64 // the team's latest state at rest

	proposed uint32 // the course that the latest proposal was to follow, plus one
	failures int    // in a row, whether of the search or to be in time
	polished int    // searches for a better course since the goal was set
}

// Aim sets a goal, for the orders of a course.
func (r *Reactor) Aim(c *Course, goal []float64, via []problem.Via) {
	r.goal, r.via, r.orders = goal, via, c.Orders
	r.fresh, r.arrived, r.adrift, r.proposed, r.failures, r.polished = true, false, false, 0, 0, 0
}

// Vet returns why a problem's goal can never be reached, if that is plain. What moves may yet leave.
func Vet(p *problem.Problem) error {
	over, cancel := context.WithCancel(context.Background())
	cancel() // Solve judges the problem before it looks at its context.
	_, err := planner.Solve(over, p, planner.Options{})
	if errors.Is(err, planner.Canceled) || errors.Is(err, planner.StartInCollision) || errors.Is(err, planner.StartOutsideWorkspace) {
		return nil
	}
	return err
}

// UnderWay reports whether the executor has taken a plan for the goal that was last set, and is on it.
func (r *Reactor) UnderWay(team problem.Team, c *Course) bool {
	r.observe(team, c)
	return !r.fresh && c.Plan != nil
}

// Arrived reports whether the team has come to rest at the goal since that was set.
func (r *Reactor) Arrived() bool { return r.arrived }

// Step is called once in each [Period], or as soon after as it has returned, with the team and the obstacles of p.
// It returns a proposal, or nil if the course will do, or why it has found none this time.
func (r *Reactor) Step(ctx context.Context, p *problem.Problem, c *Course) (*Proposal, error) {
	r.observe(p.Team, c)
	if !c.Open || r.rested == nil || r.arrived && p.Team.Planar() { // Wheeled robots at rest stay so.
		return nil, nil
	}
	whole, err := r.problem(p)
	if err != nil {
		return nil, err
	}
	// A goal that has little room is not made worse by staying there.
	clearance := r.Settings.Reserves.Clearance
	wanted := heldClearance * min(clearance, room(standing(whole), whole.Goal, 0))
	least, spared := outlook(whole, c)
	holds, leadsThere := least >= wanted && spared >= wanted-slack, !r.fresh && near(p.Team, c.End(), whole.Goal)
	free := freeFrom(whole, c, wanted)

	switch blocked := math.IsInf(free, 1); {
	case holds && leadsThere:
		r.failures = 0
		return r.improve(ctx, whole, c, free), nil
	case holds && blocked && !r.fresh:
		return nil, nil
	case blocked || !holds && r.failures > 1 && r.failures%2 == 0:
		if refuge := findRefuge(whole, c, clearance); refuge != nil {
			whole.Goal, whole.Via, free = refuge, nil, 0
		}
	}
	// A search that fails gets more time, unless the team has none.
	budget := min(firstBudget*math.Pow(1.5, float64(r.failures)), r.Options.TimeLimit.Seconds())
	if spared < wanted-slack {
		budget = min(budget, 1.5*firstBudget)
	} else if anyMoves(whole) {
		budget = min(budget, lookout/4)
	}
	if r.failures > 0 && least < wanted { // Any clear course is better than this one.
		squeezed := *whole.Reserves
		squeezed.Clearance *= (1 + heldClearance) / 2
		whole.Reserves = &squeezed
	}
	proposal, err := r.search(ctx, whole, c, budget, min(free, 2*lookout), true)
	if r.failures++; proposal != nil {
		r.proposed = c.ID + 1
	}
	return proposal, err
}

// problem returns the one for real robots. A team that has stopped in mid-swing may be in no formation that it
// can hover in, and then starts from one that is a little more like the goal's.
func (r *Reactor) problem(p *problem.Problem) (whole *problem.Problem, err error) {
	asked := *p
	asked.Start, asked.Goal, asked.Via = r.rested, r.goal, r.via
	for range 10 {
		if whole, err = r.Settings.Problem(&asked); err == nil {
			r.rested = whole.Start
			break
		}
		bodies, like := p.Team.Bodies(asked.Start), p.Team.Bodies(p.Team.Place(r.goal, p.Team.Anchor(asked.Start), 0))
		for i := range bodies {
			bodies[i].Position = vec.Between(bodies[i].Position, like[i].Position, 0.2)
		}
		asked.Start = kinds.Of(p.Team).StateAlong(bodies)
	}
	return whole, err
}

// observe follows what the executor has done since the last step.
func (r *Reactor) observe(team problem.Team, c *Course) {
	if c.Plan == nil && c.Rest != nil {
		r.rested = c.Rest
	}
	if r.goal == nil || c.Orders != r.orders || r.adrift { // Wheeled robots roll on for a moment after a stop.
		r.Aim(c, c.End(), nil)
		r.fresh, r.adrift = false, !c.Open
	}
	if r.proposed != 0 && c.ID+1 != r.proposed && c.Plan != nil {
		r.proposed, r.failures, r.fresh = 0, 0, false
	}
	for k := 0; c.Plan != nil && k <= c.step(0) && len(r.via) > 0; k++ {
		off := r3.Sub(team.Anchor(c.Plan.States[k]), r.via[0].Position)
		if team.Planar() {
			off.Z = 0
		}
		if r3.Norm(off) <= r.via[0].Radius {
			r.via = r.via[1:]
		}
	}
	r.arrived = r.arrived || c.Open && c.Plan == nil && !r.fresh && len(r.via) == 0 && near(team, c.Rest, r.goal)
}

// near compares the places of two states, as a goal is balanced before it is flown to.
func near(team problem.Team, a, b []float64) bool {
	const share = 0.1 // of a link
	return r3.Norm(r3.Sub(team.Anchor(a), team.Anchor(b))) < share*team.Links()[0].Length
}

// anyMoves tells what is on its way from what has a motion but stands still.
func anyMoves(p *problem.Problem) bool {
	return slices.ContainsFunc(p.Obstacles, func(o problem.Obstacle) bool { return o.Motion != nil && len(o.Motion.Path) > 0 })
}

func standing(p *problem.Problem) *problem.Problem {
	changed := *p
	changed.Obstacles = problem.Standing(p.Obstacles)
	return &changed
}

// improve looks for a shorter course: a few times after a new goal, and for as long as anything moves.
func (r *Reactor) improve(ctx context.Context, p *problem.Problem, c *Course, free float64) *Proposal {
	const tries, every, gain, worthwhile = 6, 5, 0.02, 1.5
	if r.polished++; c.Left() < worthwhile || r.polished > tries && (!anyMoves(p) || r.polished%every != 0) {
		return nil
	}
	proposal, _ := r.search(ctx, p, c, firstBudget, min(free, 2*lookout), false)
	if proposal == nil || float64(proposal.From)*c.Plan.Dt+proposal.Plan.Duration() > c.Plan.Duration()-max(Period, gain*c.Left()) {
		return nil
	}
	proposal.Optional = true
	return proposal
}

// search plans from where the team will be when a proposal can have reached it. notBefore counts from now.
func (r *Reactor) search(ctx context.Context, p *problem.Problem, c *Course, budget, notBefore float64, first bool) (*Proposal, error) {
	options, team := r.Options, kinds.Of(p.Team)
	options.First, options.TimeLimit = first, time.Duration(budget*float64(time.Second))
	r.Options.Seed++
	later, proposal := *p, &Proposal{Follows: c.ID}
	expected := max(c.Left(), 2*stride(p.Team, c.At(0), p.Goal)/r.speed()) // the new plan's duration
	notice := team.Notice(expected) * (1 + float64(r.failures)/2)

	var result planner.Result
	var err error
	if c.Plan == nil {
		delay := firstBudget/2 + notice + leadIn
		if proposal.Delay = delay; !anyMoves(p) { // Nothing makes the plan stale.
			options.TimeLimit = r.Options.TimeLimit
		}
		later.Obstacles, options.NotBefore = problem.After(p.Obstacles, delay), notBefore-delay
		result, err = planner.Solve(ctx, &later, options)
	} else {
		splice := c.step(budget+notice) + 1
		if splice >= len(c.Plan.Actions) { // It is about to rest.
			r.failures--
			return nil, nil
		}
		proposal.From = max(c.step(0)-1, 0)
		proposal.Shared = splice - proposal.From
		old, began := *c.Plan, float64(proposal.From)*c.Plan.Dt-c.Elapsed
		old.States, old.Actions = old.States[proposal.From:], old.Actions[proposal.From:]
		later.Obstacles, options.NotBefore = problem.After(p.Obstacles, began), notBefore-began
		result, err = planner.Replan(ctx, &later, &old, float64(proposal.Shared)*old.Dt, options)
	}
	if err != nil {
		return nil, err
	}
	proposal.Plan = result.Plan
	proposal.Plan.Reserves = p.Reserves
	return proposal, nil
}

// leadIn is about how long a team at rest takes to get onto its plan, in seconds.
const leadIn = 0.1

// speed is about the team's highest, in m/s.
func (r *Reactor) speed() float64 {
	return max(r.Settings.Reserves.Speed, r.Settings.Reserves.WheelSpeed, 0.1)
}
