package files

import (
	"strconv"

	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/planner/problem"
)

// readHardware reads what a problem in either layout says about real robots and their room.
func readHardware(root yamldoc.Value, scene *Scene) {
	p := scene.Problem
	if v := root.Get("floor"); v.Given() {
		floor := v.Number()
		scene.Floor = &floor
		if lowest := floor + problem.LinkRadius; !p.Team.Planar() && lowest > p.Workspace.Min.Z {
			if p.Workspace.Min.Z = lowest; lowest >= p.Workspace.Max.Z {
				v.Expected("a height below the top of the workspace")
			}
		}
	}
	if v := root.Get("hardware"); v.Given() {
		_, scene.Hardware = readReserves(v, p.Team, "firmware")
		yamldoc.Optional(&scene.Firmware, v.Get("firmware"), yamldoc.Value.Text)
	}
}

// readReserves reads a mapping that may have these other keys. It also returns those given, by name.
func readReserves(v yamldoc.Value, team problem.Team, others ...string) (*problem.Reserves, map[string]float64) {
	r, given := new(problem.Reserves), map[string]float64{}
	var names []string
	for _, field := range r.Fields(team) {
		names = append(names, field.Name)
	}
	v.Only(append(names, others...)...)
	for _, field := range r.Fields(team) {
		item, read := v.Get(field.Name), yamldoc.Value.Number
		if !item.Given() {
			continue
		}
		if field.Angle {
			read = yamldoc.Value.Angle
		}
		*field.Value = read(item)
		if err := field.Check(*field.Value); err != nil {
			item.Failf("%v", err)
		}
		given[field.Name] = *field.Value
	}
	return r, given
}

func appendReserves(text []byte, r *problem.Reserves) []byte {
	if r == nil {
		return text
	}
	text = append(text, "\nhardware: {"...)
	separator := ""
	for _, field := range r.Fields(nil) {
		if *field.Value != 0 {
			text, separator = appendNumber(append(text, separator+field.Name+": "...), *field.Value), ", "
		}
	}
	return append(text, '}')
}

func readFirmwares(v yamldoc.Value) (names []string) {
	const most = 100
	for _, item := range v.List(most) {
		names = append(names, item.Text())
	}
	return names
}

func appendFirmwares(text []byte, names []string) []byte {
	if len(names) == 0 {
		return text
	}
	separator := "\nfirmwares: ["
	for _, name := range names {
		text, separator = strconv.AppendQuote(append(text, separator...), name), ", "
	}
	return append(text, ']')
}
