package check

import (
	"fmt"
	"math"
	"slices"
)

// Rule is one demand on a plan.
type Rule int

// The rules. Each has a figure that must not exceed the rule's tolerance.
const (
	Form      Rule = iota // sizes, finite numbers and the time step
	Start                 // largest component of the error
	Goal                  // distance in the team's metric
	Step                  // largest component of the error of one Euler step
	Unit                  // distance from 1 of the length of a direction or quaternion
	Action                // excess over the limits
	Rate                  // excess over the limits, per component
	Workspace             // distance of a body's centre beyond the limits, per axis
	Collision             // penetration in metres, which is the negative of the clearance
	Tension               // the force with which a cable pushes, in newtons
	Via                   // distance from the anchor to a via point's ball
	Reserve               // excess over one of the problem's reserves, as a share of that reserve
	ruleCount
)

var rules = [ruleCount]struct {
	name      string
	tolerance float64
}{
	Form:      {"malformed", 0},
	Start:     {"start_error", 1e-4},
	Goal:      {"goal_error", 1e-2},
	Step:      {"step_error", 1e-4},
	Unit:      {"unit_error", 1e-4},
	Action:    {"action_excess", 1e-6},
	Rate:      {"rate_excess", 1e-3},
	Workspace: {"workspace_excess", 1e-3},
	Collision: {"penetration", 1e-6}, // none, but for rounding
	Tension:   {"cable_push", 1e-6},
	Via:       {"via_miss", 0},
	Reserve:   {"reserve_excess", 1e-3},
}

// String returns the name of the rule's fault.
func (r Rule) String() string { return rules[r].name }

// Finding is a rule's worst case.
type Finding struct {
	Figure float64
	Step   float64 // index of the state or action; a fraction lies between two states
	Fault  string  // what is wrong there; empty if the rule holds
}

// Findings holds the worst case of every rule.
type Findings struct {
	Rules    [ruleCount]Finding
	SideSlip float64 // fastest sideways motion of a wheeled robot, m/s; only a reserve bounds it
}

func newFindings() *Findings {
	f := &Findings{}
	f.Rules[Collision].Figure = math.Inf(-1)
	return f
}

// observe keeps a figure that is the rule's worst so far. It calls describe only for a fault.
func (f *Findings) observe(rule Rule, figure, step float64, describe func() string) {
	if math.IsNaN(figure) {
		figure = math.Inf(1)
	}
	if figure <= f.Rules[rule].Figure {
		return
	}
	f.Rules[rule] = Finding{Figure: figure, Step: step}
	if figure > rules[rule].tolerance {
		f.Rules[rule].Fault = describe()
	}
}

// ValidAfter reports whether the worst case of every rule holds, or lies no later than a step.
func (f *Findings) ValidAfter(step float64) bool {
	return !slices.ContainsFunc(f.Rules[:], func(found Finding) bool { return found.Fault != "" && found.Step > step })
}

// Sentence says where a plan breaks a rule, and how. It is empty if the rule holds.
func (f *Findings) Sentence(rule Rule) string {
	found := f.Rules[rule]
	switch whole := math.Floor(found.Step); {
	case found.Fault == "" || rule == Form || rule == Start || rule == Goal || rule == Via:
		return found.Fault
	case whole == found.Step:
		return fmt.Sprintf("at step %.0f, %s", whole, found.Fault)
	default:
		return fmt.Sprintf("between steps %.0f and %.0f, %s", whole, whole+1, found.Fault)
	}
}
