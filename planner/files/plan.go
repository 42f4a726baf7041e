package files

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"pcdbcbs/internal/userfile"
	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/planner/problem"
)

// ErrWrongCost is wrapped by the error for a plan file whose cost is not its steps times dt.
var ErrWrongCost = errors.New("not the plan's duration")

// LoadPlan reads a plan for team, from one of our files or a result file of the paper's authors.
// It does not judge the plan. With an error that wraps [ErrWrongCost] it returns the plan too.
func LoadPlan(path string, team problem.Team) (*problem.Plan, error) {
	data, err := yamldoc.ReadFile(path, maxPlanBytes)
	if err != nil {
		return nil, err
	}
	return parsePlan(path, data, team)
}

func parsePlan(file string, data []byte, team problem.Team) (*problem.Plan, error) {
	root, err := yamldoc.Parse(file, data)
	if err != nil {
		return nil, err
	}
	if version := root.Get("version"); version.Given() {
		requireVersion(version)
	}
	plan := &problem.Plan{Dt: team.TimeStep()}
	yamldoc.Optional(&plan.Dt, root.Get("dt"), yamldoc.Value.Positive)
	switch result := root.Get("result"); {
	case root.Get("team").Given() && root.Get("goal").Given(), root.Get("environment").Given() && !root.Get("states").Given():
		root.Failf("expected a plan, found a problem")
	case root.Get("states").Given() || !result.Given():
		root.Known("states", "actions")
		plan.States, plan.Actions = readRows(root.Get("states"), team.StateSize()), readRows(root.Get("actions"), team.ActionSize())
	default:
		plan.States, plan.Actions = readAuthorsResult(result, team)
	}
	if v := root.Get("hardware"); v.Given() {
		plan.Reserves, _ = readReserves(v, team)
	}
	plan.Firmwares = readFirmwares(root.Get("firmwares"))
	cost := plan.Duration()
	yamldoc.Optional(&cost, root.Get("cost"), yamldoc.Value.Number)
	if err := root.Err(); err != nil {
		return nil, err
	}
	if math.Abs(cost-plan.Duration()) > 5e-7 {
		root.Get("cost").Failf("%g is %w, which is %d steps of %g s", cost, ErrWrongCost, len(plan.Actions), plan.Dt)
	}
	return plan, root.Err()
}

// readAuthorsResult reads what stands under "result". In the authors' flight files the plan is the
// reference of a simulated run, and its states hold the payload's acceleration in columns 6 to 8.
func readAuthorsResult(v yamldoc.Value, team problem.Team) (states, actions [][]float64) {
	if v.IsList() {
		if v.Len() != 1 {
			v.Expected("one result for the whole team, not a discrete search's one for each robot")
		}
		v = v.At(0)
	}
	reference := v.Get("refstates")
	if !reference.Given() {
		return readRows(v.Get("states"), team.StateSize()), readRows(v.Get("actions"), team.ActionSize())
	}
	if team.Planar() || reference.At(0).Len() == team.StateSize() {
		states = readRows(reference, team.StateSize())
	} else {
		for _, row := range readRows(reference, team.StateSize()+3) {
			states = append(states, slices.Delete(row, 6, 9))
		}
	}
	return states, readRows(v.Get("actions_d"), team.ActionSize())
}

func readRows(v yamldoc.Value, width int) [][]float64 {
	if !v.Given() {
		v.Expected(fmt.Sprintf("a list of rows of %d numbers", width))
	}
	var rows [][]float64
	for _, item := range v.List(maxSteps + 1) {
		if rows = append(rows, item.Numbers(width)); v.Err() != nil {
			return nil
		}
	}
	return rows
}

// SavePlan writes a plan file atomically: if it fails, the previous file stays as it was.
func SavePlan(path string, plan *problem.Plan) error {
	text, err := MarshalPlan(plan)
	if err != nil {
		return err
	}
	return userfile.Write(path, text)
}

// MarshalPlan returns the text of a plan file, from which every number is read back exactly.
func MarshalPlan(plan *problem.Plan) ([]byte, error) {
	if plan == nil || len(plan.States) == 0 || len(plan.Actions) == 0 {
		return nil, errors.New("the plan is empty")
	}
	const longestNumber = len("-1.2345678901234567e-100, ")
	text := make([]byte, 0, 100+longestNumber*len(plan.States)*(len(plan.States[0])+len(plan.Actions[0])+1))
	text = fmt.Appendf(text, "version: %d\ndt: ", formatVersion)
	text = appendNumber(text, plan.Dt)
	text = appendNumber(append(text, "\ncost: "...), math.Round(plan.Duration()*1e9)/1e9)
	text = appendFirmwares(appendReserves(text, plan.Reserves), plan.Firmwares)
	text = appendRows(append(text, "\nstates:\n"...), plan.States)
	text = appendRows(append(text, "actions:\n"...), plan.Actions)
	if bytes.Contains(text, []byte("NaN")) || bytes.Contains(text, []byte("Inf")) {
		return nil, errors.New("the plan holds a number that is not finite")
	}
	return text, nil
}

func appendRows(text []byte, rows [][]float64) []byte {
	for _, row := range rows {
		text = append(text, "  - ["...)
		for i, x := range row {
			if i > 0 {
				text = append(text, ", "...)
			}
			text = appendNumber(text, x)
		}
		text = append(text, "]\n"...)
	}
	return text
}

// appendNumber writes 1.0e-05 for 1e-05, which YAML 1.1 would take for a string.
func appendNumber(text []byte, x float64) []byte {
	start := len(text)
	text = strconv.AppendFloat(text, x, 'g', -1, 64)
	if number := text[start:]; bytes.IndexByte(number, '.') < 0 {
		if exponent := bytes.IndexByte(number, 'e'); exponent >= 0 {
			return slices.Insert(text, start+exponent, '.', '0')
		}
	}
	return text
}
