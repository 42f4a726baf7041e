package view

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros/mcap"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/planner/files"
)

// record writes what the executor would of straight drives. Each loads for 0.73 s, and runs 2 cm too far left.
func record(names []string, views ...View) []byte {
	var file bytes.Buffer
	w, now := mcap.NewWriter(&file), time.Unix(1000, 0)
	for _, v := range views {
		w.Write("/pcdbcbs/team_plan", now, &msgs.TeamPlan{
			Dt: v.Plan.Dt, StateSize: 5, ActionSize: 4, States: slices.Concat(v.Plan.States...), Actions: slices.Concat(v.Plan.Actions...),
		})
		for t := -0.73; t < v.Plan.Duration()+5; t += 0.01 {
			var tree msgs.TFMessage
			for i, name := range names {
				x, y := 0.25*min(max(t, 0), v.Plan.Duration()), 0.5*float64(i)
				for frame, at := range map[string]r3.Vec{name: {X: x, Y: y + 0.02, Z: 0.04}, name + "_setpoint": {X: x, Y: y}} {
					pose := msgs.NewPose(at, quat.Number{Real: 1})
					tree.Transforms = append(tree.Transforms, msgs.TransformStamped{ChildFrameID: frame, Transform: pose.Transform()})
				}
			}
			w.Write("/tf", now, &tree)
			now = now.Add(10 * time.Millisecond)
		}
		_ = w.Flush() // a buffer cannot fail
	}
	return file.Bytes() // never closed, as after a crash
}

func TestARecordingIsLaidOverItsPlanInTime(t *testing.T) {
	long, short := driving(80), driving(20)
	file := record(long.Scene.Robots, long, short)
	bare := View{Scene: short.Scene}
	if last := must(bare.WithRecording(file, 0)); last.Plan.Duration() != 2 || last.Run.Name != "recorded (plan 2 of 2)" {
		t.Errorf("the default is %s, of %g s", last.Run.Name, last.Plan.Duration())
	}
	for _, v := range []View{must(bare.WithRecording(file, 1)), must(long.WithRecording(file, 0))} {
		m := must(v.Motion())
		expectRange(t, m, "Tracking error", 2, 2)
		if least := slices.Min(chartNamed(t, m, "Clearance").Lines[1].Values); math.Abs(least-9.5) > 1e-6 || len(m.Faults) > 0 {
			t.Errorf("the run's clearance is %g cm, and the faults are %q", least, m.Faults)
		}
		for k, at := range m.Run.Times {
			if anchor := m.Run.Frames[k][0].at; r3.Norm(r3.Sub(anchor, r3.Vec{X: 0.25 * min(at, 8), Y: 0.27})) > 0.003 || at > 8+aftermath {
				t.Fatalf("at %g s the run is at %v", at, anchor)
			}
		}
	}
}

func TestBadRecordingsGetASentence(t *testing.T) {
	v := driving(20)
	file := record(v.Scene.Robots, v)
	damaged := bytes.Clone(file)
	damaged[len(damaged)/2]++
	for want, try := range map[string]func() (View, error){
		"expected an MCAP file": func() (View, error) { return v.WithRecording([]byte("states: []"), 0) },
		"checksum is wrong":     func() (View, error) { return v.WithRecording(damaged, 0) },
		"no plan was followed":  func() (View, error) { return View{Scene: v.Scene}.WithRecording(file[:len(file)/2], 0) },
		"was not followed":      func() (View, error) { return driving(21).WithRecording(file, 0) },
		"has 1 plan":            func() (View, error) { return v.WithRecording(file, 2) },
		"lacks the poses":       func() (View, error) { return v.WithRecording(record([]string{"left", "other"}, v), 0) },
		"not for this scene": func() (View, error) {
			return View{Scene: must(files.LoadScene("window_2robots", ""))}.WithRecording(file, 0)
		},
	} {
		if _, err := try(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
