package wire

import "fmt"

// Address names one component of one system. As a target, a zero stands for all.
type Address struct{ System, Component uint8 }

// Includes reports whether a message with this target is meant for the receiver.
func (a Address) Includes(receiver Address) bool {
	return (a.System == 0 || a.System == receiver.System) && (a.Component == 0 || a.Component == receiver.Component)
}

// Values of [Address.Component].
const (
	ComponentAutopilot     = 1
	ComponentGroundStation = 190
)

// Values of the fields of [Heartbeat].
const (
	TypeQuadrotor     = 2
	TypeGroundStation = 6

	AutopilotArduPilot = 3
	AutopilotNone      = 8
	AutopilotPX4       = 12

	FlagCustomMode = 1 // Mode is valid
	FlagArmed      = 128

	StatusStandby = 3
	StatusActive  = 4

	HeartbeatVersion = 3
)

// SensorPreArm is the bit of [SystemStatus] for the autopilot's own checks.
const SensorPreArm = 1 << 28

// Values of the fields of [PositionTarget].
const (
	IgnoreYawRate = 2048
	FrameLocalNED = 1
)

// ByName is the [ReadParameter.Index] that lets the name count.
const ByName = -1

// Values of [Parameter.Type].
const (
	TypeInt32   = 6
	TypeFloat32 = 9
)

// Values of [ExtendedState.Landed].
const (
	OnGround  = 1
	InAir     = 2
	TakingOff = 3
)

// Values of [StatusText.Severity]. The lower, the graver.
const (
	SeverityCritical = 2
	SeverityWarning  = 4
	SeverityInfo     = 6
)

// Action is a MAV_CMD.
type Action uint16

// The actions, with the parameters that they take, counted from 1.
const (
	TakeOff        Action = 22  // 7: height above the place of arming
	SetMode        Action = 176 // 1: FlagCustomMode; 2: mode; 3: PX4's sub-mode
	Arm            Action = 400 // 1: 1 to arm, 0 to disarm; 2: Force, or 0
	SetInterval    Action = 511 // 1: message id; 2: microseconds
	RequestMessage Action = 512 // 1: message id
)

// Force makes [Arm] skip the autopilot's checks.
const Force = 21196

// Result is a MAV_RESULT.
type Result uint8

// The answers to a command.
const (
	Accepted Result = iota
	TemporarilyRejected
	Denied
	Unsupported
	Failed
	InProgress
)

func (r Result) String() string {
	if r > InProgress {
		return fmt.Sprintf("result %d", uint8(r))
	}
	return [...]string{"accepted", "temporarily rejected", "denied", "unsupported", "failed", "in progress"}[r]
}
