// Package export turns a plan into the files that other software follows. See docs/cli.md.
package export

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// formats has every format by its name. Each is given a valid plan.
var formats = map[string]func(*files.Scene, *problem.Plan) ([]File, error){
	"csv":        tables,
	"crazyswarm": polynomials,
	"pololu":     pololuTrajectories,
}

// manifestName is the file that holds the version, for which the formats of others have no room.
const manifestName = "manifest.json"

// File is one file of an export.
type File struct {
	Name    string `json:"name"`
	Note    string `json:"note,omitempty"` // what the user should know, such as the error of a fit
	Content []byte `json:"-"`
}

// Formats lists the names of the formats.
func Formats() []string { return slices.Sorted(maps.Keys(formats)) }

// Files returns a valid plan in a format, and last a manifest that lists the other files.
func Files(format string, scene *files.Scene, plan *problem.Plan) ([]File, error) {
	write := formats[format]
	if write == nil {
		return nil, fmt.Errorf("there is no format %q; expected %s", format, strings.Join(Formats(), ", "))
	}
	written, err := write(scene, plan)
	if err != nil {
		return nil, err
	}
	taken := map[string]bool{manifestName: true}
	for _, file := range written {
		folded := strings.ToLower(file.Name) // as some file systems do
		if strings.ContainsAny(file.Name, `/\`) || taken[folded] {
			return nil, fmt.Errorf("%q cannot be the name of a file of its own; rename that body in the scene", file.Name)
		}
		taken[folded] = true
	}
	manifest, err := json.MarshalIndent(struct {
		Version  int     `json:"version"`
		Format   string  `json:"format"`
		Problem  string  `json:"problem"`
		Duration float32 `json:"duration_s"`
		Files    []File  `json:"files"`
	}{1, format, scene.Problem.Name, float32(plan.Duration()), written}, "", "  ")
	return append(written, File{Name: manifestName, Content: append(manifest, '\n')}), err
}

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
