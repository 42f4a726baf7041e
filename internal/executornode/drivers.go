package executornode

import (
	"pcdbcbs/drivers/crazyswarm"
	"pcdbcbs/drivers/mavlink"
	"pcdbcbs/drivers/pololu"
	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/ros"
	"pcdbcbs/planner/files"
)

type openers map[string]func(*ros.Node, *files.Scene) (driver.Driver, error)

// drivers has every driver by its name. Each declares its own parameters, under that name.
var drivers = openers{
	"crazyswarm": crazyswarm.Open,
	"mavlink":    mavlink.Open,
	"pololu":     pololu.Open,
}

// heirs has those that a guardian can take over. Wheeled robots stop by themselves.
var heirs = openers{
	"crazyswarm": crazyswarm.OpenHeir,
	"mavlink":    mavlink.OpenHeir,
}
