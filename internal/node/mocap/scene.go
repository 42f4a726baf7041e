package mocap

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// TeamNames lists the team's bodies: the robots, and then the payload if there is one.
func TeamNames(scene *files.Scene) []string {
	if _, flying := scene.Problem.Team.(*problem.Multirotors); flying {
		return append(slices.Clone(scene.Robots), scene.Payload)
	}
	return slices.Clone(scene.Robots)
}

// TeamPoses returns where the bodies of [TeamNames] are in a state. The payload has no rotation.
func TeamPoses(team problem.Team, state []float64) []problem.Pose {
	poses := team.Poses(state)
	if _, flying := team.(*problem.Multirotors); flying {
		poses = append(poses, problem.Pose{Position: team.Anchor(state), Orientation: quat.Number{Real: 1}})
	}
	return poses
}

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
			obstacles[i].Center = body.Pose.Translation
			if body.Oriented {
				obstacles[i].Yaw = body.Pose.Yaw()
			}
		}
	}
	return obstacles
}

// Capture returns what perfect motion capture reports of the scene with its team in a state.
func Capture(scene *files.Scene, state []float64) []msgs.NamedPose {
	var captured []msgs.NamedPose
	names := TeamNames(scene)
	for i, pose := range TeamPoses(scene.Problem.Team, state) {
		captured = append(captured, msgs.NamedPose{Name: names[i], Pose: msgs.NewPose(pose.Position, pose.Orientation)})
	}
	for _, i := range slices.Sorted(maps.Keys(scene.Tracked)) {
		obstacle := scene.Problem.Obstacles[i]
		heading := quat.Number(r3.NewRotation(obstacle.Yaw, r3.Vec{Z: 1}))
		captured = append(captured, msgs.NamedPose{Name: scene.Tracked[i], Pose: msgs.NewPose(obstacle.Center, heading)})
	}
	for i := range captured {
		if position := &captured[i].Pose.Position; *position == (msgs.Point{}) {
			position.Z = 1e-9 // exactly the origin means that a body is hidden
		}
	}
	return captured
}

// DeclareScene declares the parameters on which every node that works in a scene must agree: the
// scene's name or file, the folder of its models, and the frame of its coordinates.
func DeclareScene(n *ros.Node) (scene, models, frame string) {
	return ros.Declare(n, "scene", "window_3robots_exp", "A built-in scene, or the path of a problem file.", ros.ReadOnly).Get(),
		ros.Declare(n, "models", "", "The folder of further dynobench model files.", ros.ReadOnly).Get(),
		ros.Declare(n, "frame", "world", "The frame of the scene's coordinates.", ros.ReadOnly).Get()
}
