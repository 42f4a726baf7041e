package ros

import (
	"context"
	"crypto/rand"
	"fmt"
	"sync"

	"pcdbcbs/internal/ros/cdr"
	"pcdbcbs/internal/ros/msgs"
)

// ActionClient sends goals to an action. Each of its calls ends by its context's deadline, or
// after [DefaultTimeout].
type ActionClient[Goal, Feedback, Result any] struct {
	name                string
	sendGoal, getResult *rawClient
	cancel              *Client[msgs.CancelGoalRequest, msgs.CancelGoalResponse]
	listeners           sync.Map // of func(*Feedback), by goal id
}

// GoalHandle is a goal that a server has accepted.
type GoalHandle[Result any] struct {
	id        msgs.UUID
	name      string
	getResult *rawClient
	cancel    *Client[msgs.CancelGoalRequest, msgs.CancelGoalResponse]
	forget    func()
}

// NewActionClient creates a client, whether or not there is a server yet.
func NewActionClient[Goal, Feedback, Result any](
	n *Node, name string, action msgs.Action[Goal, Feedback, Result],
) (c *ActionClient[Goal, Feedback, Result], err error) {
	c = &ActionClient[Goal, Feedback, Result]{}
	if c.name, err = n.names.resolve(name, topicName); err != nil {
		return nil, err
	}
	// Discovery keeps this order, so a server that sees send_goal has seen the rest.
	if _, err = SubscribeAny(n, c.name+feedbackSuffix, Reliable, Handler{action.FeedbackMessage, c.deliver}); err != nil {
		return nil, err
	}
	if c.cancel, err = NewClient(n, c.name+cancelSuffix, msgs.CancelGoal); err != nil {
		return nil, err
	}
	if c.getResult, err = n.newClient(c.name+getResultSuffix, action.GetResultRequest, action.GetResultResponse); err != nil {
		return nil, err
	}
	if c.sendGoal, err = n.newClient(c.name+sendGoalSuffix, action.SendGoalRequest, action.SendGoalResponse); err != nil {
		return nil, err
	}
	return c, nil
}

// Send returns once the server has accepted the goal. onFeedback, which may be nil, is called
// until the goal's result has been fetched.
func (c *ActionClient[Goal, Feedback, Result]) Send(ctx context.Context, goal *Goal, onFeedback func(*Feedback)) (*GoalHandle[Result], error) {
	h := &GoalHandle[Result]{name: c.name, getResult: c.getResult, cancel: c.cancel}
	_, _ = rand.Read(h.id.UUID[:]) // never fails
	h.forget = func() { c.listeners.Delete(h.id) }
	if onFeedback != nil {
		c.listeners.Store(h.id, onFeedback)
	}
	var accepted octet
	err := c.sendGoal.call(ctx, []cdr.Value{&h.id, value(goal)}, &accepted, new(msgs.Time))
	if err == nil && accepted == 0 {
		err = fmt.Errorf("%s rejected the goal", c.name)
	}
	if err != nil {
		h.forget()
		return nil, err
	}
	return h, nil
}

func (c *ActionClient[Goal, Feedback, Result]) deliver(payload []byte) error {
	id, feedback := msgs.UUID{}, new(Feedback)
	if err := cdr.Unmarshal(payload, &id, value(feedback)); err != nil {
		return err
	}
	if listener, ok := c.listeners.Load(id); ok {
		listener.(func(*Feedback))(feedback)
	}
	return nil
}

// Result waits for the goal to end.
func (h *GoalHandle[Result]) Result(ctx context.Context) (*Result, Outcome, error) {
	status, result := octet(0), new(Result)
	if err := h.getResult.call(ctx, []cdr.Value{&h.id}, &status, value(result)); err != nil {
		return nil, 0, err
	}
	h.forget()
	if int8(status) == msgs.GoalStatusStatusUnknown {
		return nil, 0, fmt.Errorf("%s no longer knows the goal", h.name)
	}
	return result, Outcome(status), nil
}

// Cancel asks the server to end the goal. A goal that has ended already is no error.
func (h *GoalHandle[Result]) Cancel(ctx context.Context) error {
	response, err := h.cancel.Call(ctx, &msgs.CancelGoalRequest{GoalInfo: msgs.GoalInfo{GoalID: h.id}})
	switch {
	case err != nil:
		return err
	case response.ReturnCode == msgs.CancelGoalResponseErrorRejected:
		return fmt.Errorf("%s refuses to cancel the goal", h.name)
	case response.ReturnCode == msgs.CancelGoalResponseErrorUnknownGoalID:
		return fmt.Errorf("%s no longer knows the goal", h.name)
	}
	return nil
}
