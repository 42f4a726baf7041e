package planner

import (
	"slices"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/node/simulator"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

const (
	floorScene   = "testdata/floor.yaml"
	collectScene = "testdata/collect.yaml"
)

// rig is a planner node, and a second node that plays its user and its motion capture.
type rig struct {
	*testing.T
	planner, user rostest.Node
	scene         *files.Scene
	client        *ros.ActionClient[msgs.PlanGoal, msgs.PlanFeedback, msgs.PlanResult]

	mutex    sync.Mutex
	captured []msgs.NamedPose
}

// newRig's planner stops at its first plan and is patient, so that no test depends on speed.
// parameters, as name:=value, override that.
func newRig(t *testing.T, scene string, parameters ...string) *rig {
	var args []string
	for _, parameter := range append([]string{"scene:=" + scene, "time_limit:=80", "improve_for:=0", "mocap.patience:=80", "mocap.max_age:=80"}, parameters...) {
		args = append(args, "-p", parameter)
	}
	domain := rostest.NewDomain(t)
	r := &rig{T: t, planner: domain.Node("pcdbcbs_planner", args...), user: domain.Node("user"), scene: rostest.Must(files.LoadScene(scene, ""))}
	r.captured = simulator.Capture(r.scene, r.scene.Problem.Start)
	r.client = rostest.Must(ros.NewActionClient(r.user.Node, "/pcdbcbs/plan", msgs.Plan))
	if err := Start(r.planner.Node); err != nil {
		t.Fatal(err)
	}
	return r
}

// stream publishes motion capture at 100 Hz. message may change the poses that it is given.
func stream[T any, M ros.Message[T]](r *rig, topic string, qos ros.QoS, message func([]msgs.NamedPose) *T) {
	publisher := rostest.Must(ros.NewPublisher[T, M](r.user.Node, topic, qos))
	r.user.Every(10*time.Millisecond, func() {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		if err := publisher.Publish(message(slices.Clone(r.captured))); err != nil {
			r.Error(err)
		}
	})
}

func (r *rig) withPoses() *rig {
	stream(r, "/poses", ros.SensorData, func(poses []msgs.NamedPose) *msgs.NamedPoseArray {
		return &msgs.NamedPoseArray{Header: msgs.Header{FrameID: "world"}, Poses: poses}
	})
	return r
}

// recapture changes what motion capture sees.
func (r *rig) recapture(change func([]msgs.NamedPose) []msgs.NamedPose) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.captured = change(r.captured)
}

func (r *rig) send(goal *msgs.PlanGoal, onFeedback func(*msgs.PlanFeedback)) *ros.GoalHandle[msgs.PlanResult] {
	r.Helper()
	handle, err := r.client.Send(rostest.Context(r), goal, onFeedback)
	if err != nil {
		r.Fatal(err)
	}
	return handle
}

func (r *rig) await(handle *ros.GoalHandle[msgs.PlanResult], outcome ros.Outcome, code uint16) *msgs.PlanResult {
	r.Helper()
	result, got, err := handle.Result(rostest.Context(r))
	if err != nil {
		r.Fatal(err)
	}
	if got != outcome || result.ErrorCode != code {
		r.Fatalf("the goal ended as %d with the code %d (%s); want %d and %d", got, result.ErrorCode, result.ErrorMsg, outcome, code)
	}
	return result
}

func (r *rig) plan(goal *msgs.PlanGoal) *msgs.PlanResult {
	r.Helper()
	return r.await(r.send(goal, nil), ros.Succeeded, msgs.PlanResultNone)
}

// verify has the checker judge a plan against the scene as changed by adjust, for real robots.
func (r *rig) verify(m msgs.TeamPlan, adjust func(*problem.Problem)) {
	r.Helper()
	p := *r.scene.Problem
	adjust(&p)
	forHardware := rostest.Must(reserves.Of(r.scene))
	if report := planner.Check(rostest.Must(forHardware.Problem(&p)), m.Plan()); !report.Valid() {
		r.Errorf("the plan is not valid: %+v", report)
	}
}

func asIs(*problem.Problem) {}

func (r *rig) trigger(service string) func() *msgs.TriggerResponse {
	client := rostest.Must(ros.NewClient(r.user.Node, service, msgs.Trigger))
	return func() *msgs.TriggerResponse {
		return rostest.Must(client.Call(rostest.Context(r), &msgs.TriggerRequest{}))
	}
}

func poseAt(frame string, position r3.Vec, yaw float64) msgs.PoseStamped {
	return msgs.PoseStamped{Header: msgs.Header{FrameID: frame}, Pose: msgs.NewPose(position, quat.Number(r3.NewRotation(yaw, r3.Vec{Z: 1})))}
}

func near(got msgs.Point, want r3.Vec, tolerance float64) bool {
	return r3.Norm(r3.Sub(got.Vec(), want)) <= tolerance
}

func end(path *msgs.Path) msgs.Point { return path.Poses[len(path.Poses)-1].Pose.Position }
