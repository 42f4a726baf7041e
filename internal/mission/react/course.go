// Package react replans for a team in motion. A [Reactor] beside the planner proposes courses, and the
// executor checks each and splices it in. A [Guard] stops the team whether or not a planner is there.
// Nothing here has a clock or knows of ROS, so the whole loop also runs in simulated time.
package react

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// Period is that at which a course is checked, in seconds.
const Period = 0.1

// Course is what an executor is doing, at one instant. Obstacles that go with it count time from then.
type Course struct {
	ID     uint32 // changes with each new plan, and whenever the team comes to rest
	Orders uint32 // changes when a user or a fault takes over, which ends any goal

	Plan    *problem.Plan // nil at rest. It may begin in motion.
	Elapsed float64       // s on it; negative before it begins
	Rest    []float64     // where the team rests or is stopping, without a plan

	Open bool // it takes a proposal now
}

// Proposal is a plan to go on with. Its first Shared steps are those of a course from its step From on.
type Proposal struct {
	Follows      uint32 // the course's ID
	From, Shared int
	Plan         *problem.Plan
	Delay        float64 // after which a team at rest is taken to set off, s
	Optional     bool    // it only saves time, so it is not worth a stop
}

// End is the state in which the team comes to rest.
func (c *Course) End() []float64 {
	if c.Plan == nil {
		return c.Rest
	}
	return c.Plan.States[len(c.Plan.Actions)]
}

// Left is how long the team still moves, in seconds.
func (c *Course) Left() float64 {
	if c.Plan == nil {
		return 0
	}
	return max(c.Plan.Duration()-c.Elapsed, 0)
}

// step returns that of the plan which is due in so many seconds.
func (c *Course) step(later float64) int {
	return min(max(int(math.Floor((c.Elapsed+later)/c.Plan.Dt+1e-6)), 0), len(c.Plan.Actions))
}

// At returns the state that is due in so many seconds.
func (c *Course) At(later float64) []float64 {
	if c.Plan == nil {
		return c.Rest
	}
	return c.Plan.States[c.step(later)]
}

// Verify returns why a proposal may not be followed among a problem's obstacles, which count time from the
// course's instant, or nothing. The checker judges all that is new, with the problem's reserves.
func (c *Course) Verify(p *problem.Problem, proposal *Proposal) string {
	plan, judged, begins := proposal.Plan, *p, proposal.Delay
	if fault := kind.Malformed(p, plan); fault != "" {
		return fault
	}
	if c.Plan != nil {
		from, to := proposal.From, proposal.From+proposal.Shared
		if from < 0 || to < from || to > len(c.Plan.Actions) || proposal.Shared >= len(plan.Actions) ||
			!slices.EqualFunc(plan.States[:proposal.Shared+1], c.Plan.States[from:to+1], slices.Equal) ||
			!slices.EqualFunc(plan.Actions[:proposal.Shared], c.Plan.Actions[from:to], slices.Equal) {
			return "it does not begin with the plan that is being followed"
		}
		begins = float64(from)*plan.Dt - c.Elapsed
	} else if proposal.Shared != 0 {
		return "it begins in motion, and the team is at rest"
	}
	judged.Goal, judged.Via, judged.Obstacles = plan.States[len(plan.Actions)], nil, problem.After(p.Obstacles, begins)
	if report := planner.CheckFrom(&judged, plan, float64(proposal.Shared)*plan.Dt); !report.Valid() {
		return report.Faults[0].Message
	}
	return ""
}

// room returns the least gap of a state, within the team or to an obstacle at a time.
func room(p *problem.Problem, state []float64, time float64) float64 {
	then := *p
	then.Obstacles, then.Reserves, then.Via = problem.After(p.Obstacles, time), nil, nil
	return planner.Check(&then, kind.Standstill(p.Team, state)).Clearance
}

// spare is [room] beyond the obstacles' margins.
func spare(p *problem.Problem, state []float64, time float64) float64 {
	padded := *p
	padded.Obstacles = slices.Clone(p.Obstacles)
	for i, o := range p.Obstacles {
		if margin := o.Stop(time).Margin; margin > 0 {
			o = o.At(time)
			o.Size, o.Radius, o.Height = r3.Add(o.Size, r3.Vec{X: 2 * margin, Y: 2 * margin, Z: 2 * margin}), o.Radius+margin, o.Height+2*margin
			padded.Obstacles[i] = o
		}
	}
	return room(&padded, state, time)
}

// outlook returns the least room on the rest of a course, and the least to spare also while the team then stays for a while.
func outlook(p *problem.Problem, c *Course) (least, spared float64) {
	least, spared = math.Inf(1), math.Inf(1)
	if c.Plan != nil && c.step(0) < len(c.Plan.Actions) {
		from, ahead := c.step(0), *p
		ahead.Obstacles, ahead.Reserves, ahead.Via = problem.After(p.Obstacles, float64(from)*c.Plan.Dt-c.Elapsed), nil, nil
		least = planner.Check(&ahead, &problem.Plan{Dt: c.Plan.Dt, States: c.Plan.States[from:], Actions: c.Plan.Actions[from:]}).Clearance
	}
	for time := Period; time < max(lookout, c.Left()+linger) && problem.Moves(p.Obstacles); time += Period {
		if time < lookout {
			spared = min(spared, spare(p, c.At(time), time))
		} else { // where margins can wait
			spared = min(spared, room(p, c.At(time), time))
		}
	}
	return least, spared
}

// stride returns the furthest that a body is from where it is in another state.
func stride(team problem.Team, from, to []float64) (furthest float64) {
	ends := team.Bodies(to)
	for i, body := range team.Bodies(from) {
		furthest = max(furthest, r3.Norm(r3.Sub(body.Position, ends[i].Position)))
	}
	return furthest
}
