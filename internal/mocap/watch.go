package mocap

import (
	"time"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/tf"
)

// Latest returns a body's newest sample as it came, for those who cannot wait for an estimate.
func (t *Tracker) Latest(name string) (body Body, arrived time.Time, seen bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	samples := t.samples[name]
	if len(samples) == 0 {
		return Body{}, time.Time{}, false
	}
	newest := samples[len(samples)-1]
	return Body{Name: name, Pose: newest.pose, Oriented: newest.oriented}, newest.arrived, true
}

// Input is where a node's poses come from, and which frames count as the scene's.
type Input struct {
	Source
	Aliases []string
}

// DeclareInput declares the parameters of every node that reads motion capture.
func DeclareInput(n *ros.Node) Input {
	return Input{
		Source{
			Kind: ros.Declare(n, "mocap.source", FromPoseArray, "Where poses come from.",
				ros.ReadOnly, ros.OneOf(FromPoseArray, FromTF, FromTopics)).Get(),
			FramePattern: ros.Declare(n, "mocap.tf_frame", "{body}", "A body's frame, for the source tf.", ros.ReadOnly).Get(),
			TopicPattern: ros.Declare(n, "mocap.pose_topic", "{body}/pose", "A body's topic, for the source pose_stamped.", ros.ReadOnly).Get(),
		},
		ros.Declare(n, "frame_aliases", []string{"world", "mocap"},
			"Frames that count as the scene's frame unless /tf joins them to it.", ros.ReadOnly).Get(),
	}
}

// Watch follows /tf and the named bodies, in the scene's frame.
func (in Input) Watch(n *ros.Node, frame string, names []string) (tf.World, *Tracker, error) {
	tree, err := tf.Listen(n)
	if err != nil {
		return tf.World{}, nil, err
	}
	world := tf.World{Tree: tree, Frame: frame, Aliases: in.Aliases}
	tracker, err := Listen(n, world, in.Source, names)
	return world, tracker, err
}
