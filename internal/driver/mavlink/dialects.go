package mavlink

import (
	"fmt"

	"pcdbcbs/internal/driver/mavlink/wire"
)

// dialect is what the driver must know of one kind of flight controller.
type dialect struct {
	name         string
	guided, land uint32 // modes, as a heartbeat gives them
	modeNames    map[uint32]string
	modeParams   func(mode uint32) [7]float32
	requirements []requirement
	reads        []name // all parameters that the driver goes by

	// streamsFirst says that it wants setpoints before the guided mode, and takes off by them. The
	// other kind takes off on a command, which a setpoint would cancel.
	streamsFirst bool
}

func px4Mode(main, sub uint32) uint32 { return main<<16 | sub<<24 }

var dialects = map[uint8]*dialect{
	wire.AutopilotPX4: {
		name: "PX4", guided: px4Mode(6, 0), land: px4Mode(4, 6), streamsFirst: true,
		requirements: px4Requirements, reads: namesOf(px4Requirements),
		modeNames: map[uint32]string{
			px4Mode(1, 0): "Manual", px4Mode(2, 0): "Altitude", px4Mode(3, 0): "Position", px4Mode(4, 3): "Hold",
			px4Mode(4, 5): "Return", px4Mode(4, 6): "Land", px4Mode(6, 0): "Offboard", px4Mode(7, 0): "Stabilized",
		},
		modeParams: func(mode uint32) [7]float32 {
			return [7]float32{wire.FlagCustomMode, float32(mode >> 16 & 0xFF), float32(mode >> 24)}
		},
	},
	wire.AutopilotArduPilot: {
		name: "ArduPilot", guided: 4, land: 9,
		requirements: arduPilotRequirements, reads: namesOf(arduPilotRequirements, arduPilotGains...),
		modeNames:  map[uint32]string{0: "Stabilize", 2: "AltHold", 4: "Guided", 5: "Loiter", 6: "RTL", 9: "Land", 16: "PosHold", 17: "Brake"},
		modeParams: func(mode uint32) [7]float32 { return [7]float32{wire.FlagCustomMode, float32(mode)} },
	},
}

func (d *dialect) modeName(mode uint32) string {
	if name, ok := d.modeNames[mode]; ok {
		return name
	}
	return fmt.Sprintf("mode %#x", mode)
}

func (d *dialect) setMode(mode uint32) *wire.Command {
	return &wire.Command{Action: wire.SetMode, Params: d.modeParams(mode)}
}

// multirotorTypes are the MAV_TYPEs with three, four, six, eight, ten and twelve rotors. On other
// vehicles, ArduPilot's mode numbers mean other things.
var multirotorTypes = []uint8{15, wire.TypeQuadrotor, 13, 14, 35, 29}
