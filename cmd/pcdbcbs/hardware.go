package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner/files"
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
