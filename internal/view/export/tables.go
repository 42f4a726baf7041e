package export

import (
	"fmt"
	"strconv"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// tables writes one row for each state of the plan, and one file for each body.
func tables(scene *files.Scene, plan *problem.Plan) ([]File, error) {
	var written []File
	for body, table := range kinds.Of(scene.Problem.Team).Tables(plan) {
		text := []byte("t," + table.Header + "\n")
		for k := range plan.States {
			text = appendRow(text, append([]float64{float64(k) * plan.Dt}, table.Row(k)...))
		}
		written = append(written, File{kind.Names(scene)[body] + ".csv", fmt.Sprintf("%d rows", len(plan.States)), text})
	}
	return written, nil
}

// appendRow writes numbers in single precision, which is all that robots keep.
func appendRow(text []byte, values []float64) []byte {
	for _, value := range values {
		text = append(strconv.AppendFloat(text, value, 'g', -1, 32), ',')
	}
	text[len(text)-1] = '\n'
	return text
}
