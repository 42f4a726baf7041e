// Package pololu drives a chain of Pololu 3pi+ robots through the radio bridge on a serial port.
// docs/pololu.md describes the set-up, and firmware-bridge/PROTOCOL.md the bytes.
package pololu

import (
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
