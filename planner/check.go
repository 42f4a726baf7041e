package planner

import (
	"pcdbcbs/planner/internal/check"
	"pcdbcbs/planner/problem"
)

// Report is the verdict on a plan, with the worst figure of each rule. docs/formats.md gives the
// rules' tolerances. If the problem or the plan is malformed, that is the only fault and every
// figure is zero.
type Report struct {
	Faults []Fault // at most one for each rule: its worst case

	StartError      float64 // largest component
	GoalError       float64 // in the team's metric
	StepError       float64 // largest component, against one explicit Euler step
	UnitError       float64 // of the length of a cable direction or quaternion
	ActionExcess    float64
	RateExcess      float64
	WorkspaceExcess float64 // m
	CablePush       float64 // N
	ViaMiss         float64 // m, outside the first via point that is missed
	ReserveExcess   float64 // over one of the problem's Reserves, as a share of it
	Clearance       float64 // m; negative in a collision, +Inf if nothing could collide
	SideSlip        float64 // m/s; the model lets wheels slide sideways, so only Reserves bound it
}

// Fault is one broken rule.
type Fault struct {
	// Name is malformed, start_error, goal_error, step_error, unit_error, action_excess,
	// rate_excess, workspace_excess, penetration, cable_push, via_miss or reserve_excess.
	Name string
	// Message says at which step, counted from 0, and of which body and obstacle, counted from 1.
	Message string
}

// Valid reports whether the plan breaks no rule.
func (r Report) Valid() bool { return len(r.Faults) == 0 }

// Check judges a plan with code that the search and the optimiser do not use. It accepts any input.
func Check(p *problem.Problem, plan *problem.Plan) Report { return reportOf(check.Plan(p, plan)) }

func reportOf(found *check.Findings) Report {
	var report Report
	for i := range found.Rules {
		if rule := check.Rule(i); found.Sentence(rule) != "" {
			report.Faults = append(report.Faults, Fault{rule.String(), found.Sentence(rule)})
		}
	}
	if found.Rules[check.Form].Fault != "" {
		return report
	}
	figure := func(rule check.Rule) float64 { return found.Rules[rule].Figure }
	report.StartError, report.GoalError = figure(check.Start), figure(check.Goal)
	report.StepError, report.UnitError = figure(check.Step), figure(check.Unit)
	report.ActionExcess, report.RateExcess = figure(check.Action), figure(check.Rate)
	report.WorkspaceExcess, report.CablePush = figure(check.Workspace), figure(check.Tension)
	report.ViaMiss, report.Clearance, report.SideSlip = figure(check.Via), -figure(check.Collision), found.SideSlip
	report.ReserveExcess = figure(check.Reserve)
	return report
}
