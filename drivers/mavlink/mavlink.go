// Package mavlink is the released name of internal/driver/mavlink, which holds the whole driver.
package mavlink

import (
	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/mavlink"
	"pcdbcbs/internal/ros"
	"pcdbcbs/planner/files"
)

// Open returns the driver of PX4 and ArduPilot multirotors.
func Open(node *ros.Node, scene *files.Scene) (driver.Driver, error) {
	return mavlink.Open(node, scene)
}
