package nodes_test

import (
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

// demoProgram is what make demo runs, beside the nodes.
var demoProgram = sync.OnceValue(func() string {
	path := filepath.Join(filepath.Dir(plannerNode), "demo")
	if output, err := exec.Command("go", "build", "-o", path, "../internal/node/demo").CombinedOutput(); err != nil {
		log.Panicf("%v\n%s", err, output)
	}
	return path
})

// busyMachine takes the first plan however long that takes, and puts up with late poses and ticks.
const busyMachine = `/**: {ros__parameters: {time_limit: 80.0, improve_for: 0.0, mocap.max_age: 5.0, max_pose_age: 5.0, max_silence: 5.0}}`

// demo is the program with its nodes, and a user who sees only topics and the terminal.
type demo struct {
	*testing.T
	domain  *rostest.Domain
	program *exec.Cmd
	console *rostest.Transcript
	home    string
	user    rostest.Node
	goals   *ros.Publisher[msgs.PoseStamped]
	states  *rostest.Inbox[msgs.String]

	mutex  sync.Mutex
	trails map[string][]r3.Vec // of each body, on /poses
}

func newDemo(t *testing.T, scene string) *demo {
	domain := rostest.NewDomain(t)
	d := &demo{T: t, domain: domain, console: new(rostest.Transcript), home: t.TempDir(), user: domain.Node("user"), trails: map[string][]r3.Vec{}}
	parameters := filepath.Join(d.home, "parameters.yaml")
	if err := os.WriteFile(parameters, []byte(busyMachine), 0o600); err != nil {
		t.Fatal(err)
	}
	d.goals = rostest.Must(ros.NewPublisher[msgs.PoseStamped](d.user.Node, "/goal_pose", ros.Reliable))
	d.states = rostest.Listen[msgs.String](t, d.user, "/pcdbcbs/state", ros.QoS{Reliable: true, Latched: true, Depth: 10})
	rostest.Must(ros.Subscribe(d.user.Node, "/poses", ros.SensorData, func(array *msgs.NamedPoseArray) {
		d.mutex.Lock()
		defer d.mutex.Unlock()
		for _, body := range array.Poses {
			d.trails[body.Name] = append(d.trails[body.Name], body.Pose.Position.Vec())
		}
	}))

	// Unlike a command of the domain's, it may outlast one wait, and is given time to end its nodes.
	d.program = exec.CommandContext(t.Context(), demoProgram(), "-scene", scene, "-params", parameters)
	d.program.Env = slices.Concat(os.Environ(), domain.Env, []string{"ROS_HOME=" + d.home})
	d.program.Stdout, d.program.SysProcAttr = d.console, &syscall.SysProcAttr{Setpgid: true}
	d.program.Cancel = func() error { return d.program.Process.Signal(os.Interrupt) }
	return d
}

// run returns the nodes' log once the demo is ready for goals.
func (d *demo) run() *rostest.Transcript {
	logs := d.domain.Start(d.program)
	d.console.Await(d, "click one at http://127.0.0.1:")
	return logs
}

func (d *demo) trail(body string) []r3.Vec {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.trails[body]
}

func (d *demo) place(body string) r3.Vec {
	rostest.Eventually(d, "a pose of "+body, func() bool { return len(d.trail(body)) > 0 })
	trail := d.trail(body)
	return trail[len(trail)-1]
}

func (d *demo) await(states ...string) {
	d.Helper()
	for _, state := range states {
		d.states.Find(func(m *msgs.String) bool { return m.Data == state })
	}
}

func (d *demo) sendGoal(x, y float64) {
	rostest.Send(d, d.goals, &msgs.PoseStamped{Pose: msgs.Pose{Position: msgs.Point{X: x, Y: y}, Orientation: msgs.Quaternion{W: 1}}})
}

// interrupt is Ctrl-C, which a terminal sends to the whole group. Wait lasts until every node has
// closed the output that they share.
func (d *demo) interrupt() {
	d.Helper()
	if err := syscall.Kill(-d.program.Process.Pid, syscall.SIGINT); err != nil {
		d.Fatal(err)
	}
	if err := d.program.Wait(); err != nil {
		d.Errorf("after Ctrl-C: %v", err)
	}
}

func (d *demo) wantNear(what string, got, want r3.Vec) {
	d.Helper()
	if r3.Norm(r3.Sub(got, want)) > 0.1 {
		d.Errorf("%s is at %.2f, want %.2f", what, got, want)
	}
}

// wantThroughWindow checks that a body has crossed x = 0 so often, each time within a gap.
func (d *demo) wantThroughWindow(body string, halfWidth float64, times int) {
	d.Helper()
	side, crossings := -1.0, 0
	for _, at := range d.trail(body) {
		if math.Abs(at.X) < 0.05 && math.Abs(at.Y) > halfWidth {
			d.Fatalf("%s was in the wall, at %.2f", body, at)
		}
		if at.X*side < -0.2 {
			side, crossings = -side, crossings+1
		}
	}
	if crossings != times {
		d.Errorf("%s has passed the window %d times, want %d", body, crossings, times)
	}
}

func TestTheDemoFliesGoalAfterGoalAndLandsOnCtrlC(t *testing.T) {
	t.Parallel()
	d := newDemo(t, "window_3robots_exp")
	logs := d.run()
	d.await("hovering")
	d.wantNear("after the take-off, the payload", d.place("payload"), r3.Vec{X: -1})

	d.sendGoal(1, 0)
	d.await("following", "hovering")
	d.wantNear("after the first goal, the payload", d.place("payload"), r3.Vec{X: 1})

	d.sendGoal(-1, 0)
	rostest.Eventually(t, "the way back through the window", func() bool { return d.place("payload").X < -0.4 })
	d.interrupt()
	d.await("landing", "idle")
	for _, body := range []string{"cf1", "cf2", "cf3", "payload"} {
		const floor = -0.4
		if d.wantThroughWindow(body, 0.2, 2); d.place(body).Z > floor+0.05 {
			t.Errorf("%s was last seen at %.2f", body, d.place(body))
		}
	}
	if errors := logs.Count("[ERROR]"); errors > 0 {
		t.Errorf("the nodes logged %d errors, such as a collision or a fault", errors)
	}
}

func TestTheDemoDrivesGoalAfterGoalThroughASerialPort(t *testing.T) {
	t.Parallel()
	d := newDemo(t, "window_4robots_unicycle")
	logs := d.run()
	for _, goal := range []r3.Vec{{X: 1, Y: -0.25}, {X: 1.3, Y: -0.25}} { // both put a robot on the workspace's edge
		d.sendGoal(goal.X, goal.Y)
		d.await("following", "idle")
		d.wantNear("the chain's middle", r3.Scale(0.5, r3.Add(d.place("robot2"), d.place("robot3"))), goal)
	}
	d.interrupt()
	for i := range 4 {
		d.wantThroughWindow(fmt.Sprint("robot", i+1), 0.25, 1)
	}
	if runs := rostest.Must(filepath.Glob(d.home + "/pcdbcbs/*.mcap")); len(runs) != 2 || logs.Count("[ERROR]") > 0 {
		t.Errorf("%d errors, and the recordings %v", logs.Count("[ERROR]"), runs)
	}
}

func TestTheDemoOnlyPlansForATeamThatItCannotMove(t *testing.T) {
	t.Parallel()
	d := newDemo(t, "testdata/shelf.yaml")
	paths := rostest.Listen[msgs.Path](t, d.user, "/pcdbcbs/path", ros.Latched)
	d.run()
	if d.console.Count("there is no room to take off") != 1 || d.console.Count("the team stays at the start") != 1 {
		t.Error("it does not say why the team stays")
	}
	d.sendGoal(0.5, 0)
	poses := paths.Next().Poses
	d.wantNear("the path's end", poses[len(poses)-1].Pose.Position.Vec(), r3.Vec{X: 0.5, Z: 1})
	d.interrupt()
}

func TestTheDemoKeepsAwayFromOtherRobots(t *testing.T) {
	d := newDemo(t, "window_3robots_exp")
	d.domain.Node("crazyflie_server")
	logs := d.domain.Start(d.program)
	rostest.Eventually(t, "its verdict", func() bool { return logs.Count("already runs")+d.console.Count("simulating") > 0 })
	if logs.Count("/crazyflie_server already runs") != 1 {
		t.Fatal("it has started beside a server")
	}
	if err := d.program.Wait(); d.program.ProcessState.ExitCode() != 2 {
		t.Errorf("it ended with %v", err)
	}
}
