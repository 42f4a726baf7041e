package simulator

import (
	"errors"
	"maps"
	"slices"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/files"
)

// tracker publishes as motion_capture_tracking does.
type tracker struct {
	node   *ros.Node
	frame  string
	poses  *ros.Publisher[msgs.NamedPoseArray]
	frames *ros.Publisher[msgs.TFMessage]
}

func newTracker(node *ros.Node, frame string) (t tracker, err error) {
	t = tracker{node: node, frame: frame}
	if t.poses, err = ros.NewPublisher[msgs.NamedPoseArray](node, "poses", ros.QoS{Depth: 1, Deadline: period}); err == nil {
		t.frames, err = ros.NewPublisher[msgs.TFMessage](node, "/tf", tf.QoS)
	}
	return t, err
}

// publish sends poses on their own topic, and frames on /tf.
func (t tracker) publish(poses, frames []msgs.NamedPose) error {
	header := msgs.Header{Stamp: msgs.NewTime(t.node.Now()), FrameID: t.frame}
	var tree msgs.TFMessage
	for _, body := range frames {
		tree.Transforms = append(tree.Transforms, msgs.TransformStamped{Header: header, ChildFrameID: body.Name, Transform: body.Pose.Transform()})
	}
	return errors.Join(t.poses.Publish(&msgs.NamedPoseArray{Header: header, Poses: poses}), t.frames.Publish(&tree))
}

// StartStill makes node a tracker alone, of a team that stays at its scene's start.
func StartStill(node *ros.Node) error {
	name, models, frame := mocap.DeclareScene(node)
	if err := node.CheckParameters(); err != nil {
		return err
	}
	scene, err := files.LoadScene(name, models)
	if err != nil {
		return err
	}
	t, err := newTracker(node, frame)
	if err != nil {
		return err
	}
	bodies := Capture(scene, scene.Problem.Start)
	node.Every(period, func() {
		if err := t.publish(bodies, bodies); err != nil {
			node.Log.WarnOncef("%v", err)
		}
	})
	node.Log.Infof("holding the team at the start of the scene %s", scene.Problem.Name)
	return nil
}

// Capture returns what perfect motion capture reports of the scene with its team in a state.
func Capture(scene *files.Scene, state []float64) []msgs.NamedPose {
	var captured []msgs.NamedPose
	names := kind.Names(scene)
	for i, pose := range scene.Problem.Team.Bodies(state) {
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
