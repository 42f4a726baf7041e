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
	FromPoseArray = "poses"        // one NamedPoseArray topic, of either version
	FromTF        = "tf"           // one frame per body
	FromTopics    = "pose_stamped" // one PoseStamped topic per body
)

// bodyPlaceholder stands for a body's name in the patterns of a [Source].
const bodyPlaceholder = "{body}"

// Source says where poses come from.
type Source struct {
	Kind         string
	FramePattern string // for FromTF, such as {body}_mocap
	TopicPattern string // for FromTopics, such as /vrpn_mocap/{body}/pose
}

// Listen feeds a new tracker with the poses of at least the named bodies. It subscribes best effort
// and without a deadline, which matches every publisher.
func Listen(node *ros.Node, world tf.World, source Source, names []string) (*Tracker, error) {
	l := listener{node, world, new(Tracker)}
	switch source.Kind {
	case FromPoseArray:
		return l.tracker, l.toPoseArray()
	case FromTF:
		return l.tracker, l.toFrames(source.FramePattern, names)
	case FromTopics:
		return l.tracker, l.toTopics(source.TopicPattern, names)
	default:
		return nil, fmt.Errorf("%q is no source of poses", source.Kind)
	}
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
