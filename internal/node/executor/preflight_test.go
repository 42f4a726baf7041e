package executor

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/goccy/go-yaml"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/node/simulator"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// launchDefaults returns the parameters that a launch file sets unless a parameter file does.
func launchDefaults(t *testing.T, file string) map[string]string {
	t.Helper()
	block := regexp.MustCompile(`(?s)defaults=\{(.*?)\}`).Find(rostest.Must(os.ReadFile(file)))
	defaults := map[string]string{}
	for _, entry := range regexp.MustCompile(`"([\w.]+)": "?([\w.]+)`).FindAllSubmatch(block, -1) {
		defaults[string(entry[1])] = string(entry[2])
	}
	if len(defaults) == 0 {
		t.Fatalf("%s has no defaults", file)
	}
	return defaults
}

func TestTheShippedParameterFilesLeaveEveryLaunchFileAsItIs(t *testing.T) {
	launchFiles := rostest.Must(filepath.Glob("../../../launch/*.launch.py"))
	launchFiles = slices.DeleteFunc(launchFiles, func(file string) bool { // such as the server's, which takes no parameter files
		return !strings.Contains(string(rostest.Must(os.ReadFile(file))), "from pcdbcbs_launch import")
	})
	if len(launchFiles) == 0 {
		t.Fatal("there are no launch files")
	}
	for _, file := range []string{"../../../config/planner.yaml", "../../../config/executor.yaml"} {
		var nodes map[string]map[string]any
		if err := yaml.Unmarshal(rostest.Must(os.ReadFile(file)), &nodes); err != nil {
			t.Fatal(err)
		}
		for _, launch := range launchFiles {
			for name := range launchDefaults(t, launch) {
				for _, node := range nodes {
					value := node["ros__parameters"]
					for key := range strings.SplitSeq(name, ".") {
						group, _ := value.(map[string]any)
						value = group[key]
					}
					if value != nil {
						t.Errorf("%s overrides %s of %s", file, name, launch)
					}
				}
			}
		}
	}
}

// readyRobots is a driver that is never asked to move.
type readyRobots struct{ driver.Air }

func (readyRobots) Poll(time.Duration, []driver.Body) driver.Status { return driver.Status{} }

func TestTheShippedCrazyfliesCanTakeOffInTheDefaultScene(t *testing.T) {
	var fleet struct {
		Robots map[string]struct {
			Position [3]float64 `yaml:"initial_position"`
		} `yaml:"robots"`
	}
	if err := yaml.Unmarshal(rostest.Must(os.ReadFile("../../../config/crazyflies.yaml")), &fleet); err != nil {
		t.Fatal(err)
	}
	scene := rostest.Must(files.LoadScene(launchDefaults(t, "../../../launch/crazyflie.launch.py")["scene"], ""))
	var bodies []driver.Body
	for _, name := range kind.Names(scene) {
		p := fleet.Robots[name].Position
		if p[2] != *scene.Floor {
			t.Errorf("%s stands at z = %v, and the floor is at %v", name, p[2], *scene.Floor)
		}
		bodies = append(bodies, driver.Body{Pose: problem.Pose{Position: r3.Vec{X: p[0], Y: p[1], Z: p[2]}, Orientation: quat.Number{Real: 1}}, Seen: true})
	}
	m := rostest.Must(mission.New(scene, readyRobots{}, mission.DefaultSettings(scene.Problem.Team)))
	m.Step(0, bodies)
	if err := m.CheckTakeOff(); err != nil {
		t.Error(err)
	}
}

func TestTheChecksDoNotPassWhereATakeOffIsRefused(t *testing.T) {
	t.Parallel()
	domain := rostest.NewDomain(t)
	world := domain.Node("crazyflie_server", "-p", "scene:=window_3robots_lab") // whose floor is higher
	executor := domain.Node("pcdbcbs_executor", "-p", "scene:=window_3robots_exp", "-p", "use_sim_time:=true", "-p", "recordings:=''")
	health := rostest.Listen[msgs.DiagnosticArray](t, domain.Node("user"), "/diagnostics", ros.Reliable)
	if err := errors.Join(simulator.Start(world.Node), start(executor.Node, nil)); err != nil {
		t.Fatal(err)
	}
	health.Find(func(m *msgs.DiagnosticArray) bool {
		return strings.Contains(m.Status[0].Message, "the payload lies at")
	})
	if executor.Console.Await(t, "the payload lies at"); executor.Console.Count("checks pass") > 0 {
		t.Error("the log says that the checks pass")
	}
}

func TestOnlyAutoExecuteCanChange(t *testing.T) {
	t.Parallel()
	for _, scene := range []string{"window_3robots_exp", "window_3robots_heavy", "wall_2robots_unicycle"} {
		domain := rostest.NewDomain(t)
		node, user := domain.Node("pcdbcbs_executor", "--params-file", "../../../config/executor.yaml", "-p", "recordings:=''", "-p", "scene:="+scene,
			"-p", "mavlink.links:=['udpin://127.0.0.1:0']"), domain.Node("user")
		if err := start(node.Node, nil); err != nil {
			t.Fatal(err)
		}
		if node.Console.Await(t, "started in"); node.Console.Count("has no parameter") > 0 {
			t.Errorf("in %s the group of another driver is taken for a mistake", scene)
		}
		list := rostest.Must(ros.NewClient(user.Node, node.Name()+"/list_parameters", msgs.ListParameters))
		get := rostest.Must(ros.NewClient(user.Node, node.Name()+"/get_parameters", msgs.GetParameters))
		set := rostest.Must(ros.NewClient(user.Node, node.Name()+"/set_parameters", msgs.SetParameters))
		names := rostest.Must(list.Call(rostest.Context(t), &msgs.ListParametersRequest{})).Result.Names
		var changes []msgs.Parameter
		for i, value := range rostest.Must(get.Call(rostest.Context(t), &msgs.GetParametersRequest{Names: names})).Values {
			changes = append(changes, msgs.Parameter{Name: names[i], Value: value})
		}
		for i, result := range rostest.Must(set.Call(rostest.Context(t), &msgs.SetParametersRequest{Parameters: changes})).Results {
			if result.Successful != (names[i] == "auto_execute") {
				t.Errorf("in %s, setting %s gives %+v", scene, names[i], result)
			}
		}
	}
}

func TestAClockThatStandsStillIsBlamed(t *testing.T) {
	t.Parallel()
	domain := rostest.NewDomain(t)
	l := &lab{TB: t, user: domain.Node("user"), executor: domain.Node("pcdbcbs_executor", "-p", "use_sim_time:=true", "-p", "recordings:=''")}
	health := rostest.Listen[msgs.DiagnosticArray](t, l.user, "/diagnostics", ros.Reliable)
	if err := start(l.executor.Node, nil); err != nil {
		t.Fatal(err)
	}
	wantBlamed := func(reason string) {
		t.Helper()
		statuses := health.Find(func(m *msgs.DiagnosticArray) bool { return strings.Contains(m.Status[0].Message, reason) }).Status
		if statuses[0].Level != msgs.DiagnosticStatusError || statuses[2].Level != msgs.DiagnosticStatusStale {
			t.Errorf("the statuses are %+v", statuses)
		}
		l.executor.Console.Await(t, reason)
		for _, service := range []string{"takeoff", "stop", "land"} {
			if reply := l.service(service)(); reply.Success || !strings.Contains(reply.Message, reason) {
				t.Errorf("%s replies %+v", service, reply)
			}
		}
	}
	wantBlamed("nothing has come on /clock")

	clock := rostest.Must(ros.NewPublisher[msgs.Clock](l.user.Node, "/clock", ros.Reliable))
	var stopped atomic.Bool
	l.user.Every(mission.Tick, func() {
		if !stopped.Load() {
			_ = clock.Publish(&msgs.Clock{Clock: msgs.NewTime(time.Now())}) // a lost one is followed by the next
		}
	})
	health.Find(func(m *msgs.DiagnosticArray) bool { return strings.Contains(m.Status[0].Message, "cf1 was never seen") })
	stopped.Store(true)
	wantBlamed("/clock has stopped")
}

func TestAPlanForAnotherFirmwareIsRefused(t *testing.T) {
	t.Parallel()
	l := newLab(t, "crazyswarm.firmware:=lee", "crazyswarm.single_markers:=true")
	rehearsals := rostest.Must(ros.NewPublisher[msgs.Rehearsal](l.user.Node, "/pcdbcbs/rehearsal", rehearsalQoS))
	rostest.Listen[msgs.String](t, l.user, "/pcdbcbs/firmware", ros.Latched).Find(func(m *msgs.String) bool { return m.Data == "lee" })
	plans := []msgs.TeamPlan{hop(), hop()}
	for i, firmwares := range [][]string{{"stock"}, {"stock", "lee"}} {
		plans[i].Header.Stamp.Sec = int32(i + 1)
		if err := rehearsals.Publish(&msgs.Rehearsal{Header: plans[i].Header, Firmwares: firmwares}); err != nil {
			t.Fatal(err)
		}
	}
	l.takeOff()
	if refusal := l.want(l.send(plans[0], nil), ros.Aborted, "invalid_plan"); !strings.Contains(refusal.ErrorMsg, "firmware stock, and cf1 runs lee") {
		t.Errorf("the refusal is %q", refusal.ErrorMsg)
	}
	l.want(l.send(plans[1], nil), ros.Succeeded, "none")
}
