package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/planner"
)

func (c *simulateCommand) runReacting(cmd *cobra.Command, nameOrPath string) error {
	r, err := c.simulateReacting(cmd, nameOrPath)
	switch {
	case c.json && err != nil:
		return errors.Join(err, printJSON(cmd.OutOrStdout(), map[string]any{"failure": failureOf(err)}))
	case c.json:
		return printJSON(cmd.OutOrStdout(), reactionJSON{
			r.Firmware, c.trials.Seed, r.Runs, r.Collisions, r.Arrived, r.Stops, len(r.Replans),
			figure(r.ReplanTime(0.5)), figure(r.ReplanTime(0.99)), figure(r.ReplanTime(1)),
			figure(r.Duration), figure(r.MeanError), figure(r.MaxError), figure(r.Clearance),
		})
	case err == nil:
		printReaction(cmd.OutOrStdout(), &r)
	}
	return err
}

func (c *simulateCommand) simulateReacting(cmd *cobra.Command, nameOrPath string) (r rehearsal.Reaction, err error) {
	if cmd.Flags().Changed("plot") {
		return r, errors.New("--plot draws the runs of one plan, and --react has none")
	}
	if err := c.checkFlags(cmd, nameOrPath, ""); err != nil {
		return r, err
	}
	scene, err := loadScene(cmd, nameOrPath, c.models, "")
	if err != nil {
		return r, err
	}
	settings, err := c.hardware.settings(scene)
	if err != nil {
		return r, err
	}
	// Solve judges the problem before it looks at its context.
	over, cancel := context.WithCancel(cmd.Context())
	cancel()
	if _, err := planner.Solve(over, scene.Problem, planner.Options{}); err != nil && !errors.Is(err, planner.Canceled) {
		return r, blame(err)
	}
	return rehearsal.React(cmd.Context(), scene, settings, c.trials)
}

func printReaction(w io.Writer, r *rehearsal.Reaction) {
	fmt.Fprintf(w, "runs             %d, with the %s firmware\n", r.Runs, r.Firmware)
	fmt.Fprintf(w, "collisions       %d\n", r.Collisions)
	fmt.Fprintf(w, "arrived          %d, after %.2f s on average\n", r.Arrived, r.Duration)
	fmt.Fprintf(w, "plans            %d, each within %.3f s (median), %.3f s (99 %%)\n", len(r.Replans), r.ReplanTime(0.5), r.ReplanTime(0.99))
	fmt.Fprintf(w, "stops            %d\n", r.Stops)
	fmt.Fprintf(w, "mean error       %.3f m\n", r.MeanError)
	fmt.Fprintf(w, "largest error    %.3f m\n", r.MaxError)
	if !math.IsInf(r.Clearance, 1) {
		fmt.Fprintf(w, "least clearance  %.3f m\n", r.Clearance)
	}
}

// reactionJSON is what "simulate --react --json" prints.
type reactionJSON struct {
	Firmware     string `json:"firmware"`
	Seed         uint64 `json:"seed"`
	Runs         int    `json:"runs"`
	Collisions   int    `json:"collisions"`
	Arrived      int    `json:"arrived"`
	Stops        int    `json:"stops"`
	Replans      int    `json:"replans"`
	ReplanMedian figure `json:"replan_median_s"`
	ReplanP99    figure `json:"replan_p99_s"`
	ReplanMax    figure `json:"replan_max_s"`
	Duration     figure `json:"mean_duration_s"`
	MeanError    figure `json:"mean_error_m"`
	MaxError     figure `json:"max_error_m"`
	Clearance    figure `json:"min_clearance_m"`
}
