package mocap

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/planner/problem"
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
	yUp          bool
	scale        float64 // metres in one of the tracker's units
}

// DeclareInput declares the parameters of every node that reads motion capture.
func DeclareInput(n *ros.Node) Input {
	return Input{
		source: ros.Declare(n, "mocap.source", fromPoseArray, "Where poses come from.",
			ros.ReadOnly, ros.OneOf(fromPoseArray, fromTF, fromTopics)).Get(),
		framePattern: ros.Declare(n, "mocap.tf_frame", bodyPlaceholder, "A body's frame, for the source tf.", ros.ReadOnly).Get(),
		topicPattern: ros.Declare(n, "mocap.pose_topic", bodyPlaceholder+"/pose", "A body's topic, for the source pose_stamped.", ros.ReadOnly).Get(),
		yUp:          ros.Declare(n, "mocap.y_up", false, "The tracker has y up, in its frame and in its bodies.", ros.ReadOnly).Get(),
		scale: ros.Declare(n, "mocap.scale", 1.0, "Metres in one of the tracker's units; 0.001 for millimetres.",
			ros.ReadOnly, ros.Between(1e-6, 1e3)).Get(),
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
	l := listener{in, n, tf.World{Tree: tree, Frame: frame, Aliases: in.aliases}, new(Tracker), time.Now()}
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

// Sample is a pose as it has arrived.
func Sample(pose msgs.Pose, at time.Duration) sighting.Sample {
	t, oriented := tf.FromPose(pose)
	return sighting.Sample{Pose: problem.Pose{Position: t.Translation, Orientation: t.Rotation}, Oriented: oriented, At: at}
}

// sample puts a pose in metres, with z up.
func (in Input) sample(pose msgs.Pose, at time.Duration) sighting.Sample {
	s := Sample(pose, at)
	p, q := &s.Position, &s.Orientation
	if *p = r3.Scale(in.scale, *p); in.yUp {
		p.Y, p.Z, q.Jmag, q.Kmag = -p.Z, p.Y, -q.Kmag, q.Jmag
	}
	return s
}

type listener struct {
	Input
	node    *ros.Node
	world   tf.World
	tracker *Tracker
	began   time.Time
}

func (l listener) observe(frame string, poses ...msgs.NamedPose) {
	toWorld, err := l.world.From(frame)
	if err != nil {
		l.node.Log.WarnOncef("motion capture is ignored: %v", err)
		return
	}
	// Speeds are judged by the wall's clock: after a stall, poses may be read before /clock is.
	now, at := l.node.Now(), time.Since(l.began)
	sighted := make(map[string]bool, len(poses))
	for _, named := range poses {
		if name, doubt := sighting.ParseName(named.Name); doubt != nil {
			l.tracker.Doubt(name, doubt)
			continue
		}
		done, twice := sighted[named.Name]
		if twice {
			l.node.Log.WarnOncef("motion capture has %s twice in one frame, and the first that can be true is used: give each body its own name", named.Name)
		}
		sighted[named.Name] = done || l.tracker.Observe(named.Name, l.sample(named.Pose, at), toWorld, now)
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
