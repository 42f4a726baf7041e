package executor

import (
	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/crazyswarm"
	"pcdbcbs/internal/driver/mavlink"
	"pcdbcbs/internal/driver/pololu"
	"pcdbcbs/internal/ros"
	"pcdbcbs/planner/files"
)

// drivers has every driver by its name. Each declares its own parameters, under that name.
var drivers = map[string]func(*ros.Node, *files.Scene) (driver.Driver, error){
	"crazyswarm": crazyswarm.Open,
	"mavlink":    mavlink.Open,
	"pololu":     pololu.Open,
}
