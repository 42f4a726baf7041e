package mocap

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"pcdbcbs/internal/msgs"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/tf"
)

// The places that poses can come from.
const (
	fromPoseArray = "poses"        // one NamedPoseArray topic, of either version
	fromTF        = "tf"           // one frame per body
	fromTopics    = "pose_stamped" // one PoseStamped topic per body
)

// bodyPlaceholder stands for a body's name in the patterns of an [Input].
const bodyPlaceholder = "{body}"

// Input is where a node's poses come from, and which frames count as the scene's.
type Input struct {
	source       string
	framePattern string // for fromTF, such as {body}_mocap
	topicPattern string // for fromTopics, such as /vrpn_mocap/{body}/pose
	aliases      []string
}

// DeclareInput declares the parameters of every node that reads motion capture.
func DeclareInput(n *ros.Node) Input {
	return Input{
		source: ros.Declare(n, "mocap.source", fromPoseArray, "Where poses come from.",
			ros.ReadOnly, ros.OneOf(fromPoseArray, fromTF, fromTopics)).Get(),
		framePattern: ros.Declare(n, "mocap.tf_frame", bodyPlaceholder, "A body's frame, for the source tf.", ros.ReadOnly).Get(),
		topicPattern: ros.Declare(n, "mocap.pose_topic", bodyPlaceholder+"/pose", "A body's topic, for the source pose_stamped.", ros.ReadOnly).Get(),
		aliases: ros.Declare(n, "frame_aliases", []string{"world", "mocap"},
			"Frames that count as the scene's frame unless /tf joins them to it.", ros.ReadOnly).Get(),
	}
}

// Watch follows /tf, and feeds a new tracker with the poses of at least the named bodies, in the
// given frame. Pose topics are read best effort and without a deadline, which matches every publisher.
func (in Input) Watch(n *ros.Node, frame string, names []string) (tf.World, *Tracker, error) {
	tree, err := tf.Listen(n)
	if err != nil {
		return tf.World{}, nil, err
	}
	l := listener{n, tf.World{Tree: tree, Frame: frame, Aliases: in.aliases}, new(Tracker)}
	switch in.source {
	case fromTF:
		err = l.toFrames(in.framePattern, names)
	case fromTopics:
		err = l.toTopics(in.topicPattern, names)
	default:
		err = l.toPoseArray()
	}
	return l.world, l.tracker, err
}

type listener struct {
	node    *ros.Node
	world   tf.World
	tracker *Tracker
}

func (l listener) observe(frame string, poses ...msgs.NamedPose) {
	toWorld, err := l.world.From(frame)
	if err != nil {
		l.node.Log.WarnOncef("motion capture is ignored: %v", err)
		return
	}
	now := l.node.Now()
	for _, named := range poses {
		pose, oriented := tf.FromPose(named.Pose)
		placed := toWorld.After(pose)
		if !oriented {
			placed.Rotation = pose.Rotation // level in the world, however the source's frame lies
		}
		l.tracker.Observe(named.Name, placed, oriented, now)
	}
}

func (l listener) toPoseArray() error {
	_, err := ros.SubscribeAny(l.node, "poses", ros.SensorData,
		ros.Handle(func(m *msgs.NamedPoseArray) { l.observe(m.Header.FrameID, m.Poses...) }),
		ros.Handle(func(m *msgs.NamedPoseArrayV2) {
			l.node.Log.WarnOncef("motion capture sends NamedPoseArrayV2; this node reads it, but Crazyswarm2 does not")
			l.observe(m.Header.FrameID, m.Poses...)
		}))
	return err
}

func (l listener) toFrames(pattern string, names []string) error {
	frames, err := expand(pattern, names)
	l.world.Observe(func(frame, parent string, pose msgs.Pose) {
		if i := slices.Index(frames, frame); i >= 0 {
			l.observe(parent, msgs.NamedPose{Name: names[i], Pose: pose})
		}
	})
	return err
}

func (l listener) toTopics(pattern string, names []string) error {
	topics, err := expand(pattern, names)
	for i, topic := range topics {
		_, failed := ros.Subscribe(l.node, topic, ros.SensorData, func(m *msgs.PoseStamped) {
			l.observe(m.Header.FrameID, msgs.NamedPose{Name: names[i], Pose: m.Pose})
		})
		err = errors.Join(err, failed)
	}
	return err
}

func expand(pattern string, names []string) ([]string, error) {
	if !strings.Contains(pattern, bodyPlaceholder) {
		return nil, fmt.Errorf("the pattern %q needs %s where a body's name goes", pattern, bodyPlaceholder)
	}
	expanded := make([]string, len(names))
	for i, name := range names {
		expanded[i] = strings.ReplaceAll(pattern, bodyPlaceholder, name)
	}
	return expanded, nil
}
