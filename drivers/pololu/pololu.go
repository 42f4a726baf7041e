// Package pololu is the released name of internal/driver/pololu, which holds the whole driver.
package pololu

import (
	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/pololu"
	"pcdbcbs/internal/ros"
	"pcdbcbs/planner/files"
)

// Open returns the driver of Pololu 3pi+ robots, through the radio bridge.
func Open(node *ros.Node, scene *files.Scene) (driver.Driver, error) { return pololu.Open(node, scene) }
