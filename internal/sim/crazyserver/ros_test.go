package crazyserver

import (
	"math"
	"slices"
	"testing"
	"time"

	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/planner/files"
)

// lab is the server on real DDS. Simulated time passes only in wait.
type lab struct {
	*testing.T
	*Face
	server, user rostest.Node
	now          time.Duration
}

func newLab(t *testing.T) *lab {
	scene, domain := rostest.Must(files.LoadScene("window_2robots_exp", "")), rostest.NewDomain(t)
	l := &lab{T: t, server: domain.Node("crazyflie_server"), user: domain.Node("user")}
	l.Face = rostest.Must(Open(l.server.Node, scene.Robots, New(Config{Problem: scene.Problem, Floor: -0.4})))
	l.wait(0.1)
	return l
}

func (l *lab) wait(seconds float64) {
	l.now += time.Duration(seconds * float64(time.Second))
	l.Advance(l.now)
}

func call[Request, Response any](l *lab, name string, service msgs.Service[Request, Response], request Request) *Response {
	return rostest.Must(rostest.Must(ros.NewClient(l.user.Node, name, service)).Call(rostest.Context(l), &request))
}

func (l *lab) wantHeights(first, second float64) {
	l.Helper()
	if a, b := l.Swarm.Robots[0].Position.Z, l.Swarm.Robots[1].Position.Z; math.Abs(a-first) > 0.03 || math.Abs(b-second) > 0.03 {
		l.Fatalf("the robots are at z = %.2f and %.2f, want %.2f and %.2f", a, b, first, second)
	}
}

func (l *lab) hover() {
	mass := msgs.Parameter{Name: "all.params.ctrlMel.mass", Value: msgs.ParameterValue{Type: 3, DoubleValue: 0.037}}
	call(l, "/crazyflie_server/set_parameters", msgs.SetParameters, msgs.SetParametersRequest{Parameters: []msgs.Parameter{mass}})
	call(l, "/all/takeoff", msgs.Takeoff, msgs.TakeoffRequest{Height: -0.2, Duration: msgs.Duration{Sec: 1}})
	l.wait(2)
	l.wantHeights(-0.2, -0.2)
}

const floor = -0.38

func TestHighLevelCommands(t *testing.T) {
	l := newLab(t)
	l.hover()
	call(l, "/all/go_to", msgs.GoTo, msgs.GoToRequest{Goal: msgs.Point{Z: 0.1}, Duration: msgs.Duration{Sec: 1}}) // relative all the same
	l.wait(2)
	l.wantHeights(-0.1, -0.1)

	zero := make([]float32, 8)
	sink := msgs.TrajectoryPolynomialPiece{PolyX: zero, PolyY: zero, PolyZ: []float32{0, -0.1, 0, 0, 0, 0, 0, 0}, PolyYaw: zero, Duration: msgs.Duration{Sec: 1}}
	for name, pieces := range map[string]int{"cf1": 1, "cf2": 32} {
		call(l, "/"+name+"/upload_trajectory", msgs.UploadTrajectory, msgs.UploadTrajectoryRequest{Pieces: slices.Repeat([]msgs.TrajectoryPolynomialPiece{sink}, pieces)})
	}
	call(l, "/all/start_trajectory", msgs.StartTrajectory, msgs.StartTrajectoryRequest{Timescale: 1})
	l.wait(2)
	l.wantHeights(-0.2, -0.1)
	l.server.Console.Await(t, "do not fit the memory")

	call(l, "/cf2/land", msgs.Land, msgs.LandRequest{Height: floor, Duration: msgs.Duration{Sec: 1}})
	l.wait(2)
	l.wantHeights(-0.2, floor)
}

func TestMotorsStopAfterAStream(t *testing.T) {
	l := newLab(t)
	l.hover()
	at := l.Swarm.Robots[0].Position
	l.FullState(0, &msgs.FullState{Pose: msgs.Pose{Position: msgs.Point(at), Orientation: msgs.Quaternion{W: 1}}})
	l.wait(0.1)
	call(l, "/all/notify_setpoints_stop", msgs.NotifySetpointsStop, msgs.NotifySetpointsStopRequest{RemainValidMillisecs: 5000})
	l.wait(0.5)
	l.wantHeights(floor, -0.2)
}

func TestOnlyThePayloadFirmwareListsItsController(t *testing.T) {
	l := newLab(t)
	names := call(l, "/crazyflie_server/list_parameters", msgs.ListParameters, msgs.ListParametersRequest{}).Result.Names
	if !slices.Contains(names, "cf2.params.stabilizer.controller") || slices.Contains(names, "cf2.params.ctrlLeeP.massP") {
		t.Errorf("stock firmware lists %v", names)
	}
	l.config.PayloadFirmware = true
	if _, listed := New(l.config).Parameters(1)["ctrlLeeP.massP"]; !listed {
		t.Error("the payload firmware does not list its controller")
	}
}

func TestOnlyCPPHearsABestEffortStream(t *testing.T) {
	scene := rostest.Must(files.LoadScene("window_2robots_exp", ""))
	for backend, want := range map[Backend]int{CPP: 1, CFLib: 0} {
		domain := rostest.NewDomain(t)
		rostest.Must(Open(domain.Node("crazyflie_server").Node, scene.Robots, New(Config{Problem: scene.Problem, Backend: backend})))
		user := domain.Node("user").Node
		bestEffort := rostest.Must(ros.NewPublisher[msgs.FullState](user, "cf1/cmd_full_state", ros.SensorData))
		reliable := rostest.Must(ros.NewPublisher[msgs.FullState](user, "cf1/cmd_full_state", ros.Reliable))
		rostest.Eventually(t, "a subscriber", func() bool { return reliable.Subscribers() == 1 && bestEffort.Subscribers() >= want })
		if got := bestEffort.Subscribers(); got != want {
			t.Errorf("back end %d: a best-effort stream has %d subscribers, want %d", backend, got, want)
		}
	}
}

func TestABatteryRunsDown(t *testing.T) {
	l := newLab(t)
	l.config.FlightTime = 5 * time.Second
	l.hover()
	before := l.Status(0)
	l.wait(5)
	if after := l.Status(0); before.PmState != 0 || after.PmState != msgs.StatusPmStateLowPower || after.SupervisorInfo&firmware.Flying == 0 {
		t.Errorf("the status went from %+v to %+v", before, after)
	}
}
