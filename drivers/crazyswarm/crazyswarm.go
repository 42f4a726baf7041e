// Package crazyswarm is the released name of internal/driver/crazyswarm, which holds the whole driver.
package crazyswarm

import (
	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/crazyswarm"
	"pcdbcbs/internal/ros"
	"pcdbcbs/planner/files"
)

// Open returns the driver of Crazyflies, through Crazyswarm2.
func Open(node *ros.Node, scene *files.Scene) (driver.Driver, error) {
	return crazyswarm.Open(node, scene)
}
