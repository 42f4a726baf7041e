package viewer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/view/live"
	"pcdbcbs/planner/problem"
)

const (
	planner     = "pcdbcbs_planner"
	executor    = "pcdbcbs_executor"
	autoExecute = "auto_execute" // its parameter, which has no topic that would announce a change
	pollPeriod  = 500 * time.Millisecond
	// longestPlanning exceeds any time limit that the planner accepts.
	longestPlanning = 2 * time.Hour
)

type clients struct {
	planner  *ros.ActionClient[msgs.PlanGoal, msgs.PlanFeedback, msgs.PlanResult]
	triggers map[live.Command]*ros.Client[msgs.TriggerRequest, msgs.TriggerResponse]
	get      *ros.Client[msgs.GetParametersRequest, msgs.GetParametersResponse]
	set      *ros.Client[msgs.SetParametersRequest, msgs.SetParametersResponse]
}

func (t *team) connect() (err error) {
	t.triggers = map[live.Command]*ros.Client[msgs.TriggerRequest, msgs.TriggerResponse]{}
	for _, command := range []live.Command{live.TakeOff, live.Execute, live.Stop, live.Land, live.Emergency} {
		if t.triggers[command], err = ros.NewClient(t.Node, "pcdbcbs/"+string(command), msgs.Trigger); err != nil {
			return err
		}
	}
	var failed [3]error
	t.planner, failed[0] = ros.NewActionClient(t.Node, "pcdbcbs/plan", msgs.Plan)
	t.get, failed[1] = ros.NewClient(t.Node, executor+"/get_parameters", msgs.GetParameters)
	t.set, failed[2] = ros.NewClient(t.Node, executor+"/set_parameters", msgs.SetParameters)
	if err := errors.Join(failed[:]...); err != nil {
		return err
	}
	t.Go(func(ctx context.Context) {
		for t.readAutoExecute(ctx); ros.Sleep(ctx, pollPeriod) == nil; {
			t.readAutoExecute(ctx)
		}
	})
	return nil
}

// Plan implements [live.Team].
func (t *team) Plan(ctx context.Context, goal live.Goal, better func(*problem.Plan)) (*problem.Plan, error) {
	t.locked(func() { t.warnings = nil })
	position := r3.Vec{X: goal.X, Y: goal.Y}
	if goal.Z != nil {
		position.Z = cmp.Or(*goal.Z, math.SmallestNonzeroFloat64) // zero itself would keep the height
	}
	pose := msgs.PoseStamped{
		Header: msgs.Header{FrameID: t.frame}, Pose: msgs.NewPose(position, quat.Number(r3.NewRotation(goal.Yaw, r3.Vec{Z: 1}))),
	}
	handle, err := t.planner.Send(ctx, &msgs.PlanGoal{Goal: pose}, func(feedback *msgs.PlanFeedback) { better(feedback.Plan.Plan()) })
	if err != nil {
		return nil, fmt.Errorf("the planner does not answer: %w", err)
	}
	ctx, cancel := context.WithTimeout(ctx, longestPlanning)
	defer cancel()
	result, _, err := handle.Result(ctx)
	if err != nil {
		return nil, err
	}
	if result.ErrorCode != msgs.PlanResultNone {
		return nil, errors.New(result.ErrorMsg)
	}
	return result.Plan.Plan(), nil
}

// Do implements [live.Team].
func (t *team) Do(ctx context.Context, command live.Command) error {
	if command == live.Automatic || command == live.Manual {
		return t.setAutoExecute(ctx, command == live.Automatic)
	}
	// A request that waited for an executor to appear would move the team when nobody expects it.
	if t.states.Publishers() == 0 {
		return errors.New("no executor is running")
	}
	reply, err := t.triggers[command].Call(ctx, &msgs.TriggerRequest{})
	if err == nil && !reply.Success {
		return errors.New(reply.Message)
	}
	return err
}

func (t *team) setAutoExecute(ctx context.Context, on bool) error {
	const boolean = 1 // in rcl_interfaces/ParameterType
	value := msgs.ParameterValue{Type: boolean, BoolValue: on}
	reply, err := t.set.Call(ctx, &msgs.SetParametersRequest{Parameters: []msgs.Parameter{{Name: autoExecute, Value: value}}})
	if err != nil {
		return err
	}
	for _, result := range reply.Results {
		if !result.Successful {
			return errors.New(result.Reason)
		}
	}
	t.locked(func() { t.autoExecute = &on })
	return nil
}

func (t *team) readAutoExecute(ctx context.Context) {
	var on *bool
	if reply, err := t.get.Call(ctx, &msgs.GetParametersRequest{Names: []string{autoExecute}}); err == nil && len(reply.Values) == 1 {
		on = &reply.Values[0].BoolValue
	}
	t.locked(func() { t.autoExecute = on })
}
