package wire

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

type fields = map[string]any

// describe gives a message the names that MAVLink's definitions use.
func describe(message Message) (name string, f fields) {
	spread := func(names string, values []float32) {
		for i, name := range strings.Fields(names) {
			f[name] = values[i]
		}
	}
	switch m := message.(type) {
	case Heartbeat:
		name, f = "HEARTBEAT", fields{"custom_mode": m.Mode, "type": m.Type, "autopilot": m.Autopilot,
			"base_mode": m.Flags, "system_status": m.Status, "mavlink_version": m.Version}
	case SystemStatus:
		name, f = "SYS_STATUS", fields{"load": m.Load, "voltage_battery": m.Voltage, "current_battery": m.Current,
			"battery_remaining": m.Charge, "drop_rate_comm": m.DropRate, "errors_comm": m.LinkErrors,
			"errors_count1": m.Errors[0], "errors_count2": m.Errors[1], "errors_count3": m.Errors[2], "errors_count4": m.Errors[3]}
		for i, mask := range []string{"present", "enabled", "health"} {
			f["onboard_control_sensors_"+mask] = []uint32{m.Present, m.Enabled, m.Healthy}[i]
			f["onboard_control_sensors_"+mask+"_extended"] = m.MoreSensors[i]
		}
	case ReadParameter:
		name, f = "PARAM_REQUEST_READ", fields{"param_index": m.Index, "param_id": m.Name.String(),
			"target_system": m.Target.System, "target_component": m.Target.Component}
	case Parameter:
		name, f = "PARAM_VALUE", fields{"param_value": m.Number(AutopilotArduPilot), "param_count": m.Count, "param_index": m.Index,
			"param_id": m.Name.String(), "param_type": m.Type}
	case Attitude:
		name, f = "ATTITUDE", fields{"time_boot_ms": m.BootMillis, "roll": m.Roll, "pitch": m.Pitch, "yaw": m.Yaw}
		spread("rollspeed pitchspeed yawspeed", m.Rates[:])
	case LocalPosition:
		name, f = "LOCAL_POSITION_NED", fields{"time_boot_ms": m.BootMillis}
		spread("x y z", m.Position[:])
		spread("vx vy vz", m.Velocity[:])
	case SetOrigin:
		name, f = "SET_GPS_GLOBAL_ORIGIN", fields{"latitude": m.Place.Latitude, "longitude": m.Place.Longitude,
			"altitude": m.Place.Altitude, "target_system": m.System, "time_usec": m.Micros}
	case Origin:
		name, f = "GPS_GLOBAL_ORIGIN", fields{"latitude": m.Place.Latitude, "longitude": m.Place.Longitude,
			"altitude": m.Place.Altitude, "time_usec": m.Micros}
	case Command:
		name, f = "COMMAND_LONG", fields{"command": m.Action, "confirmation": m.Attempt,
			"target_system": m.Target.System, "target_component": m.Target.Component}
		spread("param1 param2 param3 param4 param5 param6 param7", m.Params[:])
	case CommandAck:
		name, f = "COMMAND_ACK", fields{"command": m.Action, "result": m.Result, "progress": m.Progress,
			"result_param2": m.Detail, "target_system": m.Target.System, "target_component": m.Target.Component}
	case PositionTarget:
		name, f = "SET_POSITION_TARGET_LOCAL_NED", fields{"time_boot_ms": m.BootMillis, "yaw": m.Yaw, "yaw_rate": m.YawRate,
			"type_mask": m.Ignore, "coordinate_frame": m.Frame, "target_system": m.Target.System, "target_component": m.Target.Component}
		spread("x y z", m.Position[:])
		spread("vx vy vz", m.Velocity[:])
		spread("afx afy afz", m.Acceleration[:])
	case VisionPosition:
		name, f = "VISION_POSITION_ESTIMATE", fields{"usec": m.Micros, "roll": m.Roll, "pitch": m.Pitch, "yaw": m.Yaw,
			"covariance": m.Covariance, "reset_counter": m.Resets}
		spread("x y z", m.Position[:])
	case ExtendedState:
		name, f = "EXTENDED_SYS_STATE", fields{"vtol_state": m.VTOL, "landed_state": m.Landed}
	case StatusText:
		name, f = "STATUSTEXT", fields{"severity": m.Severity, "text": strings.TrimRight(string(m.Text[:]), "\x00"),
			"id": m.Group, "chunk_seq": m.Chunk}
	}
	return name, f
}

// exchange is the peer's input and its output.
type exchange struct {
	Stream    []byte         `json:"stream"`
	Frames    []fields       `json:"frames"`
	Constants map[string]int `json:"constants"`
}

func askPeer(t *testing.T, request exchange) (answer exchange) {
	t.Helper()
	if _, err := os.Stat("testdata/peer/node_modules"); err != nil && os.Getenv("CI") == "" {
		t.Skip("needs node-mavlink, which `make test` installs")
	}
	input, err := json.Marshal(request)
	if err != nil {
		t.Fatal(err)
	}
	peer := exec.CommandContext(t.Context(), "node", "testdata/peer/peer.js")
	peer.Stdin, peer.Stderr = bytes.NewReader(input), t.Output()
	output, err := peer.Output()
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(output, &answer); err != nil {
		t.Fatal(err)
	}
	return answer
}

// asJSON leaves only what JSON keeps of a value.
func asJSON(t *testing.T, value any) (plain any) {
	t.Helper()
	text, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(text, &plain)
	}
	if err != nil {
		t.Fatal(err)
	}
	return plain
}

// Go prints a float32 with fewer digits than JavaScript does.
var sameNumber = cmp.Comparer(func(a, b float64) bool { return float32(a) == float32(b) })

func TestEveryMessageBothWaysWithNodeMavlink(t *testing.T) {
	frames := randomFrames(rand.New(rand.NewPCG(5, 5)), 20)
	request := exchange{Constants: map[string]int{
		"MavComponent.AUTOPILOT1": ComponentAutopilot, "MavComponent.MISSIONPLANNER": ComponentGroundStation,
		"MavType.QUADROTOR": TypeQuadrotor, "MavType.GCS": TypeGroundStation,
		"MavAutopilot.ARDUPILOTMEGA": AutopilotArduPilot, "MavAutopilot.INVALID": AutopilotNone, "MavAutopilot.PX4": AutopilotPX4,
		"MavModeFlag.CUSTOM_MODE_ENABLED": FlagCustomMode, "MavModeFlag.SAFETY_ARMED": FlagArmed,
		"MavState.STANDBY": StatusStandby, "MavState.ACTIVE": StatusActive,
		"PositionTargetTypemask.YAW_RATE_IGNORE": IgnoreYawRate, "MavFrame.LOCAL_NED": FrameLocalNED,
		"MavLandedState.ON_GROUND": OnGround, "MavLandedState.IN_AIR": InAir, "MavLandedState.TAKEOFF": TakingOff,
		"MavSeverity.CRITICAL": SeverityCritical, "MavSeverity.WARNING": SeverityWarning, "MavSeverity.INFO": SeverityInfo,
		"MavCmd.NAV_TAKEOFF": int(TakeOff), "MavCmd.DO_SET_MODE": int(SetMode), "MavCmd.COMPONENT_ARM_DISARM": int(Arm),
		"MavCmd.SET_MESSAGE_INTERVAL": int(SetInterval), "MavCmd.REQUEST_MESSAGE": int(RequestMessage),
		"MavResult.ACCEPTED": int(Accepted), "MavResult.TEMPORARILY_REJECTED": int(TemporarilyRejected),
		"MavResult.DENIED": int(Denied), "MavResult.UNSUPPORTED": int(Unsupported), "MavResult.FAILED": int(Failed),
		"MavSysStatusSensor.PREARM_CHECK": SensorPreArm,
		"MavResult.IN_PROGRESS":           int(InProgress), "MavParamType.INT32": TypeInt32, "MavParamType.REAL32": TypeFloat32,
	}}
	for i := range frames {
		frame := &frames[i]
		frame.Message = withinJSON(frame.Message)
		name, f := describe(frame.Message)
		request.Stream = frame.Append(request.Stream)
		request.Frames = append(request.Frames, fields{"name": name, "fields": f,
			"sequence": frame.Sequence, "system": frame.Sender.System, "component": frame.Sender.Component})
	}

	answer := askPeer(t, request)
	if diff := cmp.Diff(asJSON(t, request.Frames), asJSON(t, answer.Frames), sameNumber); diff != "" {
		t.Errorf("node-mavlink reads our frames otherwise:\n%s", diff)
	}
	if diff := cmp.Diff(frames, parse(answer.Stream)); diff != "" {
		t.Errorf("we read its frames otherwise:\n%s", diff)
	}
	if diff := cmp.Diff(request.Constants, answer.Constants); diff != "" {
		t.Errorf("constants differ:\n%s", diff)
	}
}

// withinJSON cuts 64-bit times down to what JavaScript's numbers hold.
func withinJSON(message Message) Message {
	const exact = 1 << 53
	switch m := message.(type) {
	case SetOrigin:
		m.Micros %= exact
		return m
	case Origin:
		m.Micros %= exact
		return m
	case VisionPosition:
		m.Micros %= exact
		return m
	}
	return message
}
