package tf

import (
	"errors"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros/msgs"
)

func join(tree *Tree, parent, child string, at r3.Vec, yaw float64, static bool) {
	pose := msgs.NewPose(at, quat.Number(r3.NewRotation(yaw, r3.Vec{Z: 1})))
	tree.add(&msgs.TFMessage{Transforms: []msgs.TransformStamped{
		{Header: msgs.Header{FrameID: parent}, ChildFrameID: child, Transform: pose.Transform()},
	}}, static)
}

func TestLookup(t *testing.T) {
	now := time.Unix(100, 0)
	tree := &Tree{now: func() time.Time { return now }, links: map[string]link{}}
	join(tree, "map", "world", r3.Vec{X: 1}, math.Pi/2, true)
	join(tree, "/map", "cart", r3.Vec{Y: 2}, math.Pi, false)
	join(tree, "cart", "camera", r3.Vec{X: 1, Z: 3}, 0, true)
	join(tree, "map", "cart", r3.Vec{X: math.NaN()}, 0, false) // ignored
	join(tree, "mocap", "table", r3.Vec{Z: 1}, 0, true)
	join(tree, "hen", "egg", r3.Vec{}, 0, true)
	join(tree, "egg", "hen", r3.Vec{}, 0, true)
	world := World{tree, "world", []string{"mocap"}}

	for frame, want := range map[string]r3.Vec{
		"": {X: 1}, "world": {X: 1}, "map": {}, "camera": {X: 2, Y: 3, Z: 3}, "mocap": {X: 1}, "table": {X: 1, Z: 1},
	} {
		transform, err := world.From(frame)
		if got := transform.Apply(r3.Vec{X: 1}); err != nil || r3.Norm(r3.Sub(got, want)) > 1e-12 {
			t.Errorf("(1, 0, 0) in %q is %v, %v; want %v", frame, got, err, want)
		}
	}
	if camera, _ := world.From("camera"); r3.Norm(r3.Sub(r3.Rotation(camera.Rotation).Rotate(r3.Vec{X: 1}), r3.Vec{Y: 1})) > 1e-12 {
		t.Errorf("the camera is turned by %v", camera.Rotation)
	}

	now = now.Add(time.Minute)
	for _, frame := range []string{"camera", "nowhere", "hen"} {
		if _, err := world.From(frame); !errors.Is(err, ErrUnknownFrame) {
			t.Errorf("%s, a minute later: %v", frame, err)
		}
	}
	if _, err := world.From("map"); err != nil {
		t.Errorf("a static transform has expired: %v", err)
	}
}
