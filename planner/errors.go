package planner

// Code names the reason for a failure. Codes are errors, so errors.Is(err, planner.TimeLimit) works.
type Code string

// The reasons for which [Solve] returns no plan.
const (
	InvalidProblem        Code = "invalid_problem" // also invalid options
	StartInCollision      Code = "start_in_collision"
	GoalInCollision       Code = "goal_in_collision"
	StartOutsideWorkspace Code = "start_outside_workspace"
	GoalOutsideWorkspace  Code = "goal_outside_workspace"
	ViaUnreachable        Code = "via_unreachable" // inside an obstacle or outside the workspace
	PayloadTooHeavy       Code = "payload_too_heavy"
	TimeLimit             Code = "time_limit"
	Canceled              Code = "canceled"
)

func (c Code) Error() string { return string(c) }

// Error is a failure with a name for programs and a sentence for people.
type Error struct {
	Code    Code
	Message string
}

func (e *Error) Error() string { return e.Message }

// Unwrap returns the error's Code.
func (e *Error) Unwrap() error { return e.Code }
