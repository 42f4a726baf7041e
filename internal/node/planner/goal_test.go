package planner

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/planner/problem"
)

func TestGoalPoseKeepsTheHeightAndIsPublishedLatched(t *testing.T) {
	r := newRig(t, collectScene).withPoses()
	rostest.Send(t, rostest.Must(ros.NewPublisher[msgs.PoseStamped](r.user.Node, "/goal_pose", ros.Reliable)), new(poseAt("world", r3.Vec{X: 0.3, Y: 0.2}, 0)))
	r.planner.Console.Await(t, "published a plan")

	path := rostest.Listen[msgs.Path](t, r.user, "/pcdbcbs/path", ros.Latched).Next()
	if path.Header.FrameID != "world" || !near(end(path), r3.Vec{X: 0.3, Y: 0.2, Z: 0.5}, 0.02) {
		t.Errorf("the path ends at %v in %q", end(path), path.Header.FrameID)
	}
	if !slices.ContainsFunc(path.Poses, func(p msgs.PoseStamped) bool { return near(p.Pose.Position, r3.Vec{Y: 0.3, Z: 0.5}, 0.101) }) {
		t.Error("the path misses the scene's via point")
	}
	trajectory := rostest.Listen[msgs.MultiDOFJointTrajectory](t, r.user, "/pcdbcbs/trajectory", ros.Latched).Next()
	r.verify(*rostest.Listen[msgs.TeamPlan](t, r.user, "/pcdbcbs/team_plan", ros.Latched).Next(), func(p *problem.Problem) {
		p.Goal = p.Team.Place(p.Goal, r3.Vec{X: 0.3, Y: 0.2, Z: 0.5}, 0)
	})
	if !slices.Equal(trajectory.JointNames, []string{"cf1", "cf2", "payload"}) || len(trajectory.Points) != len(path.Poses) {
		t.Errorf("the trajectory has the joints %v and %d points", trajectory.JointNames, len(trajectory.Points))
	}
}

func TestGoalInAnotherFrame(t *testing.T) {
	r := newRig(t, floorScene).withPoses()
	table := poseAt("world", r3.Vec{X: 0.5, Y: -0.5}, math.Pi/2)
	rostest.Send(t, rostest.Must(ros.NewPublisher[msgs.TFMessage](r.user.Node, "/tf_static", tf.StaticQoS)), &msgs.TFMessage{
		Transforms: []msgs.TransformStamped{{Header: table.Header, ChildFrameID: "table", Transform: table.Pose.Transform()}},
	})
	var result *msgs.PlanResult
	rostest.Eventually(t, "the frame to be known", func() bool {
		result, _, _ = r.send(&msgs.PlanGoal{Goal: poseAt("table", r3.Vec{X: 0.7}, -1.2)}, nil).Result(rostest.Context(t))
		return result.ErrorCode != msgs.PlanResultUnknownFrame
	})
	r.verify(result.Plan, func(p *problem.Problem) { p.Goal = p.Team.Place(p.Goal, r3.Vec{X: 0.5, Y: 0.2}, math.Pi/2-1.2) })
}

func TestViaPointsFromTheActionAndFromClicks(t *testing.T) {
	r := newRig(t, floorScene).withPoses()
	first, second := r3.Vec{X: -0.1, Y: 0.3}, r3.Vec{X: 0.2, Y: -0.2}
	passing := func(radius float64) func(*problem.Problem) {
		return func(p *problem.Problem) {
			p.Via = []problem.Via{{Position: first, Radius: radius}, {Position: second, Radius: radius}}
		}
	}
	via := []msgs.PointStamped{{Point: msgs.Point(first)}, {Point: msgs.Point(second)}}
	r.verify(r.plan(&msgs.PlanGoal{UseSceneGoal: true, Via: via, ViaRadius: 0.05}).Plan, passing(0.05))

	clicks := rostest.Must(ros.NewPublisher[msgs.PointStamped](r.user.Node, "/clicked_point", ros.Reliable))
	clearPoints := r.trigger("/pcdbcbs/clear_via_points")
	rostest.Send(t, clicks, &msgs.PointStamped{Point: msgs.Point{X: 99}})
	r.planner.Console.Await(t, "via point 1 of the next goal")
	if reply := clearPoints(); reply.Message != "via points removed: 1" {
		t.Errorf("clearing gave %+v", reply)
	}
	rostest.Send(t, clicks, &via[0])
	rostest.Send(t, clicks, &via[1])
	r.planner.Console.Await(t, "via point 2 of the next goal")
	r.verify(r.plan(&msgs.PlanGoal{UseSceneGoal: true}).Plan, passing(0.1))
	if reply := clearPoints(); reply.Message != "via points removed: 0" {
		t.Errorf("the goal left its clicked points behind: %+v", reply)
	}
}

func TestAClickNearTheGridTakesTheGoalsHeight(t *testing.T) {
	r := newRig(t, collectScene).withPoses()
	click := &msgs.PointStamped{Point: msgs.Point{Y: -0.2, Z: -0.004}}
	rostest.Send(t, rostest.Must(ros.NewPublisher[msgs.PointStamped](r.user.Node, "/clicked_point", ros.Reliable)), click)
	r.planner.Console.Await(t, "via point 1 of the next goal")
	r.verify(r.plan(&msgs.PlanGoal{UseSceneGoal: true}).Plan, func(p *problem.Problem) {
		p.Via = []problem.Via{{Position: r3.Vec{Y: -0.2, Z: 0.5}, Radius: 0.1}}
	})
}

func TestCancelKeepsTheBestPlanSoFar(t *testing.T) {
	r := newRig(t, floorScene).withPoses()
	feedback := make(chan *msgs.PlanFeedback, 1000)
	goal := r.send(&msgs.PlanGoal{UseSceneGoal: true, TimeLimit: maxTimeLimit}, func(f *msgs.PlanFeedback) { feedback <- f })
	first := rostest.Receive(t, feedback)
	r.verify(first.Plan, asIs)
	if err := goal.Cancel(rostest.Context(t)); err != nil {
		t.Fatal(err)
	}
	result := r.await(goal, ros.Canceled, msgs.PlanResultNone)
	r.verify(result.Plan, asIs)
	if result.Duration > first.Duration {
		t.Errorf("the result takes %v s, and the first feedback %v s", result.Duration, first.Duration)
	}
}

func TestCancelBeforeAnyPlan(t *testing.T) {
	r := newRig(t, floorScene) // no motion capture, so the goal waits
	goal := r.send(&msgs.PlanGoal{UseSceneGoal: true}, nil)
	r.planner.Console.Await(t, "the goal waits for up to 1m20s: bodies are missing")
	if err := goal.Cancel(rostest.Context(t)); err != nil {
		t.Fatal(err)
	}
	r.await(goal, ros.Canceled, msgs.PlanResultCanceled)
}

func TestANewGoalReplacesTheRunningOne(t *testing.T) {
	r := newRig(t, floorScene).withPoses()
	paths := rostest.Listen[msgs.Path](t, r.user, "/pcdbcbs/path", ros.QoS{Reliable: true, Latched: true, Depth: 10})
	planned := make(chan bool, 1000)
	withPlan := r.send(&msgs.PlanGoal{UseSceneGoal: true, TimeLimit: maxTimeLimit}, func(*msgs.PlanFeedback) { planned <- true })
	rostest.Receive(t, planned)
	passing := r.send(&msgs.PlanGoal{UseSceneGoal: true, TimeLimit: maxTimeLimit}, nil)
	r.plan(&msgs.PlanGoal{Goal: poseAt("", r3.Vec{X: 0.1}, 0)})

	r.await(withPlan, ros.Aborted, msgs.PlanResultReplaced)
	r.await(passing, ros.Aborted, msgs.PlanResultReplaced)
	if got := end(paths.Next()); !near(got, r3.Vec{X: 0.1}, 0.03) {
		t.Errorf("the first path to be published ends at %v", got)
	}
}

func TestGivenStartNeedsNoMotionCapture(t *testing.T) {
	r := newRig(t, collectScene)
	start := r.scene.Problem.Team.Place(r.scene.Problem.Start, r3.Vec{X: -0.2, Y: 0.2, Z: 0.5}, 0)
	result := r.plan(&msgs.PlanGoal{UseSceneGoal: true, StartState: start, StopAtFirst: true, TimeLimit: 80})
	r.verify(result.Plan, func(p *problem.Problem) { p.Start = start })
}

func TestFailuresHaveNamesAndSentences(t *testing.T) {
	r := newRig(t, floorScene).withPoses()
	startAt := func(position r3.Vec) []float64 { return r.scene.Problem.Team.Place(r.scene.Problem.Start, position, 0) }
	pillar, far := r3.Vec{X: 1.5, Y: 1.5}, r3.Vec{X: 9}
	for _, c := range []struct {
		goal        msgs.PlanGoal
		code        uint16
		name, words string
	}{
		{msgs.PlanGoal{StartState: []float64{1}}, msgs.PlanResultInvalidRequest, "invalid_request", "has 1 numbers"},
		{msgs.PlanGoal{StartState: startAt(r3.Vec{X: math.NaN()})}, msgs.PlanResultInvalidRequest, "invalid_request", "not finite"},
		{msgs.PlanGoal{TimeLimit: -1}, msgs.PlanResultInvalidRequest, "invalid_request", "time_limit"},
		{msgs.PlanGoal{ViaRadius: math.Inf(1)}, msgs.PlanResultInvalidRequest, "invalid_request", "via_radius"},
		{msgs.PlanGoal{Goal: poseAt("", r3.Vec{Y: math.Inf(1)}, 0)}, msgs.PlanResultInvalidRequest, "invalid_request", "not finite"},
		{msgs.PlanGoal{Goal: poseAt("", r3.Vec{}, math.NaN())}, msgs.PlanResultInvalidRequest, "invalid_request", "no orientation"},
		{msgs.PlanGoal{Goal: poseAt("moon", r3.Vec{}, 0)}, msgs.PlanResultUnknownFrame, "unknown_frame", `"moon"`},
		{msgs.PlanGoal{Goal: poseAt("", far, 0)}, msgs.PlanResultGoalOutsideWorkspace, "goal_outside_workspace", "workspace"},
		{msgs.PlanGoal{Goal: poseAt("", pillar, 0)}, msgs.PlanResultGoalInCollision, "goal_in_collision", "pillar"},
		{msgs.PlanGoal{StartState: startAt(far)}, msgs.PlanResultStartOutsideWorkspace, "start_outside_workspace", "workspace"},
		{msgs.PlanGoal{StartState: startAt(pillar)}, msgs.PlanResultStartInCollision, "start_in_collision", "pillar"},
		{msgs.PlanGoal{Via: []msgs.PointStamped{{Point: msgs.Point(far)}}}, msgs.PlanResultViaUnreachable, "via_unreachable", "via"},
		{msgs.PlanGoal{UseSceneGoal: true, TimeLimit: 1e-12}, msgs.PlanResultTimeLimit, "time_limit", ""},
	} {
		result := r.await(r.send(&c.goal, nil), ros.Aborted, c.code)
		if result.ErrorName != c.name || !strings.Contains(result.ErrorMsg, c.words) || len(result.Path.Poses) != 0 {
			t.Errorf("got %s: %s; want %s and %q", result.ErrorName, result.ErrorMsg, c.name, c.words)
		}
	}
}

func TestMarkers(t *testing.T) {
	r := newRig(t, floorScene).withPoses()
	markers := rostest.Listen[msgs.MarkerArray](t, r.user, "/pcdbcbs/markers", ros.Reliable)
	layer := func(m *msgs.MarkerArray, name string) msgs.Marker {
		if i := slices.IndexFunc(m.Markers, func(marker msgs.Marker) bool { return marker.Ns == name }); i >= 0 {
			return m.Markers[i]
		}
		return msgs.Marker{}
	}

	r.plan(&msgs.PlanGoal{UseSceneGoal: true})
	drawing := markers.Find(func(m *msgs.MarkerArray) bool { return strings.HasPrefix(layer(m, "status").Text, "planned: ") })
	for _, name := range []string{"workspace", "floor", "obstacles", "team", "goal", "paths", "preview"} {
		if marker := layer(drawing, name); marker.Header.FrameID != "world" || marker.Color.A == 0 || marker.Scale.X == 0 {
			t.Errorf("the layer %s shows nothing: %+v", name, marker)
		}
	}
	markers.Find(func(m *msgs.MarkerArray) bool { return layer(m, "preview").Pose != layer(drawing, "preview").Pose })

	r.send(&msgs.PlanGoal{Goal: poseAt("", r3.Vec{X: 1.5, Y: 1.5}, 0)}, nil)
	drawing = markers.Find(func(m *msgs.MarkerArray) bool { return strings.HasPrefix(layer(m, "status").Text, "No plan: ") })
	if !strings.Contains(layer(drawing, "status").Text, "pillar") || layer(drawing, "preview").Ns != "" {
		t.Errorf("after a failure the markers are %+v", drawing)
	}
}
