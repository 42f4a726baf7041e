package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/userfile"
)

const joulesPerWattHour = 3600

type simulateCommand struct {
	trials       rehearsal.Trials
	hardware     hardwareFlags
	plot, models string
	json, react  bool
}

func newSimulateCommand() *cobra.Command {
	c := &simulateCommand{}
	cmd := &cobra.Command{
		Use:   "simulate PROBLEM (PLAN | --react)",
		Short: "Follow a plan with simulated robots under disturbances",
		Long: `Follow a plan with simulated robots under disturbances, and report the
tracking error, the least clearance, collisions and energy.

PROBLEM is a file or the name of a built-in scene. PLAN is a plan file, or a
result file of the paper's authors. Collisions do not change the exit status.

With --react there is no plan: the team replans as it goes, and sees only where
obstacles have been.`,
		Example: `  pcdbcbs plan window_3robots_exp --hardware --first -o plan.yaml
  pcdbcbs simulate window_3robots_exp plan.yaml --plot runs.svg
  pcdbcbs simulate window_3robots_exp plan.yaml --firmware payload --json
  pcdbcbs simulate walkers --react --runs 20`,
		Args: func(cmd *cobra.Command, args []string) error {
			if c.react {
				return arguments(0, "PROBLEM")(cmd, args)
			}
			return arguments(0, "PROBLEM", "PLAN")(cmd, args)
		},
		ValidArgsFunction: completeProblem,
		RunE:              c.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&c.trials.Runs, "runs", 100, "follow the plan `N` times, each under other disturbances")
	flags.Uint64Var(&c.trials.Seed, "seed", 0, "random seed `N`, which fixes the result")
	c.hardware.addFirmware(cmd, "the `NAME` of what multirotors run: stock, lee, payload, published, px4 or ardupilot (default: the plan's, or else stock, or px4 above 0.25 kg)")
	flags.BoolVar(&c.react, "react", false, "plan and replan in the loop, and charge the real computing time")
	flags.StringVar(&c.plot, "plot", "", "draw the runs in an SVG `FILE`")
	addModelsFlag(cmd, &c.models)
	flags.BoolVar(&c.json, "json", false, "print the figures as JSON")
	return cmd
}

func (c *simulateCommand) run(cmd *cobra.Command, args []string) error {
	if c.react {
		return c.runReacting(cmd, args[0])
	}
	report, err := c.simulate(cmd, args[0], args[1])
	switch {
	case c.json && err != nil:
		return errors.Join(err, printJSON(cmd.OutOrStdout(), map[string]any{"failure": failureOf(err)}))
	case c.json:
		return printJSON(cmd.OutOrStdout(), newSimulationJSON(&report, c.trials.Seed))
	case err == nil:
		printSimulation(cmd.OutOrStdout(), &report)
	}
	return err
}

func (c *simulateCommand) simulate(cmd *cobra.Command, nameOrPath, planPath string) (report rehearsal.Report, err error) {
	if err := c.checkFlags(cmd, nameOrPath, planPath); err != nil {
		return report, err
	}
	in, err := c.hardware.load(cmd, nameOrPath, planPath, c.models, c.plot)
	if err != nil {
		return report, err
	}
	scene, settings, plan := in.scene, in.settings, in.plan
	if verdict, err := settings.Check(scene.Problem, plan); err == nil && !verdict.Valid() && verdict.Faults[0].Name != "malformed" {
		fmt.Fprintf(cmd.ErrOrStderr(), "pcdbcbs: warning: this is not a valid plan for %s: %s\n", nameOrPath, verdict.Faults[0].Message)
	}
	if len(plan.Firmwares) > 0 && settings.Firmware == "" {
		settings.Firmware = plan.Firmwares[0]
	} else if len(plan.Firmwares) > 0 && !slices.Contains(plan.Firmwares, settings.Firmware) {
		fmt.Fprintf(cmd.ErrOrStderr(), "pcdbcbs: warning: this plan was made for the firmware %s, not for %s\n", strings.Join(plan.Firmwares, " and "), settings.Firmware)
	}

	plot := rehearsal.NewPlot(scene.Problem.Name, plan)
	if c.trials.Scene = scene; c.plot != "" {
		c.trials.OnRun = plot.Add
	}
	if report, err = rehearsal.Simulate(cmd.Context(), scene.Problem, plan, settings, c.trials); err != nil || c.plot == "" {
		return report, err
	}
	return report, userfile.Write(c.plot, plot.SVG())
}

func (c *simulateCommand) checkFlags(cmd *cobra.Command, nameOrPath, planPath string) error {
	switch {
	case c.trials.Runs < 1:
		return fmt.Errorf("--runs is %d; expected 1 or more", c.trials.Runs)
	case !cmd.Flags().Changed("plot"):
		return nil
	case !strings.EqualFold(filepath.Ext(c.plot), ".svg"):
		return fmt.Errorf("--plot is %q; expected the name of a file that ends in .svg", c.plot)
	case sameFile(c.plot, nameOrPath) || sameFile(c.plot, planPath):
		return fmt.Errorf("the plot would overwrite the input %s", c.plot)
	}
	return userfile.Probe(c.plot)
}

func printSimulation(w io.Writer, r *rehearsal.Report) {
	fmt.Fprintf(w, "runs             %d, with the %s firmware\n", r.Runs, r.Firmware)
	fmt.Fprintf(w, "collisions       %d\n", r.Collisions)
	if r.GaveUp != nil {
		fmt.Fprintf(w, "unfinished       %d; in the first, %v\n", r.Unfinished, r.GaveUp)
	}
	fmt.Fprintf(w, "mean error       %.3f m (%.3f m in the worst run)\n", r.MeanError, r.WorstMeanError)
	fmt.Fprintf(w, "largest error    %.3f m\n", r.MaxError)
	fmt.Fprintf(w, "final error      %.3f m\n", r.FinalError)
	if !math.IsInf(r.Clearance, 1) {
		fmt.Fprintf(w, "least clearance  %.3f m at %.2f s", r.Clearance, r.ClosestAt)
		if r.ClosestPair != "" {
			fmt.Fprint(w, ", between ", r.ClosestPair)
		}
		fmt.Fprintln(w)
	}
	if r.Energy > 0 {
		fmt.Fprintf(w, "energy           %.3g Wh\n", r.Energy/joulesPerWattHour)
	}
}

// simulationJSON is what "simulate --json" prints.
type simulationJSON struct {
	Firmware       string `json:"firmware"`
	Seed           uint64 `json:"seed"`
	Runs           int    `json:"runs"`
	Collisions     int    `json:"collisions"`
	Unfinished     int    `json:"unfinished"`
	MeanError      figure `json:"mean_error_m"`
	WorstMeanError figure `json:"worst_run_mean_error_m"`
	MaxError       figure `json:"max_error_m"`
	FinalError     figure `json:"final_error_m"`
	Clearance      figure `json:"min_clearance_m"`
	ClosestAt      figure `json:"closest_at_s"`
	ClosestPair    string `json:"closest_pair,omitempty"`
	Energy         figure `json:"energy_wh,omitempty"`
}

func newSimulationJSON(r *rehearsal.Report, seed uint64) simulationJSON {
	return simulationJSON{
		r.Firmware, seed, r.Runs, r.Collisions, r.Unfinished,
		figure(r.MeanError), figure(r.WorstMeanError), figure(r.MaxError), figure(r.FinalError),
		figure(r.Clearance), figure(r.ClosestAt), r.ClosestPair, figure(r.Energy / joulesPerWattHour),
	}
}
