package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// followed is the plan that a team is on, and when the new one takes over.
type followed struct {
	plan *problem.Plan
	at   float64
}

func newReplanCommand() *cobra.Command {
	c := &planCommand{options: planner.Options{TimeLimit: planner.DefaultTimeLimit}, followed: new(followed)}
	cmd := &cobra.Command{
		Use:   "replan PROBLEM PLAN --at SECONDS",
		Short: "Change a plan from some time on, without stopping",
		Long: `Change a plan from some time on, without stopping.

PROBLEM is the changed problem, and PLAN is being followed. The result is a whole
plan: the states of PLAN up to that time, and then the new motion. It keeps the
hardware settings of PLAN. Obstacles that move count time from its first state.`,
		Example:           "  pcdbcbs replan changed.yaml plan.yaml --at 1.2 --first -o new.yaml",
		Args:              arguments(0, "PROBLEM", "PLAN"),
		ValidArgsFunction: completeProblem,
		RunE:              c.run,
	}
	cmd.Flags().Float64Var(&c.followed.at, "at", 0, "keep the plan up to so many `SECONDS`")
	c.addFlags(cmd, "refuse a plan that is not for real robots", "refuse a plan that is not for the firmware of this `NAME`")
	return cmd
}

// loadFollowed reads the old plan, and takes its settings where no flag overrides them.
func (c *planCommand) loadFollowed(cmd *cobra.Command, scene *files.Scene, path string) (err error) {
	if !cmd.Flags().Changed("at") {
		return withUsage(cmd, errors.New("missing --at"))
	}
	old, err := files.LoadPlan(path, scene.Problem.Team)
	c.followed.plan = old
	switch firmware := c.hardware.firmware; {
	case err != nil:
		return err
	case old.Reserves == nil && c.hardware.given():
		return fmt.Errorf("%s is not for real robots, so no plan that begins with it can be; make it with --hardware", path)
	case old.Reserves == nil:
		return nil
	case firmware != "" && len(old.Firmwares) > 0 && !slices.Contains(old.Firmwares, firmware):
		return fmt.Errorf("%s is for the firmwares %v, and not for %s", path, old.Firmwares, firmware)
	}
	if c.settings, err = reserves.For(scene, c.hardware.firmware); err != nil {
		return err
	}
	c.settings.Reserves = *old.Reserves
	return c.settings.Set(scene.Problem.Team, c.hardware.reserves)
}

func (c *planCommand) replan(ctx context.Context, p *problem.Problem, options planner.Options) (result planner.Result, err error) {
	if old, at := c.followed.plan, c.followed.at; old.Reserves == nil {
		result, err = planner.Replan(ctx, p, old, at, options)
	} else {
		result, err = rehearsal.Replan(ctx, p, old, at, c.settings, options)
	}
	if err != nil {
		return result, err
	}
	if report, err := c.settings.Check(p, result.Plan); err == nil && !report.Valid() {
		c.warnings = append(c.warnings, "the new motion is valid, but the part that is kept is not for this problem: "+report.Faults[0].Message)
	}
	return result, nil
}
