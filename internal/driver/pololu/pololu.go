// Package pololu drives a chain of Pololu 3pi+ robots through the radio bridge on a serial port.
// docs/pololu.md describes the set-up, and firmware-bridge/PROTOCOL.md the bytes.
package pololu

import (
	"cmp"
	"os"
	"path/filepath"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/pololu/station"
	"pcdbcbs/internal/ros"
	"pcdbcbs/planner/files"
)

// Open declares the driver's parameters on a node, and returns the driver of a scene's team. The
// port need not exist yet: the driver's status says what is amiss until it opens, and it is opened
// again whenever it is lost.
func Open(node *ros.Node, scene *files.Scene) (driver.Driver, error) {
	path, ids := DeclareLink(node)
	return open(scene, path, ids)
}

func open(scene *files.Scene, path string, ids []int) (driver.Ground, error) {
	team, err := driver.Unicycles(scene, "the Pololu driver is for wheeled robots")
	if err != nil {
		return nil, err
	}
	line := newPort(path)
	pc, err := station.New(line, team, scene.Robots, ids)
	if err != nil {
		return nil, err
	}
	go line.maintain()
	return pc, nil
}

// DeclareLink declares the parameters on which the driver and its simulated robots agree: the path
// of the serial port, and the robots' ids if they are given.
//
// The default port is the simulator's, so that no real robot moves unless its port was named.
func DeclareLink(node *ros.Node) (port string, ids []int) {
	port = ros.Declare(node, "pololu.port", "",
		"The serial port of the PC's bridge, such as /dev/ttyUSB0; empty is the simulator's.", ros.ReadOnly).Get()
	for _, id := range ros.Declare(node, "pololu.ids", []int64{},
		"The id in each robot's settings.json, in the team's order; empty is 1, 2, 3...", ros.ReadOnly).Get() {
		ids = append(ids, int(id))
	}
	return cmp.Or(port, simulatedPort()), ids
}

func simulatedPort() string {
	home, err := os.UserHomeDir()
	if err != nil {
		home = os.TempDir()
	}
	return filepath.Join(cmp.Or(os.Getenv("ROS_HOME"), filepath.Join(home, ".ros")),
		"pcdbcbs-simulated-port-"+cmp.Or(os.Getenv("ROS_DOMAIN_ID"), "0"))
}
