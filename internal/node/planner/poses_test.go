package planner

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/node/simulator"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/planner/problem"
)

func (r *rig) awaitPoses(words string) {
	r.Helper()
	check := r.trigger("/pcdbcbs/check_poses")
	rostest.Eventually(r, "the poses to be reported with "+words, func() bool { return strings.Contains(check().Message, words) })
}

func TestPlansFromNoisySingleMarkersInVersion2(t *testing.T) {
	r := newRig(t, collectScene)
	random, nan := rand.New(rand.NewPCG(1, 1)), math.NaN()
	stream(r, "/poses", ros.Reliable, func(poses []msgs.NamedPose) *msgs.NamedPoseArrayV2 {
		poses[0].Pose.Position.Z += 0.004 // a marker above the cable's knot
		message := &msgs.NamedPoseArrayV2{Header: msgs.Header{FrameID: "mocap"}, Latencies: []msgs.LatencyInfo{{Source: "camera"}}}
		for _, named := range poses {
			named.Pose.Position.X += 0.001 * random.NormFloat64()
			named.Pose.Orientation = msgs.Quaternion{X: nan, Y: nan, Z: nan, W: nan}
			if random.IntN(5) > 0 {
				message.Poses = append(message.Poses, named)
			}
		}
		return message
	})
	result := r.plan(&msgs.PlanGoal{UseSceneGoal: true})
	if start := result.Path.Poses[0].Pose.Position; !near(start, r3.Vec{X: -0.4, Z: 0.5}, 0.005) {
		t.Errorf("the plan starts at %v", start)
	}
	r.verify(result.Plan, func(p *problem.Problem) { p.Start = result.Plan.States[:result.Plan.StateSize] })
	r.planner.Console.Await(t, "Crazyswarm2 does not")
}

func TestPosesFromTF(t *testing.T) {
	r := newRig(t, floorScene, "mocap.source:=tf", `mocap.tf_frame:="{body}_mocap"`)
	stream(r, "/tf", tf.QoS, func(poses []msgs.NamedPose) *msgs.TFMessage {
		cameras := poseAt("world", r3.Vec{Y: 1}, 0)
		tree := []msgs.TransformStamped{{Header: cameras.Header, ChildFrameID: "mocap", Transform: cameras.Pose.Transform()}}
		for _, named := range poses {
			tree = append(tree, msgs.TransformStamped{Header: msgs.Header{FrameID: "mocap"}, ChildFrameID: named.Name + "_mocap", Transform: named.Pose.Transform()})
		}
		return &msgs.TFMessage{Transforms: tree}
	})
	r.awaitPoses("the team is at rest at (-0.50, 1.00, 0.00)")
}

func TestPosesFromOneTopicPerBody(t *testing.T) {
	r := newRig(t, floorScene, "mocap.source:=pose_stamped", "mocap.pose_topic:=/vrpn/{body}/pose")
	for i, named := range r.captured {
		stream(r, "/vrpn/"+named.Name+"/pose", ros.SensorData, func(poses []msgs.NamedPose) *msgs.PoseStamped {
			return &msgs.PoseStamped{Pose: poses[i].Pose}
		})
	}
	r.awaitPoses("seen robot1, robot2, pillar; the team is at rest at (-0.50, ")
}

func TestObstacleFollowsItsBody(t *testing.T) {
	r := newRig(t, floorScene)
	r.captured[2].Pose.Position = msgs.Point{X: 0.5}
	r.withPoses().await(r.send(&msgs.PlanGoal{UseSceneGoal: true}, nil), ros.Aborted, msgs.PlanResultGoalInCollision)
}

func TestUnusablePosesAreRefused(t *testing.T) {
	r := newRig(t, floorScene, "mocap.patience:=0", "mocap.max_age:=0.3")
	expect := func(code uint16, words string) {
		t.Helper()
		rostest.Eventually(t, "a refusal with "+words, func() bool {
			// The goal is out of reach, so that nothing is planned while the poses are still good.
			result, _, err := r.send(&msgs.PlanGoal{Goal: poseAt("", r3.Vec{X: 9}, 0)}, nil).Result(rostest.Context(t))
			return err == nil && result.ErrorCode == code && strings.Contains(result.ErrorMsg, words)
		})
	}
	expect(msgs.PlanResultPosesMissing, "expected robot1, robot2, pillar; seen none")

	r.captured[1].Pose.Position.Y -= 0.2
	r.withPoses()
	expect(msgs.PlanResultPosesInconsistent, "robot1 and robot2 are 0.700 m apart")

	r.user.Every(drawingPeriod, func() {
		r.recapture(func(poses []msgs.NamedPose) []msgs.NamedPose { poses[0].Pose.Position.X += 0.1; return poses })
	})
	expect(msgs.PlanResultTeamMoving, "robot1")

	r.recapture(func(poses []msgs.NamedPose) []msgs.NamedPose { return poses[:2] })
	expect(msgs.PlanResultPosesStale, "seen robot1, robot2; missing pillar (last seen")
}

func TestATeamJustOutsideTheWorkspaceStartsOnItsEdge(t *testing.T) {
	r := newRig(t, floorScene)
	p := r.scene.Problem
	edge := p.Workspace.Min.X
	r.captured = simulator.Capture(r.scene, p.Team.Place(p.Start, r3.Vec{X: edge - 0.01}, 0))
	result := r.withPoses().plan(&msgs.PlanGoal{Goal: poseAt("", r3.Vec{X: edge + 0.5}, 0)})
	if start := result.Path.Poses[0].Pose.Position; !near(start, r3.Vec{X: edge}, 0.001) {
		t.Errorf("the plan starts at %v", start)
	}

	r.recapture(func([]msgs.NamedPose) []msgs.NamedPose {
		return simulator.Capture(r.scene, p.Team.Place(p.Start, r3.Vec{X: edge - 0.1}, 0))
	})
	r.awaitPoses("at rest at (-2.10, ")
	r.await(r.send(&msgs.PlanGoal{UseSceneGoal: true}, nil), ros.Aborted, msgs.PlanResultStartOutsideWorkspace)
}

func TestAGoalWaitsForTheExecutorsMotionToEnd(t *testing.T) {
	r := newRig(t, floorScene).withPoses()
	states := rostest.Must(ros.NewPublisher[msgs.String](r.user.Node, "/pcdbcbs/state", ros.Latched))
	if err := states.Publish(&msgs.String{Data: "following"}); err != nil {
		t.Fatal(err)
	}
	var goal *ros.GoalHandle[msgs.PlanResult]
	rostest.Eventually(t, "a goal that waits", func() bool {
		goal = r.send(&msgs.PlanGoal{UseSceneGoal: true}, nil)
		time.Sleep(700 * time.Millisecond)
		return r.planner.Console.Count("the executor is moving the team") > 0
	})

	r.recapture(func(poses []msgs.NamedPose) []msgs.NamedPose {
		poses[0].Pose.Position.X, poses[1].Pose.Position.X = -0.6, -0.6
		return poses
	})
	r.awaitPoses("at rest at (-0.60, ")
	if err := states.Publish(&msgs.String{Data: "idle"}); err != nil {
		t.Fatal(err)
	}
	if start := r.await(goal, ros.Succeeded, msgs.PlanResultNone).Path.Poses[0].Pose.Position; !near(start, r3.Vec{X: -0.6}, 0.005) {
		t.Errorf("the plan starts at %v, not where the motion ended", start)
	}
}
