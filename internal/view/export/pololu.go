package export

import (
	"encoding/json"
	"fmt"
	"math"

	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// What the programs on the robots of the paper's authors assume.
const (
	pololuStep      = 0.1 // s
	pololuRustLimit = 350 // states
)

type pololuTrajectory struct {
	States  [][3]float64 `json:"states"`  // x, y and heading
	Actions [][2]float64 `json:"actions"` // speed and turn rate
}

// pololuTrajectories writes the JSON that the authors' MicroPython and Rust programs both read.
func pololuTrajectories(scene *files.Scene, plan *problem.Plan) ([]File, error) {
	team, wheeled := scene.Problem.Team.(*problem.Unicycles)
	if !wheeled {
		return nil, fmt.Errorf("the format pololu is for wheeled robots, and %s has multirotors", scene.Problem.Name)
	}
	if math.Abs(plan.Dt-pololuStep) > 1e-6 {
		return nil, fmt.Errorf("the format pololu has steps of %g s, and the plan has %g s; set the team's dt and plan again", pololuStep, plan.Dt)
	}
	short := func(value float64) float64 { return math.Round(value*1e4) / 1e4 } // the robots have little memory
	written := make([]File, team.Size())
	for i, name := range scene.Robots {
		var t pololuTrajectory
		for _, state := range plan.States {
			at := team.Poses(state)[i].Position
			t.States = append(t.States, [3]float64{short(at.X), short(at.Y), short(math.Remainder(state[2+i], 2*math.Pi))})
		}
		for _, action := range plan.Actions {
			t.Actions = append(t.Actions, [2]float64{short(action[2*i]), short(action[2*i+1])})
		}
		content, err := json.Marshal(map[string][]pololuTrajectory{"result": {t}})
		if err != nil {
			return nil, err
		}
		written[i] = File{Name: name + ".json", Content: append(content, '\n')}
		if len(t.States) > pololuRustLimit {
			written[i].Note = fmt.Sprintf("%d states, more than the %d that the authors' Rust firmware holds", len(t.States), pololuRustLimit)
		}
	}
	return written, nil
}
