package executor

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/node/simulator"
	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/mcap/mcaptest"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
)

// The flights wait for real time and need little computing, so all of them run side by side.
func TestMain(m *testing.M) {
	if err := flag.Set("test.parallel", "8"); err != nil {
		panic(err)
	}
	m.Run()
}

// hop is a hardware plan from the default scene's start to 0.5 m above it, calm enough for every firmware.
var hop = sync.OnceValue(func() msgs.TeamPlan {
	scene := rostest.Must(files.LoadScene("window_3robots_exp", ""))
	p, team := scene.Problem, scene.Problem.Team
	p.Goal = team.Place(p.Start, r3.Vec{X: -1, Z: 0.5}, 0)
	options := planner.Options{First: true, Threads: 1, TimeLimit: 10 * time.Minute}
	plan := rostest.Must(rehearsal.Plan(context.Background(), p, rostest.Must(reserves.For(scene, "payload")), options)).Plan
	return msgs.TeamPlan{
		Dt: plan.Dt, StateSize: uint32(team.StateSize()), ActionSize: uint32(team.ActionSize()),
		States: slices.Concat(plan.States...), Actions: slices.Concat(plan.Actions...),
	}
})

// lab is the executor and the simulator on real DDS, and a third node that plays their user.
type lab struct {
	testing.TB
	domain                    *rostest.Domain
	executor, simulator, user rostest.Node
	states                    *rostest.Inbox[msgs.String]
	follow                    *ros.ActionClient[msgs.FollowGoal, msgs.FollowFeedback, msgs.FollowResult]
	recordings                string
}

// newLab gives both nodes the parameters, as name:=value. The executor goes by the simulator's
// clock, so that a busy machine is no fault.
func newLab(t testing.TB, parameters ...string) *lab {
	var args []string
	for _, parameter := range parameters {
		args = append(args, "-p", parameter)
	}
	domain, recordings := rostest.NewDomain(t), t.TempDir()
	l := &lab{TB: t, domain: domain, recordings: recordings, user: domain.Node("user"), simulator: domain.Node("crazyflie_server", args...)}
	l.executor = domain.Node("pcdbcbs_executor", slices.Concat([]string{"-p", "use_sim_time:=true", "-p", "recordings:=" + recordings}, args)...)
	l.states = rostest.Listen[msgs.String](t, l.user, "/pcdbcbs/state", ros.QoS{Reliable: true, Latched: true, Depth: 10})
	l.follow = rostest.Must(ros.NewActionClient(l.user.Node, "/pcdbcbs/follow", msgs.Follow))
	if err := errors.Join(simulator.Start(l.simulator.Node), start(l.executor.Node, nil)); err != nil {
		t.Fatal(err)
	}
	rostest.Eventually(t, "simulated time", func() bool { return l.executor.ClockFault() == nil })
	t.Cleanup(func() {
		if l.simulator.Console.Count("collision") > 0 {
			t.Error("the simulator reports a collision")
		}
	})
	return l
}

func (l *lab) service(name string) func() *msgs.TriggerResponse {
	client := rostest.Must(ros.NewClient(l.user.Node, "/pcdbcbs/"+name, msgs.Trigger))
	return func() *msgs.TriggerResponse {
		return rostest.Must(client.Call(rostest.Context(l), new(msgs.TriggerRequest)))
	}
}

func (l *lab) await(state string) {
	l.Helper()
	l.states.Find(func(m *msgs.String) bool { return m.Data == state })
}

func (l *lab) takeOff() {
	l.Helper()
	takeOff := l.service("takeoff")
	rostest.Eventually(l, "the pre-flight checks", func() bool {
		time.Sleep(200 * time.Millisecond)
		return takeOff().Success
	})
	l.await("hovering")
}

func (l *lab) send(plan msgs.TeamPlan, onFeedback func(*msgs.FollowFeedback)) *ros.GoalHandle[msgs.FollowResult] {
	return rostest.Must(l.follow.Send(rostest.Context(l), &msgs.FollowGoal{Plan: plan}, onFeedback))
}

func (l *lab) want(goal *ros.GoalHandle[msgs.FollowResult], outcome ros.Outcome, name string) *msgs.FollowResult {
	l.Helper()
	result, got, err := goal.Result(rostest.Context(l))
	if err != nil || got != outcome || result.ErrorName != name {
		l.Fatalf("the goal ended as %d with %+v, %v; want %d and %s", got, result, err, outcome, name)
	}
	return result
}

// recording is what the disk holds of the only run, as a crash would leave it.
func (l *lab) recording() []byte {
	names := rostest.Must(filepath.Glob(l.recordings + "/*.mcap"))
	if len(names) != 1 {
		l.Fatalf("the recordings are %v", names)
	}
	return rostest.Must(os.ReadFile(names[0]))
}

func wantRecorded(t *testing.T, recording *mcaptest.Recording, want ...string) {
	t.Helper()
	var states []string
	for _, message := range recording.On("/pcdbcbs/state") {
		var state msgs.String
		if err := json.Unmarshal(message.Value, &state); err != nil {
			t.Fatal(err)
		}
		states = append(states, state.Data)
	}
	frames, plans := recording.On("/tf"), recording.On("/pcdbcbs/team_plan")
	if !slices.Equal(states, want) || len(plans) != 1 || len(frames) < 100 || len(recording.On("/diagnostics")) == 0 {
		t.Fatalf("recorded the states %v, %d plans and %d frames", states, len(plans), len(frames))
	}
	if frame := string(frames[len(frames)/2].Value); !strings.Contains(frame, `"cf2_setpoint"`) {
		t.Errorf("a frame is %s", frame)
	}
}

// The plan comes a little early, and its planner dies as soon as the team has set off.
func TestTheTeamOutlivesThePlanner(t *testing.T) {
	t.Parallel()
	plan := hop()
	l := newLab(t, "auto_takeoff:=true", "auto_execute:=true", "max_hover:=3.0")
	planner := l.domain.Node("pcdbcbs_planner")
	plans := rostest.Must(ros.NewPublisher[msgs.TeamPlan](planner.Node, "pcdbcbs/team_plan", ros.Latched))
	l.await("taking_off")
	plan.Header.Stamp = msgs.NewTime(time.Now())
	rostest.Send(t, plans, &plan)
	l.await("following")
	planner.Close()
	l.await("hovering")
	l.await("landing")
	crashed := l.recording() // whatever lies three seconds back is there
	l.await("idle")
	l.executor.Console.Await(t, "no plan came for 3s")

	recording := mcaptest.Open(t, mcaptest.Stream, crashed)
	recording.Messages = slices.DeleteFunc(recording.Messages, func(m mcaptest.Message) bool {
		return string(m.Value) == `{"data":"landing"}` || string(m.Value) == `{"data":"idle"}`
	})
	wantRecorded(t, recording, "arming", "taking_off", "hovering", "following", "hovering")
}

// The other tests fly the stock firmware.
func TestAFlightByServicesAndTheAction(t *testing.T) {
	t.Parallel()
	plan := hop()
	l := newLab(t, "crazyswarm.firmware:=payload", "crazyswarm.crazyflies:=../../../config/crazyflies.yaml")
	if refusal := l.service("execute")(); refusal.Success || !strings.Contains(refusal.Message, "no plan") {
		t.Errorf("execute without a plan: %+v", refusal)
	}
	l.want(l.send(plan, nil), ros.Aborted, "wrong_state")
	l.takeOff()

	for _, spoil := range []func(*msgs.TeamPlan){
		func(p *msgs.TeamPlan) { p.States[500] = math.NaN() },
		func(p *msgs.TeamPlan) { p.States = p.States[1:] },
		func(p *msgs.TeamPlan) { p.Actions = nil },
		func(p *msgs.TeamPlan) { p.StateSize = 0 },
		func(p *msgs.TeamPlan) { p.Dt = 0 },
		func(p *msgs.TeamPlan) { p.Header.FrameID = "moon" },
	} {
		bad := plan
		bad.States = slices.Clone(plan.States)
		spoil(&bad)
		l.want(l.send(bad, nil), ros.Aborted, "invalid_plan")
	}

	progress := make(chan float64, 1000)
	result := l.want(l.send(plan, func(f *msgs.FollowFeedback) { progress <- f.Progress }), ros.Succeeded, "none")
	if result.Progress != 1 || result.MeanError <= 0 || result.MeanError > 0.1 || len(progress) < 2 {
		t.Errorf("%+v after %d reports", result, len(progress))
	}
	l.want(l.send(plan, nil), ros.Aborted, "starts_elsewhere")

	l.service("land")()
	l.await("idle")
	rostest.Eventually(t, "a finished recording", func() bool { return strings.HasSuffix(string(l.recording()), "MCAP0\r\n") })
	wantRecorded(t, mcaptest.Open(t, mcaptest.Indexed, l.recording()), "arming", "taking_off", "hovering", "following", "hovering", "landing", "idle")
}

func TestCancelStopsAndLostPosesLand(t *testing.T) {
	t.Parallel()
	plan := hop()
	l := newLab(t, "auto_takeoff:=true")
	health := rostest.Listen[msgs.DiagnosticArray](t, l.user, "/diagnostics", ros.Reliable)
	l.await("hovering")
	goal := l.send(plan, nil)
	l.await("following")
	if err := goal.Cancel(rostest.Context(t)); err != nil {
		t.Fatal(err)
	}
	if result := l.want(goal, ros.Canceled, "stopped"); result.Progress >= 1 {
		t.Errorf("%+v", result)
	}

	l.rehearse("hidden", "payload")
	l.await("landing")
	l.await("idle")
	statuses := health.Find(func(m *msgs.DiagnosticArray) bool {
		return strings.HasPrefix(m.Status[0].Message, "idle: motion capture is lost: payload was last seen")
	}).Status
	var levels []byte
	for _, status := range statuses {
		levels = append(levels, status.Level)
	}
	if want := []byte{2, 1, 0, 0, 0, 2}; !slices.Equal(levels, want) { // the executor, the planner, three robots and the payload
		t.Errorf("the levels are %v, want %v: %+v", levels, want, statuses)
	}
}

func TestEmergencyReachesTheRobots(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	status := rostest.Listen[msgs.Status](t, l.user, "/cf2/status", ros.Reliable)
	status.Next()
	l.service("emergency")()
	const locked = 64
	status.Find(func(m *msgs.Status) bool { return m.SupervisorInfo&locked != 0 })
	if refusal := l.service("takeoff")(); refusal.Success {
		t.Errorf("%+v", refusal)
	}
}

// terminal blocks its writers while it is locked, as after Ctrl-S.
type terminal struct{ sync.Mutex }

func (t *terminal) Write(text []byte) (int, error) {
	t.Lock()
	defer t.Unlock()
	return len(text), nil
}

func TestAPausedTerminalStopsNoTick(t *testing.T) {
	t.Parallel()
	domain, console, environment := rostest.NewDomain(t), new(terminal), map[string]string{}
	for _, entry := range domain.Env {
		name, value, _ := strings.Cut(entry, "=")
		environment[name] = value
	}
	node := rostest.Must(ros.NewNode(ros.Options{
		Name: "pcdbcbs_executor", Args: []string{"--ros-args", "-p", "recordings:=''"}, Console: console,
		Getenv: func(name string) string { return environment[name] },
	}))
	defer node.Close()
	if err := start(node, nil); err != nil {
		t.Fatal(err)
	}
	console.Lock()
	defer console.Unlock()
	l := &lab{TB: t, user: domain.Node("user")}
	health := rostest.Listen[msgs.DiagnosticArray](t, l.user, "/diagnostics", ros.Reliable)
	l.service("emergency")()
	health.Find(func(m *msgs.DiagnosticArray) bool { return m.Status[0].Values[0].Value == "emergency" })
}
