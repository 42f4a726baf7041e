package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/userfile"
	"pcdbcbs/internal/view"
	"pcdbcbs/planner/files"
)

const maxSnapshots = 100

type viewCommand struct {
	output, recording, models string
	simulate                  bool
	seed                      uint64
	nth                       int
	hardware                  hardwareFlags
	camera                    string
	figure                    view.Figure
}

func newViewCommand() *cobra.Command {
	c := &viewCommand{}
	cmd := &cobra.Command{
		Use:   "view PROBLEM [PLAN] -o FILE",
		Short: "Show a scene and a plan as a web page, or as a figure",
		Long: `Show a scene and a plan. FILE.html is a page that works offline, with the team
animated in 3-D and charts. FILE.png and FILE.svg are still figures.

PROBLEM is a file or the name of a built-in scene. PLAN is a plan file, or a
result file of the paper's authors. It need not be valid.`,
		Example: `  pcdbcbs view window_3robots plan.yaml -o page.html
  pcdbcbs view window_3robots plan.yaml --simulate -o page.html
  pcdbcbs view window_3robots plan.yaml --camera top -o figure.svg
  pcdbcbs view window_3robots_exp --run flight.mcap -o page.html`,
		Args:              arguments(1, "PROBLEM"),
		ValidArgsFunction: completeProblem,
		RunE:              c.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&c.output, "output", "o", "", "write to `FILE`, which ends in .html, .png or .svg; - prints the page")
	flags.BoolVar(&c.simulate, "simulate", false, "lay a simulated run over the plan")
	flags.Uint64Var(&c.seed, "seed", 0, "random seed `N` of that run; implies --simulate")
	c.hardware.addFirmware(cmd, "the `NAME` of what multirotors run: stock, lee, payload, px4 or ardupilot; implies --simulate")
	flags.StringVar(&c.recording, "run", "", "lay the executor's recording in an MCAP `FILE` over the plan, which it also holds")
	flags.IntVar(&c.nth, "nth", 0, "show plan number `N` of that recording (default: the last)")
	flags.StringVar(&c.camera, "camera", "", "see a figure `FROM` top, side, or an azimuth and elevation in degrees, such as -120,25")
	flags.IntVar(&c.figure.Snapshots, "snapshots", 0, "draw the team `N` times in a figure (default: as often as it fits)")
	addModelsFlag(cmd, &c.models)
	return cmd
}

func (c *viewCommand) run(cmd *cobra.Command, args []string) error {
	c.simulate = c.simulate || cmd.Flags().Changed("seed") || c.hardware.given()
	draw, err := c.painter()
	if err != nil {
		return withUsage(cmd, err)
	}
	if slices.ContainsFunc(append(args, c.recording), func(input string) bool { return sameFile(input, c.output) }) {
		return fmt.Errorf("the view would overwrite the input %s", c.output)
	}
	v, err := c.load(cmd, args)
	if err != nil {
		return err
	}
	drawn, err := draw(v)
	if err != nil {
		return err
	}
	if c.output == toStdout {
		_, err = cmd.OutOrStdout().Write(drawn)
		return err
	}
	if err := userfile.Write(c.output, drawn); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s: saved in %s\n", v.Scene.Problem.Name, c.output)
	return nil
}

// painter checks the flags, and returns what draws the output's format.
func (c *viewCommand) painter() (_ func(view.View) ([]byte, error), err error) {
	if c.figure.Camera, err = parseCamera(c.camera); err != nil {
		return nil, err
	}
	switch format := strings.ToLower(filepath.Ext(c.output)); {
	case c.figure.Snapshots < 0 || c.figure.Snapshots > maxSnapshots:
		return nil, fmt.Errorf("--snapshots is %d; expected 1 to %d", c.figure.Snapshots, maxSnapshots)
	case c.simulate && c.recording != "":
		return nil, errors.New("one run can be shown: either --simulate or --run")
	case c.nth != 0 && c.recording == "":
		return nil, errors.New("--nth needs --run")
	case format == ".png":
		return func(v view.View) ([]byte, error) { return v.PNG(c.figure) }, nil
	case format == ".svg":
		return func(v view.View) ([]byte, error) { return v.SVG(c.figure) }, nil
	case format != ".html" && format != ".htm" && c.output != toStdout:
		return nil, errors.New("expected -o and the name of a file that ends in .html, .png or .svg")
	case c.figure != view.Figure{}:
		return nil, errors.New("--camera and --snapshots are for figures, which end in .png or .svg")
	}
	return view.View.HTML, nil
}

func parseCamera(text string) (camera *view.Camera, err error) {
	switch text {
	case "":
		return nil, nil
	case "top":
		return &view.Camera{Azimuth: -90, Elevation: 90}, nil
	case "side":
		return &view.Camera{Azimuth: -90}, nil
	}
	first, second, _ := strings.Cut(text, ",")
	azimuth, errFirst := strconv.ParseFloat(strings.TrimSpace(first), 64)
	elevation, errSecond := strconv.ParseFloat(strings.TrimSpace(second), 64)
	if errFirst == nil && errSecond == nil && math.Abs(azimuth) <= 360 && 0 <= elevation && elevation <= 90 {
		return &view.Camera{Azimuth: azimuth, Elevation: elevation}, nil
	}
	return nil, fmt.Errorf("--camera is %q; expected top, side, or an azimuth from -360 to 360 and an elevation from 0 to 90, such as -120,25", text)
}

func (c *viewCommand) load(cmd *cobra.Command, args []string) (v view.View, err error) {
	if v.Scene, err = loadScene(cmd, args[0], c.models, c.output); err != nil {
		return v, err
	}
	if len(args) > 1 {
		if v.Plan, err = files.LoadPlan(args[1], v.Scene.Problem.Team); err != nil && !errors.Is(err, files.ErrWrongCost) {
			return v, err
		}
	}
	switch {
	case c.recording != "":
		return c.addRecording(v)
	case !c.simulate:
		return v, nil
	case v.Plan == nil:
		return v, withUsage(cmd, errors.New("--simulate needs a PLAN"))
	}
	return c.addSimulation(cmd, v)
}

func (c *viewCommand) addRecording(v view.View) (view.View, error) {
	file, err := os.ReadFile(c.recording)
	if err != nil {
		return v, err
	}
	if v, err = v.WithRecording(file, c.nth); err != nil {
		return v, fmt.Errorf("%s: %w", c.recording, err)
	}
	return v, nil
}

func (c *viewCommand) addSimulation(cmd *cobra.Command, v view.View) (view.View, error) {
	settings, err := c.hardware.settings(v.Scene)
	if err != nil {
		return v, err
	}
	v.Run = &view.Run{Name: "simulated"}
	_, err = rehearsal.Simulate(cmd.Context(), v.Scene.Problem, v.Plan, settings, rehearsal.Trials{Runs: 1, Seed: c.seed, OnRun: func(run rehearsal.Run) {
		for _, s := range run.Samples {
			v.Run.Samples = append(v.Run.Samples, view.Sample{Time: s.Time, Frame: view.NewFrame(s.Actual, s.Robots), Error: s.Error, Clearance: s.Gap.Distance})
		}
	}})
	return v, err
}
