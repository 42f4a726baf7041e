package simulator

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/pololu"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/autopilot"
	"pcdbcbs/internal/sim/crazyserver"
	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/internal/sim/wheeled/onboard"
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

func openAutopilots(node *ros.Node, s setup) (world, error) {
	team, err := driver.Multirotors(s.scene, "the MAVLink driver flies multirotors")
	if err != nil {
		return nil, err
	}
	kind := ros.Declare(node, "mavlink.autopilot", autopilot.PX4,
		"The autopilot on every vehicle.", ros.ReadOnly, ros.OneOf(autopilot.PX4, autopilot.ArduPilot)).Get()
	addresses := ros.Declare(node, "mavlink.vehicle_links", []string{"udpout://127.0.0.1:14540"},
		"The vehicles' ends of their links: one address for all, or one for each.", ros.ReadOnly).Get()
	if len(addresses) == 1 {
		addresses = slices.Repeat(addresses, team.Size())
	}
	if len(addresses) != team.Size() {
		return nil, fmt.Errorf("mavlink.vehicle_links has %d addresses; expected 1, or %d for the scene's robots", len(addresses), team.Size())
	}
	disturbances := aerial.Disturbances{MocapNoise: 1e-9} // or poses would seem frozen while PX4 ramps up its thrust
	if s.disturbed {
		disturbances = aerial.Laboratory()
	}
	fleet := autopilot.NewFleet(aerial.NewWorld(team, s.floor, disturbances, s.seed), kind)
	fleet.Stand(s.scene.Problem.Start)
	if _, err := fleet.Connect(addresses); err != nil {
		return nil, errors.Join(err, fleet.Close())
	}
	return fleet, nil
}

func openPololus(node *ros.Node, s setup) (world, error) {
	team, err := driver.Unicycles(s.scene, "the Pololu driver is for wheeled robots")
	if err != nil {
		return nil, err
	}
	disturbances := wheeled.Ideal()
	if s.disturbed {
		disturbances = wheeled.Laboratory()
	}
	chain := wheeled.NewWorld(team, s.scene.Problem.Start, disturbances, s.seed)
	port, ids := pololu.DeclareLink(node)
	for i, id := range ids[:min(len(ids), team.Size())] { // the driver refuses ids that make no sense
		chain.Robots[i].Program = onboard.New(uint8(id))
	}
	terminal, err := wheeled.Plug(chain, port)
	if err != nil {
		return nil, err
	}
	terminal.Patience = time.Second
	return terminal, nil
}
