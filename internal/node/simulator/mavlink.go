package simulator

import (
	"errors"
	"fmt"
	"slices"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/autopilot"
)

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
