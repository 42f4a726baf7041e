package ros_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

func call[Request, Response any](t *testing.T, node rostest.Node, name string, service msgs.Service[Request, Response], request *Request) *Response {
	t.Helper()
	response, err := rostest.Must(ros.NewClient(node.Node, name, service)).Call(rostest.Context(t), request)
	if err != nil {
		t.Fatal(err)
	}
	return response
}

func speedOf(value float64) msgs.Parameter {
	return msgs.Parameter{Name: "speed", Value: msgs.ParameterValue{Type: 3, DoubleValue: value}}
}

func text(name, value string) msgs.Parameter {
	return msgs.Parameter{Name: name, Value: msgs.ParameterValue{Type: 4, StringValue: value}}
}

func TestReadingParameters(t *testing.T) {
	a, b := twoNodes(t)
	ros.Declare(a.Node, "arm.speed", 1.5, "How fast.", ros.Between(0, 2.0))
	ros.Declare(a.Node, "arm.joint.names", []string{"elbow"}, "")

	for _, c := range []struct {
		request msgs.ListParametersRequest
		want    []string
	}{
		{msgs.ListParametersRequest{}, []string{"arm.joint.names", "arm.speed", "use_sim_time"}},
		{msgs.ListParametersRequest{Depth: 1}, []string{"use_sim_time"}},
		{msgs.ListParametersRequest{Prefixes: []string{"arm"}, Depth: 1}, []string{"arm.speed"}},
	} {
		if got := call(t, b, "/a/list_parameters", msgs.ListParameters, &c.request).Result.Names; !slices.Equal(got, c.want) {
			t.Errorf("%+v lists %v", c.request, got)
		}
	}
	names := []string{"arm.speed", "arm.joint.names", "nothing"}
	values := call(t, b, "/a/get_parameters", msgs.GetParameters, &msgs.GetParametersRequest{Names: names}).Values
	if values[0].DoubleValue != 1.5 || values[1].StringArrayValue[0] != "elbow" || values[2].Type != 0 {
		t.Errorf("the values are %+v", values)
	}
	if got := call(t, b, "/a/get_parameter_types", msgs.GetParameterTypes, &msgs.GetParameterTypesRequest{Names: names}).Types; !slices.Equal(got, []uint8{3, 9, 0}) {
		t.Errorf("the types are %v", got)
	}
	speed := call(t, b, "/a/describe_parameters", msgs.DescribeParameters, &msgs.DescribeParametersRequest{Names: names}).Descriptors[0]
	if speed.Description != "How fast." || speed.FloatingPointRange[0].ToValue != 2 {
		t.Errorf("the descriptor is %+v", speed)
	}
}

func TestSettingParameters(t *testing.T) {
	a, b := twoNodes(t)
	speed := ros.Declare(a.Node, "speed", 1.0, "", ros.Between(0, 2.0))
	ros.Declare(a.Node, "mode", "slow", "", ros.OneOf("slow", "fast"))
	ros.Declare(a.Node, "port", "usb", "", ros.ReadOnly)
	events := rostest.Listen[msgs.ParameterEvent](t, b, "/parameter_events", ros.Reliable)

	changes := []msgs.Parameter{speedOf(2), speedOf(3), speedOf(math.NaN()), text("speed", "high"), text("mode", "x"), text("port", "radio"), text("sped", "x")}
	reasons := []string{"", "from 0 to 2", "from 0 to 2", "must be a number, not a string", "one of", "when the node starts", "no parameter sped"}
	results := call(t, b, "/a/set_parameters", msgs.SetParameters, &msgs.SetParametersRequest{Parameters: changes}).Results
	for i, reason := range reasons {
		if results[i].Successful != (reason == "") || !strings.Contains(results[i].Reason, reason) {
			t.Errorf("change %d gave %+v, want %q", i, results[i], reason)
		}
	}
	event := events.Find(func(e *msgs.ParameterEvent) bool { return len(e.ChangedParameters) > 0 })
	if event.Node != "/a" || event.ChangedParameters[0].Value.DoubleValue != 2 {
		t.Errorf("the event is %+v", event)
	}

	mixed := &msgs.SetParametersAtomicallyRequest{Parameters: []msgs.Parameter{speedOf(0), text("mode", "x")}}
	if result := call(t, b, "/a/set_parameters_atomically", msgs.SetParametersAtomically, mixed).Result; result.Successful || speed.Get() != 2 {
		t.Errorf("a half-valid change gave %+v, and the speed is %v", result, speed.Get())
	}
}

func TestParametersFromTheCommandLine(t *testing.T) {
	t.Parallel()
	node := rostest.NewDomain(t).Node("a", "-p", "speed:=1", "-p", "a:speed:=2", "-p", "b:speed:=3", "-p", "sped:=4", "-p", "count:=many")
	if got := ros.Declare(node.Node, "speed", 0.0, "").Get(); got != 2 {
		t.Errorf("the speed is %v", got)
	}
	ros.Declare(node.Node, "count", int64(0), "")
	if err := node.CheckParameters(); err == nil || !strings.Contains(err.Error(), "-p count:=many: the parameter count must be an integer, not a string") {
		t.Errorf("a wrong type gave %v", err)
	}
	node.Console.Await(t, "this node has no parameter sped")
}

func TestSimulatedTime(t *testing.T) {
	t.Parallel()
	domain := rostest.NewDomain(t)
	node, simulator := domain.Node("a", "-p", "use_sim_time:=True"), domain.Node("simulator")
	if !node.Now().Equal(time.Unix(0, 0)) {
		t.Errorf("before /clock it is %v", node.Now())
	}
	clock := rostest.Must(ros.NewPublisher[msgs.Clock](simulator.Node, "/clock", ros.SensorData))
	rostest.Eventually(t, "simulated time", func() bool {
		rostest.Send(t, clock, &msgs.Clock{Clock: msgs.Time{Sec: 42, Nanosec: 5}})
		return node.Now().Equal(time.Unix(42, 5))
	})

	off := msgs.Parameter{Name: "use_sim_time", Value: msgs.ParameterValue{Type: 1}}
	call(t, simulator, "/a/set_parameters", msgs.SetParameters, &msgs.SetParametersRequest{Parameters: []msgs.Parameter{off}})
	if node.Now().Year() == 1970 {
		t.Errorf("back in wall time it is %v", node.Now())
	}
	rostest.Eventually(t, "/clock to be let go", func() bool { return clock.Subscribers() == 0 })
}

func TestAClockThatStandsStillIsNamed(t *testing.T) {
	t.Parallel()
	domain := rostest.NewDomain(t)
	node, simulator := domain.Node("a", "-p", "use_sim_time:=true"), domain.Node("simulator")
	if node.ClockFault() == nil || simulator.ClockFault() != nil {
		t.Errorf("without /clock the faults are %v and, in wall time, %v", node.ClockFault(), simulator.ClockFault())
	}
	node.Console.Await(t, "use_sim_time is set, but nothing has come on /clock")
	clock := rostest.Must(ros.NewPublisher[msgs.Clock](simulator.Node, "/clock", ros.SensorData))
	rostest.Eventually(t, "simulated time", func() bool {
		rostest.Send(t, clock, &msgs.Clock{Clock: msgs.NewTime(time.Now())})
		return node.ClockFault() == nil
	})
	node.Console.Await(t, "time runs again")
	if node.Console.Await(t, "/clock has stopped"); node.ClockFault() == nil {
		t.Error("a stopped clock is no fault")
	}
}

func TestAnEmptyListFitsEveryListParameter(t *testing.T) {
	a, b := twoNodes(t)
	names, numbers := ros.Declare(a.Node, "names", []string{"x"}, ""), ros.Declare(a.Node, "numbers", []float64{1}, "")
	ros.Declare(a.Node, "speed", 1.0, "")
	empty, full := msgs.ParameterValue{Type: 6}, msgs.ParameterValue{Type: 6, BoolArrayValue: []bool{true}}
	changes := []msgs.Parameter{{Name: "names", Value: empty}, {Name: "numbers", Value: empty}, {Name: "speed", Value: empty}, {Name: "names", Value: full}}
	for i, result := range call(t, b, "/a/set_parameters", msgs.SetParameters, &msgs.SetParametersRequest{Parameters: changes}).Results {
		if result.Successful != (i < 2) {
			t.Errorf("%+v gives %+v", changes[i], result)
		}
	}
	if len(names.Get())+len(numbers.Get()) > 0 {
		t.Errorf("the values are %v and %v", names.Get(), numbers.Get())
	}
}
