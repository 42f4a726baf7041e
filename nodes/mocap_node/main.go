// Mocap_node stands in for a motion-capture system. It reports a team that stays at its scene's
// start, on /poses and /tf, as motion_capture_tracking would.
package main

import (
	"errors"
	"time"

	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/planner/files"
)

// period is also the deadline on offer, without which Crazyswarm2's subscription does not match.
const period = 10 * time.Millisecond

func main() { ros.Main("pcdbcbs_mocap", start) }

func start(node *ros.Node) error {
	name, models, frame := mocap.DeclareScene(node)
	if err := node.CheckParameters(); err != nil {
		return err
	}
	scene, err := files.LoadScene(name, models)
	if err != nil {
		return err
	}
	poses, err := ros.NewPublisher[msgs.NamedPoseArray](node, "poses", ros.QoS{Depth: 1, Deadline: period})
	if err != nil {
		return err
	}
	frames, err := ros.NewPublisher[msgs.TFMessage](node, "/tf", tf.QoS)
	if err != nil {
		return err
	}

	bodies := mocap.Capture(scene, scene.Problem.Start)
	node.Every(period, func() {
		header := msgs.Header{Stamp: msgs.NewTime(node.Now()), FrameID: frame}
		var tree msgs.TFMessage
		for _, body := range bodies {
			tree.Transforms = append(tree.Transforms, msgs.TransformStamped{Header: header, ChildFrameID: body.Name, Transform: body.Pose.Transform()})
		}
		if err := errors.Join(poses.Publish(&msgs.NamedPoseArray{Header: header, Poses: bodies}), frames.Publish(&tree)); err != nil {
			node.Log.WarnOncef("%v", err)
		}
	})
	node.Log.Infof("holding the team at the start of the scene %s", scene.Problem.Name)
	return nil
}
