package ros_test

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

// A goal's time_limit tells the test's server what to do.
const (
	succeed = iota
	abort
	reject
	runUntilStopped
)

type planClient = ros.ActionClient[msgs.PlanGoal, msgs.PlanFeedback, msgs.PlanResult]

func scriptedAction(t *testing.T) (server, caller rostest.Node, client *planClient) {
	server, caller = twoNodes(t)
	err := ros.ServeAction(server.Node, "work", msgs.Plan, func(goal *msgs.PlanGoal) (ros.Execution[msgs.PlanFeedback, msgs.PlanResult], error) {
		if goal.TimeLimit == reject {
			return nil, errors.New("as asked")
		}
		return func(ctx context.Context, feedback func(*msgs.PlanFeedback)) (*msgs.PlanResult, error) {
			switch goal.TimeLimit {
			case abort:
				return &msgs.PlanResult{ErrorMsg: "gave up"}, errors.New("as asked")
			case runUntilStopped:
				feedback(&msgs.PlanFeedback{Duration: 7})
				<-ctx.Done()
				return &msgs.PlanResult{ErrorMsg: context.Cause(ctx).Error()}, ctx.Err()
			default:
				return &msgs.PlanResult{ErrorMsg: "done"}, nil
			}
		}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return server, caller, rostest.Must(ros.NewActionClient(caller.Node, "work", msgs.Plan))
}

func send(t *testing.T, client *planClient, script float64, onFeedback func(*msgs.PlanFeedback)) *ros.GoalHandle[msgs.PlanResult] {
	t.Helper()
	goal, err := client.Send(rostest.Context(t), &msgs.PlanGoal{TimeLimit: script}, onFeedback)
	if err != nil {
		t.Fatal(err)
	}
	return goal
}

func expectEnd(t *testing.T, goal *ros.GoalHandle[msgs.PlanResult], want ros.Outcome, words string) {
	t.Helper()
	if result, outcome, err := goal.Result(rostest.Context(t)); err != nil || outcome != want || result.ErrorMsg != words {
		t.Errorf("the goal ended as %v with %+v, %v; want %v and %q", outcome, result, err, want, words)
	}
}

func TestActionOutcomes(t *testing.T) {
	_, _, client := scriptedAction(t)
	expectEnd(t, send(t, client, succeed, nil), ros.Succeeded, "done")
	expectEnd(t, send(t, client, abort, nil), ros.Aborted, "gave up")
	if _, err := client.Send(rostest.Context(t), &msgs.PlanGoal{TimeLimit: reject}, nil); err == nil || !strings.Contains(err.Error(), "rejected") {
		t.Errorf("a rejected goal gave %v", err)
	}
}

func TestActionFeedbackStatusAndCancel(t *testing.T) {
	_, caller, client := scriptedAction(t)
	status := rostest.Listen[msgs.GoalStatusArray](t, caller, "work/_action/status", ros.Latched)
	feedback := make(chan float64, 1)
	bystander := send(t, client, runUntilStopped, nil)
	goal := send(t, client, runUntilStopped, func(f *msgs.PlanFeedback) { feedback <- f.Duration })
	if got := rostest.Receive(t, feedback); got != 7 {
		t.Errorf("the feedback is %v", got)
	}
	if _, _, err := goal.Result(shortly(t)); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("the result of a running goal: %v", err)
	}

	if err := goal.Cancel(rostest.Context(t)); err != nil {
		t.Fatal(err)
	}
	expectEnd(t, goal, ros.Canceled, ros.ErrCancelRequested.Error())
	known := status.Find(func(m *msgs.GoalStatusArray) bool {
		return len(m.StatusList) == 2 && m.StatusList[1].Status == msgs.GoalStatusStatusCanceled
	}).StatusList
	if known[0].Status != msgs.GoalStatusStatusExecuting {
		t.Errorf("the other goal has the status %d", known[0].Status)
	}

	cancel := rostest.Must(ros.NewClient(caller.Node, "work/_action/cancel_goal", msgs.CancelGoal))
	for _, c := range []struct {
		selection msgs.GoalInfo
		code      int8
		count     int
	}{
		{msgs.GoalInfo{GoalID: known[1].GoalInfo.GoalID}, msgs.CancelGoalResponseErrorGoalTerminated, 0},
		{msgs.GoalInfo{GoalID: msgs.UUID{UUID: [16]byte{1}}}, msgs.CancelGoalResponseErrorUnknownGoalID, 0},
		{msgs.GoalInfo{Stamp: msgs.Time{Sec: 1}}, msgs.CancelGoalResponseErrorNone, 0},
		{msgs.GoalInfo{}, msgs.CancelGoalResponseErrorNone, 1},
	} {
		reply, err := cancel.Call(rostest.Context(t), &msgs.CancelGoalRequest{GoalInfo: c.selection})
		if err != nil || reply.ReturnCode != c.code || len(reply.GoalsCanceling) != c.count {
			t.Errorf("cancelling %+v gave %+v, %v", c.selection, reply, err)
		}
	}
	expectEnd(t, bystander, ros.Canceled, ros.ErrCancelRequested.Error())
}

func TestOldResultsMakeRoom(t *testing.T) {
	_, _, client := scriptedAction(t)
	running, oldest := send(t, client, runUntilStopped, nil), send(t, client, succeed, nil)
	for range 40 {
		expectEnd(t, send(t, client, succeed, nil), ros.Succeeded, "done")
	}
	if _, _, err := oldest.Result(rostest.Context(t)); err == nil || !strings.Contains(err.Error(), "no longer knows") {
		t.Errorf("the oldest result: %v", err)
	}
	if err := running.Cancel(rostest.Context(t)); err != nil {
		t.Errorf("a running goal was forgotten: %v", err)
	}
}

func TestClosingTheServerAbortsItsGoals(t *testing.T) {
	server, caller, client := scriptedAction(t)
	status := rostest.Listen[msgs.GoalStatusArray](t, caller, "work/_action/status", ros.Latched)
	send(t, client, runUntilStopped, nil)
	status.Next()
	server.Close()
	if got := status.Next().StatusList[0].Status; got != msgs.GoalStatusStatusAborted {
		t.Errorf("the goal's last status is %d", got)
	}
}

func TestAGoalThatIsAcceptedDuringCloseStillEnds(t *testing.T) {
	server, caller := twoNodes(t)
	closing, closed := make(chan bool), make(chan bool)
	server.Go(func(ctx context.Context) { <-ctx.Done(); close(closing) })
	var ended atomic.Bool
	err := ros.ServeAction(server.Node, "work", msgs.Plan, func(*msgs.PlanGoal) (ros.Execution[msgs.PlanFeedback, msgs.PlanResult], error) {
		go func() { server.Close(); close(closed) }()
		<-closing
		return func(ctx context.Context, _ func(*msgs.PlanFeedback)) (*msgs.PlanResult, error) {
			ended.Store(true)
			return nil, ctx.Err()
		}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	send(t, rostest.Must(ros.NewActionClient(caller.Node, "work", msgs.Plan)), runUntilStopped, nil)
	if rostest.Receive(t, closed); !ended.Load() {
		t.Error("the node closed without ending the goal")
	}
}
