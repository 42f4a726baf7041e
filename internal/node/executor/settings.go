package executor

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner/problem"
)

type settings struct {
	mission.Settings
	driver          string
	recordings      string        // the folder; empty records nothing
	maxSilence      time.Duration // zero starts no guardian
	autoTakeOff     bool
	react           bool
	requireReserves bool
	autoExecute     ros.Parameter[bool]
}

func declareSettings(n *ros.Node, team problem.Team) settings {
	number := func(name string, fallback, least, most float64, description string) float64 {
		return ros.Declare(n, name, fallback, description, ros.ReadOnly, ros.Between(least, most)).Get()
	}
	seconds := func(name string, fallback time.Duration, least, most float64, description string) time.Duration {
		return time.Duration(number(name, fallback.Seconds(), least, most, description) * float64(time.Second))
	}
	usual := mission.DefaultSettings(team)
	return settings{
		Settings: mission.Settings{
			MaxPoseAge: seconds("max_pose_age", usual.MaxPoseAge, 0.02, 5, "Seconds after which a body counts as lost."),
			MaxHover:   seconds("max_hover", usual.MaxHover, 0, 1e6, "Seconds that the team hovers without a plan before it lands; 0 is for ever."),
			MaxError:   number("max_error", usual.MaxError, 0.001, 100, "How far a body may be from its setpoint, in metres."),
			StartTolerance: number("start_tolerance", usual.StartTolerance, 0.001, 100,
				"How far a body may be from its place at the start of a plan, in metres."),
			Deceleration: number("deceleration", usual.Deceleration, 0.1, 10, "The mean deceleration of multirotors in a stop, in m/s²."),
		},
		driver: cmp.Or(ros.Declare(n, "driver", "", "The kind of robots; empty suits the scene's team.",
			ros.ReadOnly, ros.OneOf(append(slices.Sorted(maps.Keys(drivers)), "")...)).Get(), kinds.Of(team).Driver()),
		maxSilence: seconds("max_silence", mission.MaxSilence, 0, 5,
			"Seconds without a tick after which the guardian kills the executor and lands the team; 0 starts no guardian."),
		recordings:      ros.Declare(n, "recordings", defaultRecordings(), "The folder for an MCAP file of each run; empty records nothing.", ros.ReadOnly).Get(),
		autoTakeOff:     ros.Declare(n, "auto_takeoff", false, "Take off once, as soon as the pre-flight checks pass.", ros.ReadOnly).Get(),
		react:           ros.Declare(n, "react", false, "Follow obstacles all the time, and take new plans on the move.", ros.ReadOnly).Get(),
		requireReserves: ros.Declare(n, "require_reserves", true, "Refuse plans that break the scene's limits for hardware.", ros.ReadOnly).Get(),
		autoExecute:     ros.Declare(n, "auto_execute", false, "Follow each new plan without waiting for execute."),
	}
}

// defaultRecordings is beside ROS 2's own logs.
func defaultRecordings() string {
	home, err := os.UserHomeDir()
	if err != nil {
		home = os.TempDir()
	}
	return filepath.Join(cmp.Or(os.Getenv("ROS_HOME"), filepath.Join(home, ".ros")), "pcdbcbs")
}
