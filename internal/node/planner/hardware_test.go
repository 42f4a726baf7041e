package planner

import (
	"fmt"
	"slices"
	"strings"
	"testing"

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

// set changes a parameter as ros2 param set does, and returns why that was refused.
func (r *rig) set(name string, value msgs.ParameterValue) string {
	client := rostest.Must(ros.NewClient(r.user.Node, "/pcdbcbs_planner/set_parameters", msgs.SetParameters))
	request := &msgs.SetParametersRequest{Parameters: []msgs.Parameter{{Name: name, Value: value}}}
	return rostest.Must(client.Call(rostest.Context(r), request)).Results[0].Reason
}

func number(v float64) msgs.ParameterValue { return msgs.ParameterValue{Type: 3, DoubleValue: v} }

func TestPlansKeepTheReservesThatTheParametersSet(t *testing.T) {
	r := newRig(t, floorScene).withPoses()
	usual := rostest.Must(reserves.Of(r.scene)).Reserves
	slow := usual
	slow.WheelSpeed = 0.15
	keeps := func(plan msgs.TeamPlan, reserves *problem.Reserves) bool {
		p := *r.scene.Problem
		p.Reserves = reserves
		return planner.Check(&p, plan.Plan()).Valid()
	}
	goal := &msgs.PlanGoal{UseSceneGoal: true}

	if plan := r.plan(goal).Plan; !keeps(plan, &usual) || keeps(plan, &slow) {
		t.Error("by default a plan must keep the scene's reserves, and no stricter ones")
	}
	if refusal := r.set("hardware.max_wheel_speed", number(slow.WheelSpeed)); refusal != "" || !keeps(r.plan(goal).Plan, &slow) {
		t.Errorf("the plan ignores hardware.max_wheel_speed; the refusal was %q", refusal)
	}
	refusal := r.set("hardware.enabled", msgs.ParameterValue{Type: 1})
	if plan := r.plan(goal).Plan; refusal != "" || !keeps(plan, nil) || keeps(plan, &slow) {
		t.Errorf("the plan ignores hardware.enabled; the refusal was %q", refusal)
	}
}

func TestBadReservesAreExplained(t *testing.T) {
	r := newRig(t, floorScene, "hardware.wheel_track:=0").withPoses()
	for name, want := range map[string]string{
		"hardware.clearance": "hardware.clearance is refused: expected a number from 0",
		"hardware.max_tilt":  "no parameter hardware.max_tilt", // which is for multirotors
	} {
		if refusal := r.set(name, number(-1)); !strings.Contains(refusal, want) {
			t.Errorf("%s is refused with %q", name, refusal)
		}
	}
	result := r.await(r.send(&msgs.PlanGoal{UseSceneGoal: true}, nil), ros.Aborted, msgs.PlanResultInvalidRequest)
	if !strings.Contains(result.ErrorMsg, "the parameter hardware.wheel_track") {
		t.Errorf("the goal fails with %q", result.ErrorMsg)
	}
}

// A team that is stopped in a gap hovers with its cables almost in one plane.
func TestPlansOnFromAStopInAGap(t *testing.T) {
	r := newRig(t, "window_3robots_exp")
	start := slices.Clone(r.scene.Problem.Start)
	for i, robot := range []r3.Vec{{X: -0.04, Y: 0.03, Z: 0.5}, {X: 0.28, Y: 0.01, Z: 0.41}, {X: -0.32, Y: -0.09, Z: 0.37}} {
		cable := r3.Unit(r3.Scale(-1, robot))
		copy(start[6+6*i:], []float64{cable.X, cable.Y, cable.Z})
	}
	r.captured = simulator.Capture(r.scene, r.scene.Problem.Team.Place(start, r3.Vec{X: -0.3, Z: 0.2}, 0))
	if path := r.withPoses().plan(&msgs.PlanGoal{UseSceneGoal: true}).Path; !near(end(&path), r3.Vec{X: 1}, 0.02) {
		t.Errorf("the path ends at %v", end(&path))
	}
}

func TestEveryNumberIsDescribedWithItsRange(t *testing.T) {
	for _, scene := range []string{"window_3robots_exp", floorScene} {
		r := newRig(t, scene)
		list := rostest.Must(ros.NewClient(r.user.Node, "/pcdbcbs_planner/list_parameters", msgs.ListParameters))
		describe := rostest.Must(ros.NewClient(r.user.Node, "/pcdbcbs_planner/describe_parameters", msgs.DescribeParameters))
		names := rostest.Must(list.Call(rostest.Context(t), &msgs.ListParametersRequest{})).Result.Names
		meanings := map[string]bool{"": true}
		for _, d := range rostest.Must(describe.Call(rostest.Context(t), &msgs.DescribeParametersRequest{Names: names})).Descriptors {
			if meanings[d.Description] || d.Type == number(0).Type && len(d.FloatingPointRange) != 1 {
				t.Errorf("%s lacks a meaning of its own or a range: %+v", d.Name, d)
			}
			meanings[d.Description] = true
		}
	}
}

func TestPlansAreForTheExecutorsFirmwareUnlessAParameterNamesOne(t *testing.T) {
	r := newRig(t, "window_2robots_exp").withPoses()
	rehearsals := rostest.Listen[msgs.Rehearsal](t, r.user, "/pcdbcbs/rehearsal", ros.Latched)
	plan := func() (firmwares []string, duration float64) {
		result := r.plan(&msgs.PlanGoal{UseSceneGoal: true})
		return rehearsals.Find(func(m *msgs.Rehearsal) bool { return m.Header == result.Plan.Header }).Firmwares, result.Duration
	}
	firmwares, brisk := plan()
	if !slices.Equal(firmwares, []string{"stock"}) {
		t.Errorf("without an executor the plan is for %v", firmwares)
	}

	if err := rostest.Must(ros.NewPublisher[msgs.String](r.user.Node, "/pcdbcbs/firmware", ros.Latched)).Publish(&msgs.String{Data: "payload"}); err != nil {
		t.Fatal(err)
	}
	rostest.Eventually(t, "a calmer plan for the payload firmware", func() bool {
		firmwares, duration := plan()
		return slices.Equal(firmwares, []string{"payload"}) && duration > 1.2*brisk
	})

	refusal := r.set("hardware.firmware", msgs.ParameterValue{Type: 4, StringValue: "lee"})
	if firmwares, _ = plan(); !slices.Equal(firmwares, []string{"lee"}) {
		t.Errorf("the plan is for %v; the refusal was %q", firmwares, refusal)
	}
}

func TestAParameterThatIsSetToItsDefaultHoldsUnderAnotherFirmware(t *testing.T) {
	scene := rostest.Must(files.LoadScene("window_2robots_exp", ""))
	stock, payload := rostest.Must(reserves.For(scene, "stock")).Reserves, rostest.Must(reserves.For(scene, "payload")).Reserves
	node := rostest.NewDomain(t).Node("planner", "-p", "hardware.firmware:=payload", "-p", fmt.Sprint("hardware.max_tilt:=", stock.Tilt))
	declared := rostest.Must(declareHardware(node.Node, scene))
	if got := rostest.Must(declared.current(scene.Problem.Team)).Reserves; got.Tilt != stock.Tilt || got.BodyRate != payload.BodyRate {
		t.Errorf("the reserves are %+v", got)
	}
}
