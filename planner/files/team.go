package files

import (
	"fmt"
	"slices"

	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/kinds"
	"pcdbcbs/planner/problem"
)

// The layouts of a file, which have their own names for the kinds of team.
const nativeLayout, dynobenchLayout = 0, 1

// readKind returns the kind that v names, or any after recording that there is none.
func readKind(v yamldoc.Value, layout int) team.Kind {
	var names []string
	for _, kind := range kinds.All {
		native, dynobench := kind.Names()
		names = append(names, []string{native, dynobench}[layout])
	}
	return kinds.All[max(slices.Index(names, v.OneOf(names...)), 0)]
}

func defaultNames(t problem.Team) []string {
	names := make([]string, t.Size())
	for i := range names {
		names[i] = fmt.Sprint(kinds.Of(t).RobotPrefix(), i+1)
	}
	return names
}

// bodyNames is the set of motion-capture names that a scene uses.
type bodyNames map[string]bool

func (taken bodyNames) claim(v yamldoc.Value) string {
	name := v.Text()
	if taken[name] {
		v.Failf("another body is already named %.60q", name)
	}
	taken[name] = true
	return name
}

// readBodyNames names the scene's robots and payload.
func readBodyNames(team yamldoc.Value, scene *Scene) bodyNames {
	taken, robots, payload := bodyNames{}, team.Get("robots"), team.Get("payload")
	if !payload.Given() && !scene.Problem.Team.Planar() {
		taken[scene.Payload] = true
	}
	scene.Robots = defaultNames(scene.Problem.Team)
	for i, name := range scene.Robots {
		if robots.IsList() {
			scene.Robots[i] = taken.claim(robots.At(i))
		} else {
			taken[name] = true
		}
	}
	yamldoc.Optional(&scene.Payload, payload, taken.claim)
	return taken
}
