package files

import (
	"math"
	"testing"

	"pcdbcbs/planner/problem"
)

const forRealRobots = "floor: 0.1\nhardware: {clearance: 0.12, max_tilt: 20deg, firmware: payload}\n"

func TestFloorAndHardware(t *testing.T) {
	scene := sceneOf(t, inTheAir+forRealRobots)
	wantEqual(t, *scene.Floor, 0.1)
	wantEqual(t, scene.Problem.Workspace.Min.Z, 0.11)
	wantEqual(t, scene.Hardware, map[string]float64{"clearance": 0.12, "max_tilt": math.Pi / 9})
	wantEqual(t, scene.Firmware, "payload")
	if plain := sceneOf(t, inTheAir); plain.Floor != nil || scene.Problem.Reserves != nil {
		t.Error("a scene has a floor or reserves that nobody asked for")
	}
	wantEqual(t, sceneOf(t, inTheAir+"floor: -1").Problem.Workspace.Min.Z, 0)

	wantMistakes(t, inTheAir+forRealRobots, []mistake{
		{"floor: 0.1", "floor: 2", "floor: expected a height below the top of the workspace"},
		{"floor: 0.1", "floor: low", "floor: expected a finite number"},
		{"clearance: 0.12", "clearence: 0.12", `did you mean "clearance"`},
		{"clearance: 0.12", "max_side_slip: 0.1", "hardware.max_side_slip: unknown key"},
		{"clearance: 0.12", "clearance: -1", "hardware.clearance: expected a number from 0"},
		{"20deg", "20", "hardware.max_tilt: "},
	})
}

func TestAPlanKeepsItsReservesAndFirmwares(t *testing.T) {
	team := sceneOf(t, inTheAir).Problem.Team
	for _, reserves := range []*problem.Reserves{nil, {}, {Clearance: 1e-5, Thrust: 0.1, Tilt: math.Pi / 9, AngularAcceleration: 30}} {
		plan := randomPlan(team, 2)
		if plan.Reserves = reserves; reserves != nil {
			plan.Firmwares = []string{"px4", "no", "a, \"b\"] # é"}
		}
		text, err := MarshalPlan(plan)
		if err != nil {
			t.Fatal(err)
		}
		read, err := parsePlan("p.yaml", text, team)
		if err != nil {
			t.Fatal(err)
		}
		wantEqual(t, read, plan)
	}
}
