package planner

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/node/simulator"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/simtest"
)

const pillarScene = "testdata/pillar.yaml"

// spoil gives the tracker a fault before it streams.
func (r *rig) spoil(set func(*sim.Faults)) *rig {
	var frame []sim.Sighting
	for _, named := range r.captured {
		frame = append(frame, sim.Sighting{Seen: true, Position: named.Pose.Position.Vec(), Attitude: named.Pose.Orientation.Number()})
	}
	faults := sim.NewFaults(len(frame))
	set(&faults)
	faults.Distort(frame)
	for i, s := range frame {
		r.captured[i].Pose = msgs.NewPose(s.Position, s.Attitude)
	}
	return r
}

func TestAPillarAtExactlyTheOriginIsNotSeen(t *testing.T) {
	for _, orientation := range []msgs.Quaternion{{}, {W: 1}, {W: math.NaN()}} {
		r := newRig(t, pillarScene, "mocap.patience:=0", "mocap.max_age:=0.3").withPoses()
		r.awaitPoses("the team is at rest")
		r.recapture(func(poses []msgs.NamedPose) []msgs.NamedPose {
			poses[4].Pose = msgs.Pose{Orientation: orientation}
			return poses
		})
		r.awaitPoses("it is at exactly the origin")
		if refusal := r.await(r.send(&msgs.PlanGoal{UseSceneGoal: true}, nil), ros.Aborted, msgs.PlanResultPosesStale); !strings.Contains(refusal.ErrorMsg, "pillar (last seen") {
			t.Errorf("the refusal is %q", refusal.ErrorMsg)
		}
	}
}

func TestOurOwnSourceServesATeamAtTheOrigin(t *testing.T) {
	r := newRig(t, collectScene)
	r.captured = simulator.Capture(r.scene, r.scene.Problem.Team.Place(r.scene.Problem.Start, r3.Vec{}, 0))
	r.withPoses().awaitPoses("the team is at rest")
}

func TestATrackerThatIsSetUpWronglyFailsTheCheck(t *testing.T) {
	for _, scene := range []string{pillarScene, floorScene} {
		for words, mistake := range simtest.Mistakes {
			r := newRig(t, scene).spoil(mistake).withPoses()
			if r.awaitPoses(words); r.trigger("/pcdbcbs/check_poses")().Success {
				t.Errorf("%s passes with %q", scene, words)
			}
		}
	}
}

func TestParametersCorrectYUpAndMillimetres(t *testing.T) {
	r := newRig(t, floorScene, "mocap.y_up:=true", "mocap.scale:=0.001")
	start := r.scene.Problem.Team.Place(r.scene.Problem.Start, r3.Vec{X: -0.5, Y: 0.3}, 0.4)
	r.captured = simulator.Capture(r.scene, start)
	plan := r.spoil(func(f *sim.Faults) { f.YUp, f.Millimetres = true, true }).withPoses().plan(&msgs.PlanGoal{UseSceneGoal: true}).Plan
	if got := plan.States[:plan.StateSize]; !floats.EqualApprox(got, start, 1e-6) {
		t.Errorf("the plan starts at %.3f, want %.3f", got, start)
	}
}

func TestANameTwiceInAFrameGivesOneWarning(t *testing.T) {
	r := newRig(t, floorScene)
	twin := r.captured[0]
	twin.Pose.Orientation = msgs.NewPose(r3.Vec{}, quat.Number(r3.NewRotation(2, r3.Vec{Z: 1}))).Orientation
	r.captured = append(r.captured, twin)
	if heading := r.withPoses().plan(&msgs.PlanGoal{UseSceneGoal: true}).Plan.States[2]; math.Abs(heading) > 1e-6 {
		t.Errorf("robot1 starts with the heading %v", heading)
	}
	r.planner.Console.Await(t, "has robot1 twice")
	if n := r.planner.Console.Count("twice"); n != 1 {
		t.Errorf("%d warnings", n)
	}
}
