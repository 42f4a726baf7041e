// Package reserves gives a problem what real robots need: margins, a floor, and ends at rest.
package reserves

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Settings say what a team's real robots and their room need.
type Settings struct {
	Reserves problem.Reserves
	Floor    float64 // its height; −Inf for none
	// Firmware is one of the team's. With none, plans must suit each that the team is likely to run.
	Firmware string
	// MaySqueeze lets a rehearsal halve a clearance that does not fit. Setting the clearance turns it off.
	MaySqueeze bool
	// OnWarning, if set, hears when a rehearsal makes do with less than these settings ask.
	OnWarning func(sentence string)
}

// Of returns the defaults for a scene's team and firmware, changed as the scene says.
func Of(scene *files.Scene) (Settings, error) { return For(scene, "") }

// For is [Of] with another firmware than the scene's, unless that is empty.
func For(scene *files.Scene, firmware string) (Settings, error) {
	s := Settings{Firmware: cmp.Or(firmware, scene.Firmware), Floor: math.Inf(-1), MaySqueeze: true}
	s.Reserves = kinds.Of(scene.Problem.Team).Reserves(s.Firmware)
	if scene.Floor != nil {
		s.Floor = *scene.Floor
	}
	err := s.Set(scene.Problem.Team, scene.Hardware)
	return s, err
}

// Set changes reserves by the names that scene files give them.
func (s *Settings) Set(team problem.Team, values map[string]float64) error {
	fields := s.Reserves.Fields(team)
	var names []string
	for _, field := range fields {
		names = append(names, field.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		i := slices.Index(names, name)
		if i < 0 {
			return fmt.Errorf("this team has no setting %q; expected %s", name, strings.Join(names, ", "))
		}
		*fields[i].Value = values[name]
		s.MaySqueeze = s.MaySqueeze && name != "clearance"
	}
	return s.Reserves.Check(team)
}

// Problem returns what a plan for real robots must solve: a copy of p that has the reserves, stays
// above the floor, and starts and ends at rest. Errors are of the type [*planner.Error].
func (s Settings) Problem(p *problem.Problem) (*problem.Problem, error) {
	if err := s.Validate(p); err != nil {
		return nil, err
	}
	strict := *p
	strict.Reserves = &s.Reserves
	var err error
	if strict.Start, strict.Goal, err = kinds.Of(p.Team).AtRest(&strict); err != nil {
		return nil, err
	}
	// An end that is nearer to the floor than the clearance lowers the limit to its own height.
	lowest := min(p.Team.Anchor(p.Start).Z, p.Team.Anchor(p.Goal).Z)
	limit := s.Floor + problem.LinkRadius + min(max(lowest-s.Floor-problem.LinkRadius, 0), 2*s.Reserves.Clearance)
	strict.Workspace.Min.Z = max(p.Workspace.Min.Z, limit)
	return &strict, nil
}

// Check is [planner.Check] for any plan. One that names reserves must solve the [Settings.Problem]
// that has those instead of the settings' own. An error means that no plan could.
func (s Settings) Check(p *problem.Problem, plan *problem.Plan) (planner.Report, error) {
	if plan != nil && plan.Reserves != nil {
		s.Reserves = *plan.Reserves
		var err error
		if p, err = s.Problem(p); err != nil {
			return planner.Report{}, err
		}
	}
	return planner.Check(p, plan), nil
}

// Validate returns why the problem makes no sense, or the settings none for it.
func (s *Settings) Validate(p *problem.Problem) error {
	if p == nil || p.Team == nil {
		return kind.Invalid("the problem has no team")
	}
	if err := s.Reserves.Check(p.Team); err != nil {
		return kind.Invalid("%v", err)
	}
	if fault := kind.Malformed(p, kind.Standstill(p.Team, p.Start)); fault != "" {
		return kind.Invalid("%s", fault)
	}
	if known := kinds.Of(p.Team).Firmwares(); s.Firmware != "" && !slices.Contains(known, s.Firmware) {
		return kind.Invalid("this team has no firmware %q; expected %s", s.Firmware, strings.Join(known, " or "))
	}
	return nil
}
