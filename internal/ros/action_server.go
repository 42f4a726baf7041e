package ros

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"pcdbcbs/internal/ros/msgs"
)

// Results wait this long for their clients, unless newer ones crowd them out.
const (
	resultLifetime = 15 * time.Minute
	maxResults     = 32
)

// ErrCancelRequested is the cause with which a goal's context ends when a client cancels it.
var ErrCancelRequested = errors.New("the client canceled the goal")

// Execution carries out an accepted goal. Its context ends when a client cancels the goal or the
// node closes. With a nil error the goal has succeeded, unless it was canceled; with any other it
// is aborted. The result is delivered in every case.
type Execution[Feedback, Result any] func(ctx context.Context, feedback func(*Feedback)) (*Result, error)

// ServeAction offers an action. It calls accept with one goal at a time, in the order of arrival,
// and runs the execution that it returns on a new goroutine. An error rejects the goal.
func ServeAction[Goal, Feedback, Result any](
	n *Node, name string, action msgs.Action[Goal, Feedback, Result], accept func(*Goal) (Execution[Feedback, Result], error),
) (err error) {
	s := &actionServer[Goal, Feedback, Result]{node: n, accept: accept}
	if s.name, err = n.names.resolve(name, topicName); err != nil {
		return err
	}
	if s.feedback, err = n.advertise(s.name+feedbackSuffix, action.FeedbackMessage, Reliable); err != nil {
		return err
	}
	if s.status, err = NewPublisher[msgs.GoalStatusArray](n, s.name+statusSuffix, Latched); err != nil {
		return err
	}
	return errors.Join(
		Serve(n, s.name+cancelSuffix, msgs.CancelGoal, s.cancel),
		n.serve(s.name+getResultSuffix, action.GetResultRequest, action.GetResultResponse, s.getResult),
		n.serve(s.name+sendGoalSuffix, action.SendGoalRequest, action.SendGoalResponse, s.sendGoal),
	)
}

type actionServer[Goal, Feedback, Result any] struct {
	node     *Node
	name     string
	accept   func(*Goal) (Execution[Feedback, Result], error)
	feedback rawPublisher
	status   *Publisher[msgs.GoalStatusArray]

	mutex sync.Mutex
	goals []*serverGoal[Result] // oldest first
}

type serverGoal[Result any] struct {
	msgs.GoalStatus
	cancel  context.CancelCauseFunc
	waiting []*serviceCall // requests for the result
	result  *Result        // set when the goal ends
	ended   time.Time
}

func (s *actionServer[Goal, Feedback, Result]) find(id msgs.UUID) *serverGoal[Result] {
	for _, goal := range s.goals {
		if goal.GoalInfo.GoalID == id {
			return goal
		}
	}
	return nil
}

func (s *actionServer[Goal, Feedback, Result]) sendGoal(call *serviceCall) error {
	info, request := msgs.GoalInfo{Stamp: msgs.NewTime(s.node.Now())}, new(Goal)
	if err := call.decode(&info.GoalID, value(request)); err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	execute, err := Execution[Feedback, Result](nil), errors.New("its id is already in use")
	if s.find(info.GoalID) == nil {
		execute, err = s.accept(request)
	}
	if err != nil {
		s.node.Log.Warnf("%s rejects a goal: %v", s.name, err)
		call.reply(new(octet(0)), &msgs.Time{})
		return nil
	}

	ctx, cancel := context.WithCancelCause(s.node.ctx)
	goal := &serverGoal[Result]{GoalStatus: msgs.GoalStatus{GoalInfo: info, Status: msgs.GoalStatusStatusExecuting}, cancel: cancel}
	s.goals = append(s.goals, goal)
	call.reply(new(octet(1)), &info.Stamp)
	s.publishStatus()
	// Not Node.Go, which starts nothing once the node is closing: an accepted goal must end. Close
	// is still waiting for this handler, so it waits for the goal too.
	s.node.running.Go(func() {
		defer cancel(nil)
		result, err := execute(ctx, func(feedback *Feedback) { s.report(s.feedback.publish(&info.GoalID, value(feedback))) })
		s.finish(goal, result, err)
	})
	return nil
}

func (s *actionServer[Goal, Feedback, Result]) finish(goal *serverGoal[Result], result *Result, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch {
	case goal.Status == msgs.GoalStatusStatusCanceling:
		goal.Status = int8(Canceled)
	case err != nil:
		goal.Status = int8(Aborted)
	default:
		goal.Status = int8(Succeeded)
	}
	if goal.result, goal.ended = result, time.Now(); result == nil {
		goal.result = new(Result)
	}
	for _, call := range goal.waiting {
		call.reply(new(octet(goal.Status)), value(goal.result))
	}
	goal.waiting = nil

	surplus := len(s.goals) - maxResults
	s.goals = slices.DeleteFunc(s.goals, func(old *serverGoal[Result]) bool {
		if old == goal || old.result == nil || (surplus <= 0 && time.Since(old.ended) < resultLifetime) {
			return false
		}
		surplus--
		return true
	})
	s.publishStatus()
}

func (s *actionServer[Goal, Feedback, Result]) getResult(call *serviceCall) error {
	var id msgs.UUID
	if err := call.decode(&id); err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch goal := s.find(id); {
	case goal == nil:
		call.reply(new(octet(msgs.GoalStatusStatusUnknown)), value(new(Result)))
	case goal.result == nil:
		goal.waiting = append(goal.waiting, call)
	default:
		call.reply(new(octet(goal.Status)), value(goal.result))
	}
	return nil
}

// cancel selects the goal with the request's id, and those accepted up to its time. A request with
// neither selects all.
func (s *actionServer[Goal, Feedback, Result]) cancel(request *msgs.CancelGoalRequest) *msgs.CancelGoalResponse {
	id, until := request.GoalInfo.GoalID, request.GoalInfo.Stamp
	byID, byTime := id != msgs.UUID{}, until != msgs.Time{}
	s.mutex.Lock()
	defer s.mutex.Unlock()

	response := &msgs.CancelGoalResponse{}
	for _, goal := range s.goals {
		selected := (!byID && !byTime) || goal.GoalInfo.GoalID == id ||
			(byTime && !goal.GoalInfo.Stamp.Time().After(until.Time()))
		if selected && goal.result == nil {
			goal.Status = msgs.GoalStatusStatusCanceling
			goal.cancel(ErrCancelRequested)
			response.GoalsCanceling = append(response.GoalsCanceling, goal.GoalInfo)
		}
	}
	switch {
	case len(response.GoalsCanceling) > 0:
		s.publishStatus()
	case byID && s.find(id) == nil:
		response.ReturnCode = msgs.CancelGoalResponseErrorUnknownGoalID
	case byID:
		response.ReturnCode = msgs.CancelGoalResponseErrorGoalTerminated
	}
	return response
}

func (s *actionServer[Goal, Feedback, Result]) publishStatus() {
	var all msgs.GoalStatusArray
	for _, goal := range s.goals {
		all.StatusList = append(all.StatusList, goal.GoalStatus)
	}
	s.report(s.status.Publish(&all))
}

func (s *actionServer[Goal, Feedback, Result]) report(err error) {
	if err != nil {
		s.node.Log.Errorf("%v", err)
	}
}
