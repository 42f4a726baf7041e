package planner

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

type execution = ros.Execution[msgs.PlanFeedback, msgs.PlanResult]

// accept makes goal the current one, in place of any other, and hands it the clicked points.
func (n *plannerNode) accept(goal *msgs.PlanGoal) execution {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if len(goal.Via) == 0 {
		goal.Via, n.clicked = n.clicked, nil
	}
	if n.replace != nil {
		n.replace(errReplaced)
	}
	current, replace := context.WithCancelCause(context.Background())
	n.replace = replace
	n.jobs++
	n.interrupt()

	return func(ctx context.Context, feedback func(*msgs.PlanFeedback)) (*msgs.PlanResult, error) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(current, cancel)()
		defer func() {
			n.mutex.Lock()
			defer n.mutex.Unlock()
			n.jobs--
		}()
		n.solving.Lock()
		defer n.solving.Unlock()

		began := time.Now()
		var plan *problem.Plan
		var err error
		course, followed := n.courseFor(ctx, goal)
		if followed {
			plan, err = n.takeOver(ctx, goal, &course)
		} else {
			plan, err = n.solve(ctx, goal, feedback)
		}
		if current.Err() != nil {
			plan, err = nil, errReplaced
		}
		return n.conclude(plan, followed, err, time.Since(began)), err
	}
}

// solve plans for a goal. If ctx ends it returns the best plan so far.
func (n *plannerNode) solve(ctx context.Context, goal *msgs.PlanGoal, feedback func(*msgs.PlanFeedback)) (*problem.Plan, error) {
	n.display.set(view{})
	p, err := n.problemFor(ctx, goal)
	if err != nil {
		return nil, err
	}
	n.display.set(view{problem: p, status: "planning"})
	n.Log.Infof("planning from %s to %s; via points: %d", place(p.Team.Anchor(p.Start)), place(p.Team.Anchor(p.Goal)), len(p.Via))

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	stopSoon := sync.OnceFunc(func() { time.AfterFunc(seconds(n.settings.improveFor.Get()), stop) })
	options := n.options(goal.TimeLimit)
	options.First = goal.StopAtFirst
	options.OnPlan = func(plan *problem.Plan, elapsed time.Duration) {
		if goal.TimeLimit == 0 {
			stopSoon()
		}
		n.display.set(view{problem: p, plan: plan, status: "improving"})
		header := n.announce(plan)
		feedback(&msgs.PlanFeedback{
			Duration: plan.Duration(), PlanningTime: elapsed.Seconds(),
			Path: pathMessage(header, p.Team, plan), Plan: msgs.NewTeamPlan(header, p.Team, plan),
		})
	}
	result, err := n.search(ctx, p, options)
	return result.Plan, err
}

// options are those of the parameters, with a goal's time limit in seconds unless that is zero.
func (n *plannerNode) options(timeLimit float64) planner.Options {
	return planner.Options{
		TimeLimit: max(seconds(cmp.Or(timeLimit, n.settings.timeLimit.Get())), time.Nanosecond),
		Seed:      uint64(n.settings.seed.Get()),
		Threads:   int(n.settings.threads.Get()),
	}
}

// conclude tells everyone how a goal ended. A plan that is being followed already is not offered to the executor again.
func (n *plannerNode) conclude(plan *problem.Plan, followed bool, err error, elapsed time.Duration) *msgs.PlanResult {
	result := &msgs.PlanResult{PlanningTime: elapsed.Seconds()}
	result.ErrorCode, result.ErrorName = errorCode(err)
	if err != nil {
		result.ErrorMsg = err.Error()
		if errors.Is(err, errReplaced) {
			n.Log.Infof("%v", err)
		} else {
			n.Log.Warnf("no plan (%s): %v", result.ErrorName, err)
			n.display.conclude(nil, err)
		}
		return result
	}

	header := n.announce(plan)
	result.Duration = plan.Duration()
	result.Plan = msgs.NewTeamPlan(header, n.team(), plan)
	result.Path = pathMessage(header, n.team(), plan)
	result.Trajectory = trajectoryMessage(header, n.scene, plan)
	if !followed {
		err = n.teamPlan.Publish(&result.Plan)
	}
	if err := errors.Join(err, n.trajectory.Publish(&result.Trajectory), n.path.Publish(&result.Path)); err != nil {
		n.Log.Errorf("%v", err)
	}
	n.display.conclude(plan, nil)
	n.Log.Infof("published a plan of %.2f s after %.2f s", result.Duration, result.PlanningTime)
	return result
}

// announce publishes what a plan was rehearsed with, and returns the header for its other messages.
func (n *plannerNode) announce(plan *problem.Plan) msgs.Header {
	header := n.header()
	if err := n.rehearsal.Publish(&msgs.Rehearsal{Header: header, Firmwares: plan.Firmwares}); err != nil {
		n.Log.Errorf("%v", err)
	}
	return header
}

func (n *plannerNode) header() msgs.Header {
	return msgs.Header{Stamp: msgs.NewTime(n.Now()), FrameID: n.world.Frame}
}
