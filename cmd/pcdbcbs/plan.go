package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/internal/userfile"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

const toStdout = "-"

var algorithms = []string{string(planner.Steered), string(planner.Published), string(planner.Baseline)}

type planCommand struct {
	options        planner.Options
	output, models string
	json           bool
	hardware       hardwareFlags
	settings       reserves.Settings
	warnings       []string
	followed       *followed // nil unless it replans
}

func newPlanCommand() *cobra.Command {
	c := &planCommand{options: planner.Options{TimeLimit: planner.DefaultTimeLimit}}
	cmd := &cobra.Command{
		Use:   "plan PROBLEM",
		Short: "Find the shortest plan within a time limit",
		Long: `Find the shortest plan within a time limit.

PROBLEM is a file or the name of a built-in scene. Ctrl-C stops early and keeps
the best plan so far. A run that finds none leaves the output file as it was.`,
		Example: `  pcdbcbs plan window_3robots --first -o plan.yaml
  pcdbcbs plan window_3robots_exp --hardware -o plan.yaml
  pcdbcbs plan my_scene.yaml --time-limit 30s -o plan.yaml
  pcdbcbs plan forest_4robots --first --threads 1 --seed 7 --json`,
		Args:              arguments(0, "PROBLEM"),
		ValidArgsFunction: completeProblem,
		RunE:              c.run,
	}
	c.addFlags(cmd, "plan for real robots: keep reserves, and try each plan in simulation",
		"plan for the firmware of this `NAME`: stock, lee, payload, px4 or ardupilot; implies --hardware")
	return cmd
}

// addFlags takes the help of the two flags whose meaning depends on the command.
func (c *planCommand) addFlags(cmd *cobra.Command, hardware, firmware string) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&c.output, "output", "o", "", "write the plan to `FILE`, or to standard output for -")
	flags.BoolVar(&c.options.First, "first", false, "stop at the first valid plan")
	flags.Var((*durationFlag)(&c.options.TimeLimit), "time-limit", "stop after this `TIME`; a plain number is seconds")
	flags.Uint64Var(&c.options.Seed, "seed", 0, "random seed `N`; with --first --threads 1 it fixes the plan")
	flags.IntVar(&c.options.Threads, "threads", 0, "plan on `N` threads (default one for each core, up to 8)")
	flags.StringVar((*string)(&c.options.Algorithm), "planner", string(planner.Steered), "the algorithm's `NAME`: pcdbcbs, published or baseline")
	c.hardware.addReserves(cmd, hardware)
	c.hardware.addFirmware(cmd, firmware)
	addModelsFlag(cmd, &c.models)
	flags.BoolVar(&c.json, "json", false, "print the outcome and the planner's statistics as JSON")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("planner", cobra.FixedCompletions(algorithms, cobra.ShellCompDirectiveNoFileComp)))
}

func (c *planCommand) run(cmd *cobra.Command, args []string) error {
	p, err := c.prepare(cmd, args)
	var result planner.Result
	if err == nil {
		// Signals stay caught until the plan is safe, so that a second Ctrl-C cannot lose it.
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		result, err = c.solve(ctx, cmd, p)
	}
	warn(cmd, c.warnings) // not before the progress line is gone
	if err == nil {
		err = c.save(cmd, result.Plan)
	}
	switch {
	case c.json:
		return errors.Join(err, printJSON(cmd.OutOrStdout(), newPlanJSON(p, c.options, result, err)))
	case err == nil:
		c.summarise(cmd, p, result)
	}
	return err
}

// prepare finds all bad input before any time goes into planning.
func (c *planCommand) prepare(cmd *cobra.Command, args []string) (*problem.Problem, error) {
	nameOrPath := args[0]
	switch {
	case !slices.Contains(algorithms, string(c.options.Algorithm)):
		return nil, fmt.Errorf("unknown --planner %q; expected pcdbcbs, published or baseline", c.options.Algorithm)
	case c.options.Threads < 0:
		return nil, fmt.Errorf("--threads is %d; expected 1 or more, or 0 for the default", c.options.Threads)
	case c.output == "" && cmd.Flags().Changed("output"):
		return nil, errors.New("-o is empty; expected the name of a file")
	case c.json && c.output == toStdout:
		return nil, errors.New("--json and -o - both need standard output; write the plan to a file")
	case sameFile(nameOrPath, c.output):
		return nil, fmt.Errorf("the plan would overwrite the problem %s", nameOrPath)
	}
	scene, err := loadScene(cmd, nameOrPath, c.models, c.output)
	if err != nil {
		return nil, err
	}
	if c.followed != nil {
		err = c.loadFollowed(cmd, scene, args[1])
	} else if c.hardware.given() {
		c.settings, err = c.hardware.settings(scene)
	}
	if err == nil && c.output != "" && c.output != toStdout {
		err = userfile.Probe(c.output)
	}
	return scene.Problem, err
}

func (c *planCommand) solve(ctx context.Context, cmd *cobra.Command, p *problem.Problem) (planner.Result, error) {
	options := c.options
	if isTerminal(cmd.ErrOrStderr()) {
		line := startProgress(cmd.ErrOrStderr(), options.TimeLimit)
		defer line.erase()
		options.OnPlan = func(plan *problem.Plan, _ time.Duration) { line.best.Store(plan) }
	}
	if c.followed != nil {
		result, err := c.replan(ctx, p, options)
		return result, blame(err)
	}
	if c.hardware.given() {
		c.settings.OnWarning = func(sentence string) { c.warnings = append(c.warnings, sentence) }
		result, err := rehearsal.Plan(ctx, p, c.settings, options)
		return result, blame(err)
	}
	result, err := planner.Solve(ctx, p, options)
	return result, blame(err)
}

// blame marks a planner's failure that the input's form is not the cause of.
func blame(err error) error {
	if err != nil && !errors.Is(err, planner.InvalidProblem) {
		return noPlanError{err}
	}
	return err
}

func (c *planCommand) save(cmd *cobra.Command, plan *problem.Plan) error {
	switch c.output {
	case "":
		return nil
	case toStdout:
		text, err := files.MarshalPlan(plan)
		if err == nil {
			_, err = cmd.OutOrStdout().Write(text)
		}
		return err
	default:
		return files.SavePlan(c.output, plan)
	}
}

func (c *planCommand) summarise(cmd *cobra.Command, p *problem.Problem, result planner.Result) {
	w, where := cmd.OutOrStdout(), ", saved in "+c.output
	switch c.output {
	case "":
		where = "; add -o FILE to save it"
	case toStdout:
		w, where = cmd.ErrOrStderr(), ""
	}
	fmt.Fprintf(w, "%s: a plan of %.2f s (%d steps) after %.3f s%s\n",
		p.Name, result.Plan.Duration(), len(result.Plan.Actions), result.Stats.Elapsed.Seconds(), where)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
}
