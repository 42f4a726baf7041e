package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"pcdbcbs/internal/mission/react"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

const (
	reactPeriod = time.Duration(react.Period * float64(time.Second))
	// courseAge is the silence after which an executor counts as gone, and its goal with it.
	courseAge = time.Second
	// coursePoll is how often a wait looks at the course.
	coursePoll = 2 * time.Millisecond
)

var errTakenOver = fmt.Errorf("%w: a stop, a landing or a fault has ended the goal", planner.Canceled)

// courseFeed is what an executor that reacts says of itself.
type courseFeed struct {
	mutex    sync.Mutex
	progress *msgs.Course
	heard    time.Time
	plan     *problem.Plan
	planOf   uint32
}

// current returns the course now, unless no executor reacts. One whose plan has not come yet is not open.
func (f *courseFeed) current() (c react.Course, takesGoals, ok bool) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	m, age := f.progress, time.Since(f.heard)
	if m == nil || age > courseAge {
		return c, false, false
	}
	c = react.Course{ID: m.ID, Orders: m.Orders}
	if m.Following && f.planOf == m.ID && f.plan != nil {
		c.Plan, c.Elapsed = f.plan, m.Elapsed+age.Seconds()
	} else if !m.Following && len(m.Rest) > 0 {
		c.Rest = m.Rest
	}
	c.Open = m.Open && c.End() != nil
	return c, m.TakesGoals, true
}

// await returns once the course is as wanted, or after a while.
func (f *courseFeed) await(ctx context.Context, patience time.Duration, wanted func(*react.Course) bool) {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		if c, _, ok := f.current(); !ok || wanted(&c) || ros.Sleep(ctx, coursePoll) != nil {
			return
		}
	}
}

// startReacting has the node keep an executor that reacts on a course, whenever no goal has the cores.
func (n *plannerNode) startReacting() (err error) {
	if n.proposals, err = ros.NewPublisher[msgs.Proposal](n.Node, "pcdbcbs/proposal", ros.QoS{Reliable: true, Depth: 1}); err != nil {
		return err
	}
	f, team := &n.course, n.team()
	_, progressErr := ros.Subscribe(n.Node, "pcdbcbs/progress", ros.SensorData, func(m *msgs.Course) {
		f.mutex.Lock()
		defer f.mutex.Unlock()
		if len(m.Rest) == 0 || len(m.Rest) == team.StateSize() {
			f.progress, f.heard = m, time.Now()
		}
	})
	_, courseErr := ros.Subscribe(n.Node, "pcdbcbs/course", ros.Latched, n.onCourse)
	n.Go(func(ctx context.Context) {
		for next := time.Now(); ros.Sleep(ctx, time.Until(next)) == nil; {
			if next = time.Now().Add(reactPeriod); n.keepCourse(ctx) {
				next = time.Now().Add(coursePoll)
			}
		}
	})
	return errors.Join(progressErr, courseErr)
}

func (n *plannerNode) onCourse(m *msgs.Course) {
	plan := m.Plan.Plan()
	if fault := kind.Malformed(n.scene.Problem, plan); fault != "" {
		n.Log.WarnOncef("the executor's course does not fit the scene: %s", fault)
		return
	}
	n.course.mutex.Lock()
	n.course.plan, n.course.planOf = plan, m.ID
	n.course.mutex.Unlock()
	n.display.conclude(plan, nil)
	path := pathMessage(m.Header, n.team(), plan)
	if err := n.path.Publish(&path); err != nil {
		n.Log.Errorf("%v", err)
	}
}

// keepCourse takes one step, which a goal interrupts. It reports whether a search has failed, and is to be tried again at once.
func (n *plannerNode) keepCourse(ctx context.Context) (again bool) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	n.mutex.Lock()
	busy := n.jobs > 0
	n.interrupt = cancel
	n.mutex.Unlock()
	if busy {
		return false
	}
	n.solving.Lock()
	defer n.solving.Unlock()
	return errors.Is(n.step(ctx, n.options(0)), planner.TimeLimit)
}

// step proposes a better course if there is need of one, and waits for the executor to take it.
func (n *plannerNode) step(ctx context.Context, options planner.Options) (err error) {
	if _, _, ok := n.course.current(); !ok || !n.settings.hardware.enabled.Get() {
		n.reactor = react.Reactor{}
		return nil
	}
	if n.reactor.Settings, err = n.settings.hardware.current(n.team()); err != nil {
		return err
	}
	options.Seed = cmp.Or(n.reactor.Options.Seed, options.Seed) // which moves on with each search
	n.reactor.Options = options
	p, err := n.foresee()
	if err != nil {
		return err
	}
	c, _, _ := n.course.current()
	proposal, err := n.reactor.Step(ctx, p, &c)
	if proposal == nil || ctx.Err() != nil {
		return err
	}
	err = n.proposals.Publish(&msgs.Proposal{
		Follows: proposal.Follows, FirstStep: uint32(proposal.From), SharedSteps: uint32(proposal.Shared),
		Delay: proposal.Delay, Optional: proposal.Optional, Plan: msgs.NewTeamPlan(n.header(), p.Team, proposal.Plan),
	})
	n.course.await(ctx, reactPeriod, func(now *react.Course) bool { return now.ID != c.ID && now.End() != nil })
	return err
}

// foresee returns the problem with its obstacles as they are predicted from now.
func (n *plannerNode) foresee() (*problem.Problem, error) {
	p := *n.scene.Problem
	maps, mapErr := n.maps.Maps() // first, as a new one takes a while
	tracked, err := n.tracker.Foresee(n.scene, n.Now(), seconds(n.settings.maxAge.Get()))
	p.Obstacles = slices.Concat(tracked, maps)
	return &p, errors.Join(mapErr, err)
}

// courseFor returns the course from which a goal takes over, if it is one to follow at once.
func (n *plannerNode) courseFor(ctx context.Context, goal *msgs.PlanGoal) (react.Course, bool) {
	before, takesGoals, _ := n.course.current()
	if !takesGoals || len(goal.StartState) > 0 || !n.settings.hardware.enabled.Get() {
		return before, false
	}
	n.course.await(ctx, seconds(n.settings.patience.Get()), func(c *react.Course) bool { return c.Open || c.Orders != before.Orders || !n.underWay.Load() })
	c, takesGoals, _ := n.course.current()
	return c, takesGoals && c.Open
}

// takeOver makes a goal the reactor's, and returns the first plan that the executor follows to it. Without one, the team keeps its course.
func (n *plannerNode) takeOver(ctx context.Context, goal *msgs.PlanGoal, c *react.Course) (*problem.Plan, error) {
	if err := n.validate(goal); err != nil {
		return nil, err
	}
	p, err := n.foresee()
	if err != nil {
		return nil, err
	}
	p.Start = c.End()
	if err := n.aim(p, goal); err != nil {
		return nil, err
	}
	n.display.set(view{problem: p, status: "planning"})
	if err := react.Vet(p); err != nil {
		return nil, err
	}
	n.Log.Infof("taking the team to %s; via points: %d", place(p.Team.Anchor(p.Goal)), len(p.Via))

	options, before, orders := n.options(goal.TimeLimit), n.reactor, c.Orders
	limited, cancel := context.WithTimeout(ctx, options.TimeLimit)
	defer cancel()
	n.reactor.Aim(c, p.Goal, p.Via)
	var setback error
	for ros.Sleep(limited, coursePoll) == nil {
		failure := n.step(limited, options)
		if limited.Err() == nil {
			setback = cmp.Or(failure, setback)
		}
		now, _, ok := n.course.current()
		if !ok || now.Orders != orders {
			return nil, errTakenOver
		}
		if n.reactor.UnderWay(p.Team, &now) {
			return now.Plan, nil
		}
	}
	n.reactor = before
	if ctx.Err() != nil {
		return nil, planner.Canceled
	}
	return nil, cmp.Or(setback, fmt.Errorf("%w: the executor took none of the plans; its log says why", planner.TimeLimit))
}
