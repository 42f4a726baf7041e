package driver

import (
	"fmt"

	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Multirotors returns a scene's robots for hardware that flies. If there are none, the error ends with its need.
func Multirotors(scene *files.Scene, need string) (*problem.Multirotors, error) {
	if team, ok := scene.Problem.Team.(*problem.Multirotors); ok {
		return team, nil
	}
	return nil, fmt.Errorf("the scene %s has wheeled robots, and %s", scene.Problem.Name, need)
}

// Unicycles is [Multirotors] for hardware on wheels.
func Unicycles(scene *files.Scene, need string) (*problem.Unicycles, error) {
	if team, ok := scene.Problem.Team.(*problem.Unicycles); ok {
		return team, nil
	}
	return nil, fmt.Errorf("the scene %s has multirotors, but %s", scene.Problem.Name, need)
}
