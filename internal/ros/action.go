package ros

import (
	"pcdbcbs/internal/ros/cdr"
	"pcdbcbs/internal/ros/msgs"
)

// An action is three services and two topics under its name.
const (
	sendGoalSuffix  = "/_action/send_goal"
	getResultSuffix = "/_action/get_result"
	cancelSuffix    = "/_action/cancel_goal"
	feedbackSuffix  = "/_action/feedback"
	statusSuffix    = "/_action/status"
)

// Outcome is how a goal ended.
type Outcome int8

// The outcomes.
const (
	Succeeded = Outcome(msgs.GoalStatusStatusSucceeded)
	Canceled  = Outcome(msgs.GoalStatusStatusCanceled)
	Aborted   = Outcome(msgs.GoalStatusStatusAborted)
)

// octet is the one-byte field, a flag or a status, that opens two of an action's replies.
type octet int8

func (o *octet) Code(c *cdr.Codec) { cdr.Number(c, (*int8)(o)) }
