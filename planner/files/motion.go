package files

import (
	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/planner/problem"

	"gonum.org/v1/gonum/spatial/r3"
)

// readPlace reads where an obstacle of either layout is, and how it moves. point reads the layout's coordinates.
func readPlace(v yamldoc.Value, o *problem.Obstacle, point func(yamldoc.Value) r3.Vec) {
	path, velocity := v.Get("path"), v.Get("velocity")
	if !path.Given() || v.Get("center").Given() {
		o.Center = point(v.Get("center"))
	}
	switch {
	case path.Given() && velocity.Given():
		velocity.Failf("expected a velocity or a path, not both")
	case velocity.Given():
		if motion := (problem.Motion{Velocity: point(velocity)}); motion.Velocity != (r3.Vec{}) {
			o.Motion = &motion
		}
	case path.Given() && path.Len() == 0:
		path.Expected("a list of stops, each with t and center")
	case path.Given():
		o.Motion = new(problem.Motion)
		for i, item := range path.List(maxStops) {
			item.Only("t", "center")
			stop := problem.Stop{Time: item.Get("t").Number(), Center: point(item.Get("center"))}
			if i > 0 && stop.Time <= o.Motion.Path[i-1].Time {
				item.Get("t").Expected("a time after that of the stop before")
			}
			o.Motion.Path = append(o.Motion.Path, stop)
		}
		o.Center = o.At(0).Center
	}
}
