// Package nodes_test runs the nodes as the programs that users start.
package nodes_test

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

var plannerNode, mocapNode string

// patient makes the planner stop at its first plan, however long that takes.
var patient = strings.Fields("--ros-args -p time_limit:=80 -p improve_for:=0 -p mocap.patience:=80 -p mocap.max_age:=80")

func TestMain(m *testing.M) {
	if os.Getenv(remoteClientVariable) != "" {
		m.Run()
		return
	}
	// The flights wait for real time and need little computing, so they run side by side.
	if err := flag.Set("test.parallel", "4"); err != nil {
		panic(err)
	}
	folder := rostest.Must(os.MkdirTemp("", "pcdbcbs-nodes"))
	defer func() { _ = os.RemoveAll(folder) }()
	if output, err := exec.Command("go", "build", "-o", folder, "./...").CombinedOutput(); err != nil {
		log.Panicf("%v\n%s", err, output)
	}
	plannerNode, mocapNode = filepath.Join(folder, "planner_node"), filepath.Join(folder, "mocap_node")
	m.Run()
}

// expectPathThroughWindow runs the Cyclone DDS peer, which has been told to go to (1, 0).
func expectPathThroughWindow(t *testing.T, peer *exec.Cmd) {
	t.Helper()
	output, err := peer.Output()
	if err != nil {
		t.Fatal(err)
	}
	var path [][3]float64
	for line := range strings.Lines(string(output)) {
		var p [3]float64
		if _, err := fmt.Sscan(line, &p[0], &p[1], &p[2]); err != nil {
			t.Fatal(err)
		}
		if math.Abs(p[0]) < 0.05 && math.Abs(p[1]) > 0.25 {
			t.Errorf("%v is in the wall", p)
		}
		path = append(path, p)
	}
	if len(path) < 10 {
		t.Fatalf("the path is %v", path)
	}
	if first, last := path[0], path[len(path)-1]; math.Hypot(first[0]+1, first[1]) > 0.001 || math.Hypot(last[0]-1, last[1]) > 0.03 {
		t.Errorf("the path leads from %v to %v", first, last)
	}
}

func TestCycloneSendsAGoalAndGetsThePath(t *testing.T) {
	domain, peer := rostest.NewDomain(t), rostest.CyclonePeer(t)
	domain.Start(domain.Command(mocapNode))
	domain.Start(domain.Command(plannerNode, patient...))
	expectPathThroughWindow(t, domain.Command(peer, "goal", "1", "0", "0"))
}

func TestSignalsEndAPlanningNodeCleanly(t *testing.T) {
	cases := [][]os.Signal{{os.Interrupt, os.Interrupt}, {syscall.SIGTERM}}
	if !signal.Ignored(syscall.SIGHUP) { // the node would inherit that
		cases = append(cases, []os.Signal{syscall.SIGHUP})
	}
	for _, signals := range cases {
		domain := rostest.NewDomain(t)
		user, planner := domain.Node("user"), domain.Command(plannerNode, patient...)
		status := rostest.Listen[msgs.GoalStatusArray](t, user, "/pcdbcbs/plan/_action/status", ros.Latched)
		client := rostest.Must(ros.NewActionClient(user.Node, "/pcdbcbs/plan", msgs.Plan))
		domain.Start(domain.Command(mocapNode))
		console := domain.Start(planner)
		rostest.Must(client.Send(rostest.Context(t), &msgs.PlanGoal{UseSceneGoal: true, TimeLimit: 3600}, nil))
		console.Await(t, "planning from")
		status.Next()

		for _, each := range signals {
			if err := planner.Process.Signal(each); err != nil {
				t.Fatal(err)
			}
		}
		if err := planner.Wait(); err != nil {
			t.Errorf("after %v: %v", signals, err)
		}
		if last := status.Next().StatusList[0].Status; last == msgs.GoalStatusStatusExecuting {
			t.Errorf("after %v the goal is still executing", signals)
		}
	}
}

func TestBadSettingsEndANodeWithASentence(t *testing.T) {
	domain := rostest.NewDomain(t)
	for args, want := range map[string]string{
		"window":                                                "unexpected argument",
		"--ros-args -p scene:=no_such_place":                    "no built-in scene has that name",
		"--ros-args -p time_limit:=-1":                          "time_limit must be from 0.001 to 3600, not -1",
		"--ros-args -p mocap.source:=eyes":                      `must be one of ["poses" "tf" "pose_stamped"]`,
		"--ros-args -p mocap.source:=tf -p mocap.tf_frame:=cf1": "needs {body}",
	} {
		node := domain.Command(plannerNode, strings.Fields(args)...)
		console := domain.Start(node)
		if err := node.Wait(); node.ProcessState.ExitCode() != 2 || console.Count(want) != 1 {
			t.Errorf("%s ended with %v, and without saying %q", args, err, want)
		}
	}
}

// One of the two could be real, and sim.launch.py takes off unasked.
func TestNoTakeOffWhileTwoServersHaveTheSameRobots(t *testing.T) {
	domain, folder := rostest.NewDomain(t), filepath.Dir(plannerNode)
	user := domain.Node("user")
	diagnostics := rostest.Listen[msgs.DiagnosticArray](t, user, "/diagnostics", ros.Reliable)
	takeOff := rostest.Must(ros.NewClient(user.Node, "/pcdbcbs/takeoff", msgs.Trigger))
	for range 2 {
		domain.Start(domain.Command(filepath.Join(folder, "simulator_node")))
	}
	domain.Start(domain.Command(filepath.Join(folder, "executor_node"), "--ros-args", "-p", "recordings:=''", "-p", "max_pose_age:=5"))
	const want = "two servers have a robot"
	diagnostics.Find(func(m *msgs.DiagnosticArray) bool { return strings.Contains(fmt.Sprint(m.Status), want) })
	if reply := rostest.Must(takeOff.Call(rostest.Context(t), &msgs.TriggerRequest{})); reply.Success {
		t.Errorf("take-off is answered with %+v", reply)
	}
}
