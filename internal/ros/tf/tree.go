// Package tf follows the tree of coordinate frames on /tf and /tf_static.
package tf

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
)

// The two topics' qualities of service.
var (
	QoS       = ros.QoS{Reliable: true, Depth: 100}
	StaticQoS = ros.QoS{Reliable: true, Latched: true, Depth: 100}
)

// maxAge is how long a moving transform holds without news.
const maxAge = 2 * time.Second

// ErrUnknownFrame is wrapped by every error of a look-up.
var ErrUnknownFrame = errors.New("unknown frame")

// Tree holds the latest transform of every frame. Unlike tf2 it keeps no history.
type Tree struct {
	now func() time.Time

	mutex     sync.Mutex
	links     map[string]link // by child frame
	observers []func(frame, parent string, pose msgs.Pose)
}

type link struct {
	parent   string
	toParent Transform
	static   bool
	arrived  time.Time
}

// Listen subscribes a new tree to /tf and /tf_static.
func Listen(node *ros.Node) (*Tree, error) {
	tree := &Tree{now: node.Now, links: map[string]link{}}
	_, movingErr := ros.Subscribe(node, "/tf", QoS, func(m *msgs.TFMessage) { tree.add(m, false) })
	_, staticErr := ros.Subscribe(node, "/tf_static", StaticQoS, func(m *msgs.TFMessage) { tree.add(m, true) })
	return tree, errors.Join(movingErr, staticErr)
}

// Observe has observer called with each transform on /tf from now on.
func (t *Tree) Observe(observer func(frame, parent string, pose msgs.Pose)) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.observers = append(t.observers, observer)
}

func (t *Tree) add(message *msgs.TFMessage, static bool) {
	for _, m := range message.Transforms {
		frame, parent, pose := plain(m.ChildFrameID), plain(m.Header.FrameID), m.Transform.Pose()
		toParent, oriented := FromPose(pose)
		t.mutex.Lock()
		if oriented && Finite(toParent.Translation) {
			t.links[frame] = link{parent, toParent, static, t.now()}
		}
		observers := t.observers
		t.mutex.Unlock()
		if !static {
			for _, observe := range observers {
				observe(frame, parent, pose)
			}
		}
	}
}

// plain drops the leading slash that ROS 1 put on frames.
func plain(frame string) string { return strings.TrimPrefix(frame, "/") }

// Lookup returns the transform from coordinates in source to coordinates in target.
func (t *Tree) Lookup(target, source string) (Transform, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	above := t.ancestry(plain(target))
	for _, up := range t.ancestry(plain(source)) {
		for _, down := range above {
			if up.frame == down.frame {
				return down.transform.inverse().After(up.transform), nil
			}
		}
	}
	return Transform{}, fmt.Errorf("%w: no transform of the last %v on /tf, and none on /tf_static, joins %q to %q",
		ErrUnknownFrame, maxAge, source, target)
}

type ancestor struct {
	frame     string
	transform Transform // into that frame
}

// ancestry lists a frame and those above it, as far as the links are fresh.
func (t *Tree) ancestry(frame string) []ancestor {
	line, now := []ancestor{{frame, Identity}}, t.now()
	for range len(t.links) { // more steps would be going round a loop
		last := line[len(line)-1]
		l, ok := t.links[last.frame]
		if !ok || (!l.static && now.Sub(l.arrived).Abs() > maxAge) {
			break
		}
		line = append(line, ancestor{l.parent, l.toParent.After(last.transform)})
	}
	return line
}

// World is the frame that a node works in.
type World struct {
	*Tree
	Frame   string
	Aliases []string // frames that count as Frame unless the tree joins them to it
}

// From returns the transform into the world from a frame, where "" is the world itself.
func (w World) From(frame string) (Transform, error) {
	if frame == "" {
		return Identity, nil
	}
	transform, err := w.Lookup(w.Frame, frame)
	if err == nil {
		return transform, nil
	}
	for _, alias := range w.Aliases {
		if transform, err := w.Lookup(alias, frame); err == nil {
			return transform, nil
		}
	}
	return Transform{}, err
}
