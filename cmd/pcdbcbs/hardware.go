package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// hardwareFlags change what a scene says about its real robots.
type hardwareFlags struct {
	asked    bool
	reserves reserveFlag
	firmware string
}

func (h *hardwareFlags) addReserves(cmd *cobra.Command, usage string) {
	h.reserves = reserveFlag{}
	cmd.Flags().BoolVar(&h.asked, "hardware", false, usage)
	cmd.Flags().Var(h.reserves, "set", "change a hardware setting, as in clearance=0.1; `KEY=VALUE` may repeat, and implies --hardware")
}

func (h *hardwareFlags) addFirmware(cmd *cobra.Command, usage string) {
	cmd.Flags().StringVar(&h.firmware, "firmware", "", usage)
}

func (h *hardwareFlags) given() bool { return h.asked || len(h.reserves) > 0 || h.firmware != "" }

func (h *hardwareFlags) settings(scene *files.Scene) (reserves.Settings, error) {
	s, err := reserves.For(scene, h.firmware)
	if err != nil {
		return s, err
	}
	if err := s.Set(scene.Problem.Team, h.reserves); err != nil {
		return s, fmt.Errorf("--set: %w", err)
	}
	return s, nil
}

// inputs is what a command on a problem and a plan works with.
type inputs struct {
	scene     *files.Scene
	settings  reserves.Settings
	plan      *problem.Plan
	wrongCost error // of a plan that is whole otherwise
}

func (h *hardwareFlags) load(cmd *cobra.Command, nameOrPath, planPath, models, output string) (in inputs, err error) {
	if in.scene, err = loadScene(cmd, nameOrPath, models, output); err != nil {
		return in, err
	}
	if in.settings, err = h.settings(in.scene); err != nil {
		return in, err
	}
	if in.plan, err = files.LoadPlan(planPath, in.scene.Problem.Team); errors.Is(err, files.ErrWrongCost) {
		in.wrongCost, err = err, nil
	}
	return in, err
}

// reserveFlag collects settings by their keys.
type reserveFlag map[string]float64

func (r reserveFlag) Set(text string) error {
	for item := range strings.SplitSeq(text, ",") {
		key, number, _ := strings.Cut(item, "=")
		value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if err != nil {
			return errors.New("expected a key and a number in SI units, such as clearance=0.1")
		}
		r[strings.TrimSpace(key)] = value
	}
	return nil
}

func (r reserveFlag) String() string { return "" }
func (r reserveFlag) Type() string   { return "setting" }
