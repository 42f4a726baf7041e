package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"pcdbcbs/planner"
)

type checkCommand struct {
	models   string
	json     bool
	hardware hardwareFlags
}

func newCheckCommand() *cobra.Command {
	c := &checkCommand{}
	cmd := &cobra.Command{
		Use:   "check PROBLEM PLAN",
		Short: "Judge whether a plan solves a problem",
		Long: `Judge whether a plan solves a problem: start, goal and via points, dynamics,
limits, workspace, collisions and cable tension. A plan made with --hardware
must also start and end at rest, and keep the reserves that it names.

PROBLEM is a file or the name of a built-in scene. PLAN is a plan file, or a
result file of the paper's authors. Exit status: 0 valid, 1 invalid, 2 bad input.`,
		Example: `  pcdbcbs check window_3robots plan.yaml
  pcdbcbs check my_scene.yaml plan.yaml --json`,
		Args:              arguments(0, "PROBLEM", "PLAN"),
		ValidArgsFunction: completeProblem,
		RunE:              c.run,
	}
	c.hardware.addReserves(cmd, "demand the scene's hardware settings, whatever the plan was made for")
	addModelsFlag(cmd, &c.models)
	cmd.Flags().BoolVar(&c.json, "json", false, "print the verdict and its figures as JSON")
	return cmd
}

// verdict is a report in the order and with the names in which it is printed.
type verdict struct {
	figures []namedFigure
	faults  []failureJSON
}

type namedFigure struct {
	name  string
	value float64
}

func (c *checkCommand) run(cmd *cobra.Command, args []string) error {
	v, err := c.judge(cmd, args[0], args[1])
	if c.json {
		err = errors.Join(err, printJSON(cmd.OutOrStdout(), v.asJSON(err)))
	} else if err == nil {
		v.print(cmd.OutOrStdout())
	}
	if err == nil && len(v.faults) > 0 {
		return noPlanError{fmt.Errorf("%s is not a valid plan for %s", args[1], args[0])}
	}
	return err
}

func (c *checkCommand) judge(cmd *cobra.Command, nameOrPath, planPath string) (verdict, error) {
	in, err := c.hardware.load(cmd, nameOrPath, planPath, c.models, "")
	if err != nil {
		return verdict{}, err
	}
	v, plan := verdict{faults: []failureJSON{}}, in.plan
	if in.wrongCost != nil {
		v.faults = append(v.faults, failureJSON{"wrong_cost", in.wrongCost.Error()})
	}
	if c.hardware.given() {
		plan.Reserves = &in.settings.Reserves
	}
	r, err := in.settings.Check(in.scene.Problem, plan)
	if err != nil {
		return verdict{}, blame(err)
	}
	for _, fault := range r.Faults {
		v.faults = append(v.faults, failureJSON(fault))
	}
	if slices.ContainsFunc(r.Faults, func(f planner.Fault) bool { return f.Name == "malformed" }) {
		return v, nil
	}
	v.figures = []namedFigure{
		{"cost_s", cost(plan)},
		{"start_error", r.StartError},
		{"goal_error", r.GoalError},
		{"step_error", r.StepError},
		{"unit_error", r.UnitError},
		{"action_excess", r.ActionExcess},
		{"rate_excess", r.RateExcess},
		{"workspace_excess", r.WorkspaceExcess},
		{"cable_push", r.CablePush},
		{"via_miss", r.ViaMiss},
		{"clearance", r.Clearance},
		{"side_slip", r.SideSlip},
	}
	if plan.Reserves != nil {
		v.figures = append(v.figures, namedFigure{"reserve_excess", r.ReserveExcess})
	}
	return v, nil
}

func (v verdict) print(w io.Writer) {
	for _, f := range v.figures {
		fmt.Fprintf(w, "%-17s %.4g\n", f.name, f.value)
	}
	for _, fault := range v.faults {
		fmt.Fprintf(w, "invalid: %s: %s\n", fault.Name, fault.Message)
	}
	if len(v.faults) == 0 {
		fmt.Fprintln(w, "valid")
	}
}

func (v verdict) asJSON(err error) map[string]any {
	if err != nil {
		return map[string]any{"valid": false, "failure": failureOf(err)}
	}
	out := map[string]any{"valid": len(v.faults) == 0, "faults": v.faults}
	for _, f := range v.figures {
		out[f.name] = figure(f.value)
	}
	return out
}
