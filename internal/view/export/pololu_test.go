package export

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"pcdbcbs/internal/sim/wheeled/wheeledtest"
	"pcdbcbs/planner/files"
)

func TestEachPololuFileIsAUnicyclesOwnMotion(t *testing.T) {
	scene, plan := wheeledtest.Bend(3)
	written, err := Files("pololu", scene, plan)
	if err != nil {
		t.Fatal(err)
	}
	for i, goal := range scene.Problem.Team.Poses(scene.Problem.Goal) {
		var file map[string][]map[string][][]float64
		if err := json.Unmarshal(written[i].Content, &file); err != nil || written[i].Name != scene.Robots[i]+".json" {
			t.Fatal(written[i].Name, err)
		}
		states, actions := file["result"][0]["states"], file["result"][0]["actions"]
		for k, action := range actions {
			from, to := states[k], states[k+1]
			sin, cos := math.Sincos(from[2])
			if math.Hypot(from[0]+0.1*action[0]*cos-to[0], from[1]+0.1*action[0]*sin-to[1]) > 1e-3 ||
				math.Abs(math.Remainder(from[2]+0.1*action[1]-to[2], 2*math.Pi)) > 1e-3 {
				t.Fatalf("%v does not lead from %v to %v", action, from, to)
			}
		}
		if last := states[len(plan.Actions)]; math.Hypot(last[0]-goal.Position.X, last[1]-goal.Position.Y) > 1e-4 {
			t.Errorf("robot %d ends at %v", i+1, last)
		}
	}
}

func TestWhatPololusCannotFollowIsSaid(t *testing.T) {
	scene, plan := wheeledtest.Bend(2)
	plan.States = slices.Repeat(plan.States, 9)
	if written, err := Files("pololu", scene, plan); err != nil || !strings.Contains(written[0].Note, "350") {
		t.Errorf("a long plan has no note (error: %v)", err)
	}
	plan.Dt = 0.05
	if _, err := Files("pololu", scene, plan); err == nil {
		t.Error("another step was accepted")
	}
	flying, err := files.LoadScene("window_2robots", "")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Files("pololu", flying, plan); err == nil || !strings.Contains(err.Error(), "multirotors") {
		t.Errorf("for multirotors, the error is %v", err)
	}
}
