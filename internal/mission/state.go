package mission

import (
	"errors"
	"slices"
)

// State is where a mission stands. docs/safety.md draws the states and their transitions.
type State int

// The states. A team on the ground never arms, takes off, hovers or lands, and one in the air never loads.
const (
	Idle State = iota // on the floor, with the motors off
	Arming
	TakingOff
	Hovering
	Loading // the plan is on its way to the robots
	Following
	Stopping
	Landing
	Emergency // the motors are cut, for good
)

func (s State) String() string {
	return [...]string{"idle", "arming", "taking_off", "hovering", "loading", "following", "stopping", "landing", "emergency"}[s]
}

// Moving reports whether motors may be turning.
func (s State) Moving() bool { return s != Idle && s != Emergency }

// MovingIn is [State.Moving] for a state's name.
func MovingIn(state string) bool { return state != Idle.String() && state != Emergency.String() }

// successors lists every transition, except that any state leads to Emergency.
var successors = map[State][]State{
	Idle:      {Arming, Loading},
	Arming:    {TakingOff, Idle},
	TakingOff: {Hovering, Stopping, Landing},
	Hovering:  {Following, Landing},
	Loading:   {Following, Stopping},
	Following: {Hovering, Idle, Stopping, Landing},
	Stopping:  {Hovering, Idle, Landing},
	Landing:   {Idle},
}

// Leads reports whether the state machine has a transition from s to next.
func (s State) Leads(next State) bool {
	return slices.Contains(successors[s], next) || (next == Emergency && s != Emergency)
}

// The reasons for which a request is refused. Errors wrap them.
var (
	ErrWrongState  = errors.New("not now")
	ErrUnready     = errors.New("the robots are not ready")
	ErrInvalidPlan = errors.New("the plan is not valid")
	ErrElsewhere   = errors.New("the plan does not begin where the team is")
	ErrLate        = errors.New("the plan has come too late")
	ErrObstructed  = errors.New("there is no room to take off")
)

// The causes for which a motion is cut short. The first three also refuse requests.
var (
	ErrMocapLost  = errors.New("motion capture is lost")
	ErrLowBattery = errors.New("a battery is low")
	ErrTakenOver  = errors.New("a robot was taken over")
	ErrNoRise     = errors.New("a robot did not rise")
	ErrTracking   = errors.New("the tracking error is too large")
	ErrDriver     = errors.New("the driver reports a fault")
	ErrUnattended = errors.New("the team has hovered for too long")
	ErrExecutor   = errors.New("the executor cannot go on")
	ErrBlocked    = errors.New("the team waits for a plan that is clear")
	ErrRequested  = errors.New("requested")
)
