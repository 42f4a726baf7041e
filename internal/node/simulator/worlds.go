package simulator

import (
	"cmp"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/crazyserver"
	"pcdbcbs/planner/files"
)

// worlds has the simulated robots behind each of the executor's drivers, by the driver's name.
var worlds = map[string]func(*ros.Node, setup) (world, error){
	"crazyswarm": openCrazyflies,
	"mavlink":    openAutopilots,
	"pololu":     openPololus,
}

// world is simulated robots, with their link already open, and the motion capture that sees them.
// If it is an [io.Closer], it is closed with the node.
type world interface {
	// Advance runs until now, and returns the latest sample of each robot and then of any payload.
	Advance(now time.Duration) []driver.Body
	// Faults are those of its tracker, with the bodies in the same order.
	Faults() *sim.Faults
}

// setup is what all worlds have in common. Each declares its further parameters itself.
type setup struct {
	scene     *files.Scene
	floor     float64 // its height, for multirotors
	seed      uint64
	disturbed bool
}

func openCrazyflies(node *ros.Node, s setup) (world, error) {
	if _, err := driver.Multirotors(s.scene, "Crazyswarm2 flies multirotors"); err != nil {
		return nil, err
	}
	config := crazyserver.Config{
		Problem: s.scene.Problem, Floor: s.floor, Seed: s.seed,
		PayloadFirmware: cmp.Or(ros.Declare(node, "crazyswarm.firmware", "", "The firmware on every robot; empty is the scene's, or else stock.",
			ros.ReadOnly, ros.OneOf("stock", "lee", "payload", "")).Get(), s.scene.Firmware) == "payload",
		FlightTime: time.Duration(float64(time.Second) * ros.Declare(node, "crazyswarm.flight_time", 0.0,
			"Seconds that a battery lasts; 0 is for ever.", ros.ReadOnly, ros.Between(0, 1e6)).Get()),
		PacketLimit: ros.Declare(node, "crazyswarm.radio_limit", 0.0,
			"Packets per second that the one radio of all robots carries; 0 is any number.", ros.ReadOnly, ros.Between(0, 1e5)).Get(),
		Screened: ros.Declare(node, "crazyswarm.screened", true,
			"Keep false poses from the robots, as crazyswarm_server.launch.py does.", ros.ReadOnly).Get(),
		WholePoses: !ros.Declare(node, "crazyswarm.single_markers", false,
			"Track each robot by one marker, which gives it no orientation.", ros.ReadOnly).Get(),
	}
	if ros.Declare(node, "crazyswarm.backend", "cpp", "The back end of Crazyswarm2's server to behave as.",
		ros.ReadOnly, ros.OneOf("cpp", "cflib")).Get() == "cflib" {
		config.Backend = crazyserver.QueryingCFLib
	}
	if s.disturbed {
		config.Disturbances = aerial.Laboratory()
	}
	return crazyserver.Open(node, s.scene.Robots, crazyserver.New(config))
}
