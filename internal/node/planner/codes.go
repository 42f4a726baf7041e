package planner

import (
	"errors"

	"pcdbcbs/internal/node/maptopic"
	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/planner"
)

var (
	errInvalidRequest = errors.New("invalid request")
	errCanceled       = errors.New("canceled while waiting for motion capture")
	errReplaced       = errors.New("a newer goal has replaced the running one")
)

var errorCodes = []struct {
	err  error
	code uint16
	name string
}{
	{nil, msgs.PlanResultNone, "none"},
	{errInvalidRequest, msgs.PlanResultInvalidRequest, "invalid_request"},
	{planner.InvalidProblem, msgs.PlanResultInvalidRequest, "invalid_request"},
	{maptopic.ErrUnusable, msgs.PlanResultMapUnusable, "map_unusable"},
	{tf.ErrUnknownFrame, msgs.PlanResultUnknownFrame, "unknown_frame"},
	{mocap.ErrMissing, msgs.PlanResultPosesMissing, "poses_missing"},
	{mocap.ErrStale, msgs.PlanResultPosesStale, "poses_stale"},
	{mocap.ErrInconsistent, msgs.PlanResultPosesInconsistent, "poses_inconsistent"},
	{mocap.ErrMoving, msgs.PlanResultTeamMoving, "team_moving"},
	{planner.StartInCollision, msgs.PlanResultStartInCollision, "start_in_collision"},
	{planner.GoalInCollision, msgs.PlanResultGoalInCollision, "goal_in_collision"},
	{planner.StartOutsideWorkspace, msgs.PlanResultStartOutsideWorkspace, "start_outside_workspace"},
	{planner.GoalOutsideWorkspace, msgs.PlanResultGoalOutsideWorkspace, "goal_outside_workspace"},
	{planner.ViaUnreachable, msgs.PlanResultViaUnreachable, "via_unreachable"},
	{planner.PayloadTooHeavy, msgs.PlanResultPayloadTooHeavy, "payload_too_heavy"},
	{planner.TimeLimit, msgs.PlanResultTimeLimit, "time_limit"},
	{planner.Canceled, msgs.PlanResultCanceled, "canceled"},
	{errCanceled, msgs.PlanResultCanceled, "canceled"},
	{errReplaced, msgs.PlanResultReplaced, "replaced"},
}

// errorCode returns the constant of Plan.action that stands for err, and its name.
func errorCode(err error) (code uint16, name string) {
	for _, known := range errorCodes {
		if errors.Is(err, known.err) {
			return known.code, known.name
		}
	}
	return msgs.PlanResultInternalError, "internal_error"
}
