package files

import (
	"strconv"

	"pcdbcbs/internal/reserves"
	"pcdbcbs/planner/internal/yamldoc"
	"pcdbcbs/planner/problem"
)

// readHardware reads what a problem in either layout says about real robots and their room.
func readHardware(root yamldoc.Value, scene *Scene) {
	p := scene.Problem
	if v := root.Get("floor"); v.Given() {
		floor := v.Number()
		scene.Floor = &floor
		if lowest := floor + problem.LinkRadius; !onGround(p.Team) && lowest > p.Workspace.Min.Z {
			if p.Workspace.Min.Z = lowest; lowest >= p.Workspace.Max.Z {
				v.Expected("a height below the top of the workspace")
			}
		}
	}
	if v := root.Get("hardware"); v.Given() {
		v.Only(append(reserves.Names(p.Team), "firmware")...)
		optional(&scene.Firmware, v.Get("firmware"), yamldoc.Value.Text)
		scene.Hardware = readReserves(v, p.Team)
	}
}

func readReserves(v yamldoc.Value, team problem.Team) map[string]float64 {
	values := map[string]float64{}
	for _, setting := range reserves.Of(team) {
		item, read := v.Get(setting.Name), yamldoc.Value.Number
		if !item.Given() {
			continue
		}
		if setting.Angle {
			read = yamldoc.Value.Angle
		}
		values[setting.Name] = read(item)
		if err := setting.Check(values[setting.Name]); err != nil {
			item.Failf("%v", err)
		}
	}
	return values
}

// readPlanReserves returns nil for a plan that is not for real robots.
func readPlanReserves(v yamldoc.Value, team problem.Team) *problem.Reserves {
	if !v.Given() {
		return nil
	}
	v.Only(reserves.Names(team)...)
	r, values := &problem.Reserves{}, readReserves(v, team)
	for _, setting := range reserves.Of(team) {
		*setting.In(r) = values[setting.Name]
	}
	return r
}

func appendReserves(text []byte, r *problem.Reserves) []byte {
	if r == nil {
		return text
	}
	text = append(text, "\nhardware: {"...)
	separator := ""
	for _, setting := range reserves.Of(nil) {
		if value := *setting.In(r); value != 0 {
			text, separator = appendNumber(append(text, separator+setting.Name+": "...), value), ", "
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
