package wire

// Message is one of this package's message types, as a value.
//
// Their fields are in wire order with no padding, so a struct is its own layout. Units are SI and
// vectors are north, east, down, unless a field says otherwise.
type Message interface{ kind() kind }

// kind identifies a message on the wire.
type kind struct {
	id       uint32
	crcExtra byte // a digest of the message's definition, which enters the checksum
}

var catalogue = []Message{
	Heartbeat{}, SystemStatus{}, ReadParameter{}, Parameter{}, Attitude{}, LocalPosition{}, SetOrigin{}, Origin{},
	Command{}, CommandAck{}, PositionTarget{}, VisionPosition{}, ExtendedState{}, StatusText{},
}

func (Heartbeat) kind() kind      { return kind{0, 50} }
func (SystemStatus) kind() kind   { return kind{1, 124} }
func (ReadParameter) kind() kind  { return kind{20, 214} }
func (Parameter) kind() kind      { return kind{22, 220} }
func (Attitude) kind() kind       { return kind{30, 39} }
func (LocalPosition) kind() kind  { return kind{32, 185} }
func (SetOrigin) kind() kind      { return kind{48, 41} }
func (Origin) kind() kind         { return kind{49, 39} }
func (Command) kind() kind        { return kind{76, 152} }
func (CommandAck) kind() kind     { return kind{77, 143} }
func (PositionTarget) kind() kind { return kind{84, 143} }
func (VisionPosition) kind() kind { return kind{102, 158} }
func (ExtendedState) kind() kind  { return kind{245, 130} }
func (StatusText) kind() kind     { return kind{253, 83} }

// ID returns the number of a message's type.
func ID(m Message) uint32 { return m.kind().id }

// Heartbeat is HEARTBEAT.
type Heartbeat struct {
	Mode      uint32 // each autopilot has its own numbers
	Type      uint8
	Autopilot uint8
	Flags     uint8
	Status    uint8
	Version   uint8
}

// SystemStatus is SYS_STATUS.
type SystemStatus struct {
	Present, Enabled, Healthy uint32 // a bit for each sensor
	Load                      uint16 // ‰
	Voltage                   uint16 // mV, or 65535 if unknown
	Current                   int16  // cA, or -1
	DropRate, LinkErrors      uint16
	Errors                    [4]uint16
	Charge                    int8 // % that remains, or -1
	MoreSensors               [3]uint32
}

// ReadParameter is PARAM_REQUEST_READ. An autopilot that has no such parameter sends no [Parameter].
type ReadParameter struct {
	Index  int16 // or ByName
	Target Address
	Name   ParameterName
}

// Parameter is PARAM_VALUE.
type Parameter struct {
	Bits         uint32 // see [Parameter.Number]
	Count, Index uint16
	Name         ParameterName
	Type         uint8
}

// Attitude is ATTITUDE, the autopilot's estimate.
type Attitude struct {
	BootMillis       uint32
	Roll, Pitch, Yaw float32
	Rates            [3]float32
}

// LocalPosition is LOCAL_POSITION_NED, the autopilot's estimate.
type LocalPosition struct {
	BootMillis         uint32
	Position, Velocity [3]float32
}

// SetOrigin is SET_GPS_GLOBAL_ORIGIN, which places the local frame on the earth.
type SetOrigin struct {
	Place  Place
	System uint8
	Micros uint64
}

// Origin is GPS_GLOBAL_ORIGIN, where the local frame is on the earth.
type Origin struct {
	Place  Place
	Micros uint64
}

// Place is a point on the earth.
type Place struct {
	Latitude, Longitude int32 // 1e-7 degrees
	Altitude            int32 // mm
}

// Command is COMMAND_LONG.
type Command struct {
	Params  [7]float32
	Action  Action
	Target  Address
	Attempt uint8 // 0 at first, and one more with each repeat
}

// CommandAck is COMMAND_ACK.
type CommandAck struct {
	Action   Action
	Result   Result
	Progress uint8
	Detail   int32
	Target   Address // the command's sender, or zero
}

// PositionTarget is SET_POSITION_TARGET_LOCAL_NED.
type PositionTarget struct {
	BootMillis                       uint32
	Position, Velocity, Acceleration [3]float32
	Yaw, YawRate                     float32
	Ignore                           uint16
	Target                           Address
	Frame                            uint8
}

// VisionPosition is VISION_POSITION_ESTIMATE. It names no target: every autopilot that hears it
// takes the pose for its own.
type VisionPosition struct {
	Micros           uint64
	Position         [3]float32
	Roll, Pitch, Yaw float32
	Covariance       [21]float32 // unknown if the first is NaN
	Resets           uint8
}

// ExtendedState is EXTENDED_SYS_STATE.
type ExtendedState struct {
	VTOL   uint8
	Landed uint8
}

// StatusText is STATUSTEXT. See [SplitText] and [TextJoiner] for texts of any length.
type StatusText struct {
	Severity uint8
	Text     [50]byte // ends at the first zero, if there is one
	Group    uint16   // shared by the chunks of one text
	Chunk    uint8
}
