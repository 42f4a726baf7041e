package planner

import (
	"time"

	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
)

const maxTimeLimit = 3600.0 // s

// settings are the node's parameters. All but the input are read again for each goal.
type settings struct {
	input    mocap.Input
	hardware hardwareSettings

	timeLimit, improveFor, viaRadius          ros.Parameter[float64]
	seed, threads                             ros.Parameter[int64]
	maxAge, patience, linkTolerance, maxSpeed ros.Parameter[float64]
}

func declareSettings(n *ros.Node, scene *files.Scene) (settings, error) {
	forHardware, err := declareHardware(n, scene)
	return settings{
		input: mocap.DeclareInput(n), hardware: forHardware,

		timeLimit: ros.Declare(n, "time_limit", planner.DefaultTimeLimit.Seconds(),
			"The longest that a goal is planned, in seconds.", ros.Between(0.001, maxTimeLimit)),
		improveFor: ros.Declare(n, "improve_for", 2.0,
			"Seconds spent on better plans after the first.", ros.Between(0, maxTimeLimit)),
		viaRadius: ros.Declare(n, "via_radius", 0.1,
			"How near the team passes a via point, in metres.", ros.Between(0.001, 100.0)),
		seed:    ros.Declare(n, "seed", int64(1), "Seeds the planner's random choices."),
		threads: ros.Declare(n, "threads", int64(0), "Planning threads; 0 is one for each core.", ros.Between[int64](0, 64)),

		maxAge: ros.Declare(n, "mocap.max_age", 0.5,
			"Seconds after which a body's pose is stale.", ros.Between(0.001, maxTimeLimit)),
		patience: ros.Declare(n, "mocap.patience", 2.0,
			"Seconds that a goal waits for usable poses.", ros.Between(0, maxTimeLimit)),
		linkTolerance: ros.Declare(n, "mocap.link_tolerance", 0.03,
			"How far a measured cable or rod may be from its length, in metres.", ros.Between(0, 1.0)),
		maxSpeed: ros.Declare(n, "mocap.max_speed", 0.15,
			"The speed below which a body is at rest, in m/s.", ros.Between(0, 10.0)),
	}, err
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }
