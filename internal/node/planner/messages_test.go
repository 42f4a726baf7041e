package planner

import (
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func TestTrajectoryRates(t *testing.T) {
	// The chain speeds up along x at 2 m/s², while robot 1 turns at 3 rad/s across the heading π.
	plan := &problem.Plan{Dt: 0.1}
	for k := range 5 {
		s := float64(k) * plan.Dt
		plan.States = append(plan.States, []float64{s * s, 0, math.Remainder(2.7+3*s, 2*math.Pi), 0, 1})
	}
	points := trajectoryMessage(msgs.Header{}, rostest.Must(files.LoadScene(floorScene, "")), plan).Points
	for k, point := range points[:3] {
		for name, pair := range map[string][2]msgs.Vector3{
			"velocity":     {point.Velocities[1].Linear, {X: 0.1 + 0.2*float64(k)}},
			"acceleration": {point.Accelerations[1].Linear, {X: 2}},
			"turn rate":    {point.Velocities[0].Angular, {Z: 3}},
			"no turn":      {point.Velocities[1].Angular, {}},
		} {
			if !near(msgs.Point(pair[0]), r3.Vec(pair[1]), 1e-9) {
				t.Errorf("point %d, %s: got %v, want %v", k, name, pair[0], pair[1])
			}
		}
	}
	if last := points[4]; last.Velocities[0] != (msgs.Twist{}) || last.TimeFromStart != (msgs.Duration{Nanosec: 400_000_000}) {
		t.Errorf("the last point is %+v", last)
	}
}

func TestErrorNamesAreThoseOfTheAction(t *testing.T) {
	want, got := map[string]string{}, map[string]string{}
	definition := string(rostest.Must(os.ReadFile("../../../msgs/action/Plan.action")))
	for _, constant := range regexp.MustCompile(`uint16 (\w+)=(\d+)`).FindAllStringSubmatch(definition, -1) {
		want[strings.ToLower(constant[1])] = constant[2]
	}
	record := func(err error) {
		code, name := errorCode(err)
		got[name] = strconv.Itoa(int(code))
	}
	for _, known := range errorCodes {
		record(known.err)
	}
	record(os.ErrClosed)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestParameterFileListsEveryDefault(t *testing.T) {
	const file = "../../../config/planner.yaml"
	domain := rostest.NewDomain(t)
	user := domain.Node("user")
	values := func(node rostest.Node) (names []string, values []msgs.ParameterValue) {
		if err := Start(node.Node); err != nil {
			t.Fatal(err)
		}
		if node.Console.Await(t, "ready for goals"); node.Console.Count("[WARN]") > 0 {
			t.Fatalf("%s does not start cleanly", node.Name())
		}
		list := rostest.Must(ros.NewClient(user.Node, node.Name()+"/list_parameters", msgs.ListParameters))
		get := rostest.Must(ros.NewClient(user.Node, node.Name()+"/get_parameters", msgs.GetParameters))
		names = rostest.Must(list.Call(rostest.Context(t), &msgs.ListParametersRequest{})).Result.Names
		return names, rostest.Must(get.Call(rostest.Context(t), &msgs.GetParametersRequest{Names: names})).Values
	}
	names, defaults := values(domain.Node("pcdbcbs_planner", "-r", "__ns:=/plain"))
	_, listed := values(domain.Node("pcdbcbs_planner", "--params-file", file))
	if diff := cmp.Diff(defaults, listed); diff != "" {
		t.Error(diff)
	}
	text := string(rostest.Must(os.ReadFile(file)))
	for _, name := range names {
		group, key, _ := strings.Cut(name, ".")
		reserve := group == "hardware" && slices.ContainsFunc(new(problem.Reserves).Fields(nil), func(f problem.Reserve) bool { return f.Name == key })
		if name != "use_sim_time" && !reserve && !strings.Contains(text, " "+name[strings.Index(name, ".")+1:]+": ") {
			t.Errorf("%s lacks %s", file, name)
		}
	}
}
