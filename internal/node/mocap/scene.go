package mocap

import (
	"maps"
	"slices"
	"time"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/mission/react"
	"pcdbcbs/internal/ros"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// ObstacleNames lists the bodies that obstacles are tied to.
func ObstacleNames(scene *files.Scene) []string {
	return slices.Compact(slices.Sorted(maps.Values(scene.Tracked)))
}

// PlaceObstacles returns the scene's obstacles, with each that is tied to one of the bodies centred
// on it and, if the body has an orientation, turned to its heading.
func PlaceObstacles(scene *files.Scene, bodies []Body) []problem.Obstacle {
	obstacles := slices.Clone(scene.Problem.Obstacles)
	for i, name := range scene.Tracked {
		for _, body := range bodies {
			if body.Name != name {
				continue
			}
			obstacles[i].Center = body.Position
			if body.Oriented {
				obstacles[i].Yaw = vec.Heading(body.Orientation)
			}
		}
	}
	return obstacles
}

// Foresee is [PlaceObstacles] with the motion that is predicted for each body from now. It fails as [Tracker.Bodies] does.
func (t *Tracker) Foresee(scene *files.Scene, now time.Time, maxAge time.Duration) ([]problem.Obstacle, error) {
	bodies, err := t.Bodies(ObstacleNames(scene), now, maxAge)
	if err != nil {
		return nil, err
	}
	obstacles := PlaceObstacles(scene, bodies)
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for i, name := range scene.Tracked {
		var seen []react.Sighting
		for _, s := range slices.Backward(t.history(name).samples) {
			seen = append(seen, react.Sighting{Age: now.Sub(s.arrived).Seconds(), Position: s.Position})
		}
		obstacles[i] = react.Predict(obstacles[i], seen)
	}
	return obstacles, nil
}

// DeclareScene declares the parameters on which every node that works in a scene must agree: the
// scene's name or file, the folder of its models, and the frame of its coordinates.
func DeclareScene(n *ros.Node) (scene, models, frame string) {
	return ros.Declare(n, "scene", "window_3robots_exp", "A built-in scene, or the path of a problem file.", ros.ReadOnly).Get(),
		ros.Declare(n, "models", "", "The folder of further dynobench model files.", ros.ReadOnly).Get(),
		ros.Declare(n, "frame", "world", "The frame of the scene's coordinates.", ros.ReadOnly).Get()
}

// LoadScene reads a scene, and logs what looks wrong in it.
func LoadScene(n *ros.Node, name, models string) (*files.Scene, error) {
	scene, err := files.LoadScene(name, models)
	if err == nil {
		for _, warning := range scene.Warnings {
			n.Log.Warnf("%s", warning)
		}
	}
	return scene, err
}
