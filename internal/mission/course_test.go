package mission_test

import (
	"errors"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/react"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// crossing is a team in an empty hall, a second into a plan along x.
func crossing(t *testing.T) (*idealAir, *problem.Problem, *problem.Plan) {
	t.Helper()
	scene := load("walkers")
	scene.Problem.Obstacles = nil
	p := must(must(reserves.Of(scene)).Problem(scene.Problem))
	result := must(planner.Solve(t.Context(), p, planner.Options{First: true, Threads: 1}))
	d := newAirIn(t, scene)
	d.TakeOff()
	d.Follow(result.Plan)
	d.Until("a second of the plan", func() bool { return d.Mission.Course().Elapsed > 1 })
	return d, p, result.Plan
}

// aside proposes another goal from half a second on.
func aside(t *testing.T, p *problem.Problem, c *react.Course) *react.Proposal {
	t.Helper()
	changed := *p
	changed.Goal = p.Team.Place(p.Goal, r3.Add(p.Team.Anchor(p.Goal), r3.Vec{X: -2, Y: 1}), 0)
	shared := int((c.Elapsed + 0.5) / c.Plan.Dt)
	result, err := planner.Replan(t.Context(), &changed, c.Plan, float64(shared)*c.Plan.Dt, planner.Options{First: true, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return &react.Proposal{Follows: c.ID, Shared: shared, Plan: result.Plan}
}

func TestSetpointsAreContinuousAtASplice(t *testing.T) {
	d, p, _ := crossing(t)
	c := d.Mission.Course()
	proposal := aside(t, p, &c)
	route, err := mission.AdmitProposal(p, &c, proposal)
	if err != nil {
		t.Fatal(err)
	}
	d.Wait(200 * time.Millisecond)
	d.sent = d.sent[len(d.sent)-1:]
	if err := d.Mission.Splice(route, proposal); err != nil {
		t.Fatal(err)
	}
	d.Await(mission.Hovering)
	d.WantCause(nil)
	for k := 1; k < len(d.sent); k++ {
		for i, now := range d.sent[k].Robots {
			before, tick := d.sent[k-1].Robots[i], mission.Tick.Seconds()
			jump := r3.Norm(r3.Sub(r3.Sub(now.Position, before.Position), r3.Scale(tick, before.Velocity)))
			if change := r3.Norm(r3.Sub(now.Velocity, before.Velocity)); jump > 0.001 || change > 6*tick {
				t.Fatalf("%d ticks after the splice, robot %d jumps by %.4f m and %.3f m/s", k, i, jump, change)
			}
		}
	}
	if miss := r3.Norm(r3.Sub(d.last().Payload.Position, p.Team.Anchor(proposal.Plan.States[len(proposal.Plan.Actions)]))); miss > 0.01 {
		t.Errorf("it ends %.3f m from the new goal", miss)
	}
}

func TestProposalsThatAreLateOrUnsoundAreRefused(t *testing.T) {
	d, p, _ := crossing(t)
	c := d.Mission.Course()
	proposal := aside(t, p, &c)

	blocked, shifted := *p, *proposal
	blocked.Obstacles = []problem.Obstacle{{Shape: problem.Sphere, Center: p.Team.Anchor(proposal.Plan.States[len(proposal.Plan.Actions)]), Radius: 0.1}}
	if _, err := mission.AdmitProposal(&blocked, &c, proposal); !errors.Is(err, mission.ErrInvalidPlan) {
		t.Errorf("one that ends in an obstacle gives %v", err)
	}
	shifted.From++
	if _, err := mission.AdmitProposal(p, &c, &shifted); !errors.Is(err, mission.ErrInvalidPlan) {
		t.Errorf("one that does not begin with the course gives %v", err)
	}

	route, err := mission.AdmitProposal(p, &c, proposal)
	if err != nil {
		t.Fatal(err)
	}
	d.Wait(600 * time.Millisecond)
	if err := d.Mission.Splice(route, proposal); !errors.Is(err, mission.ErrLate) || d.Mission.Course().Plan != c.Plan {
		t.Errorf("a late one gives %v", err)
	}
}

func TestWithoutAPlannerTheGuardStopsTheTeamInTime(t *testing.T) {
	const room = 0.03
	d, p, plan := crossing(t)
	ahead := plan.States[len(plan.Actions)*3/4]
	p.Obstacles = []problem.Obstacle{{Shape: problem.Sphere, Center: p.Team.Anchor(ahead), Radius: 0.3}}
	guard, began := d.Mission.Guard(room), d.Now
	for d.Mission.State() == mission.Following {
		if c := d.Mission.Course(); guard.MustStop(p, &c) {
			d.Mission.Yield(c.ID)
			break
		}
		d.Wait(100 * time.Millisecond)
	}
	if d.Now-began < 500*time.Millisecond {
		t.Error("it left the planner no time")
	}
	d.Await(mission.Hovering)
	d.WantCause(mission.ErrBlocked)
	c := d.Mission.Course()
	if gap := p.Obstacles[0].Center.X - 0.3 - d.last().Payload.Position.X; gap < room || !c.Open || c.Rest == nil {
		t.Errorf("the payload stands %.3f m before the obstacle, on the course %+v", gap, c)
	}
}

func TestAStopVoidsAProposalToATeamAtRest(t *testing.T) {
	for name, order := range map[string]func(*mission.Mission){"stop": (*mission.Mission).Stop, "landing": (*mission.Mission).Land} {
		d := newGround(t)
		d.AwaitFit()
		c := d.Mission.Course()
		proposal := &react.Proposal{Follows: c.ID, Plan: groundPlan()}
		route := must(mission.AdmitProposal(load(groundScene).Problem, &c, proposal))
		order(d.Mission)
		if err := d.Mission.Splice(route, proposal); !errors.Is(err, mission.ErrLate) {
			t.Errorf("after a %s it gives %v", name, err)
		}
	}
}
