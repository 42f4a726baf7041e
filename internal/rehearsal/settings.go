// Package rehearsal makes plans that real robots can follow. It gives a problem reserves and ends
// at rest, follows plans in simulation under disturbances, and offers only those that stay clear.
package rehearsal

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Settings say what a team's real robots and their room need.
type Settings struct {
	Reserves problem.Reserves
	Floor    float64 // its height; −Inf for none
	// Firmware is one of [Firmwares]. With none, plans must suit each that the team is likely to run.
	Firmware string
	// MaySqueeze lets [Plan] halve a clearance that does not fit. Setting the clearance turns it off.
	MaySqueeze bool
	// OnWarning, if set, hears when Plan makes do with less than these settings ask.
	OnWarning func(sentence string)
}

// Of returns the defaults for a scene's team and firmware, changed as the scene says.
func Of(scene *files.Scene) (Settings, error) { return For(scene, "") }

// For is [Of] with another firmware than the scene's, unless that is empty.
func For(scene *files.Scene, firmware string) (Settings, error) {
	s := Settings{Firmware: cmp.Or(firmware, scene.Firmware), Floor: math.Inf(-1), MaySqueeze: true}
	s.Reserves = kindOf(scene.Problem.Team).reserves(s.Firmware)
	if scene.Floor != nil {
		s.Floor = *scene.Floor
	}
	err := s.Set(scene.Problem.Team, scene.Hardware)
	return s, err
}

// Firmwares names what a team's simulated robots can run, the default first.
func Firmwares(team problem.Team) []string { return kindOf(team).firmwares() }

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
	if err := s.validate(p); err != nil {
		return nil, err
	}
	strict := *p
	strict.Reserves = &s.Reserves
	var err error
	if strict.Start, strict.Goal, err = kindOf(p.Team).atRest(&strict); err != nil {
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

func (s *Settings) validate(p *problem.Problem) error {
	if p == nil || p.Team == nil {
		return invalid("the problem has no team")
	}
	if err := s.Reserves.Check(p.Team); err != nil {
		return invalid("%v", err)
	}
	if fault := malformed(p, standstill(p.Team, p.Start)); fault != "" {
		return invalid("%s", fault)
	}
	if known := Firmwares(p.Team); s.Firmware != "" && !slices.Contains(known, s.Firmware) {
		return invalid("this team has no firmware %q; expected %s", s.Firmware, strings.Join(known, " or "))
	}
	return nil
}

// leastClearance is as far as [Plan] may squeeze.
func (s *Settings) leastClearance() float64 {
	if s.MaySqueeze {
		return s.Reserves.Clearance / 2
	}
	return s.Reserves.Clearance
}

// standstill is one step in a state, with actions of zero.
func standstill(team problem.Team, state []float64) *problem.Plan {
	return &problem.Plan{Dt: team.TimeStep(), States: [][]float64{state, state}, Actions: [][]float64{make([]float64, team.ActionSize())}}
}

// malformed says why a problem or a plan makes no sense, if it does not.
func malformed(p *problem.Problem, plan *problem.Plan) string {
	if faults := planner.Check(p, plan).Faults; len(faults) > 0 && faults[0].Name == "malformed" {
		return faults[0].Message
	}
	return ""
}

func invalid(format string, args ...any) error {
	return &planner.Error{Code: planner.InvalidProblem, Message: fmt.Sprintf(format, args...)}
}
