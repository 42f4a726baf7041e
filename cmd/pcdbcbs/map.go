package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"pcdbcbs/internal/userfile"
	"pcdbcbs/internal/usermap"
	"pcdbcbs/internal/view"
)

type mapCommand struct {
	output, camera string
	below          float64
	options        usermap.Options
	json           bool
}

func newMapCommand() *cobra.Command {
	c := &mapCommand{}
	cmd := &cobra.Command{
		Use:   "map FILE",
		Short: "Describe a map, and draw it over axes",
		Long: `Print a map's format, bounds, resolution and counts. With -o, draw it over
axes, from which to read a start and a goal.

FILE is an OctoMap (.bt, .ot), a point cloud (.pcd, .ply), a mesh (.stl, .obj,
.ply) or the YAML file of a Nav2 map.`,
		Example: `  pcdbcbs map office.bt -o office.png
  pcdbcbs map hall.stl --scale 0.001 --up y --camera -120,35 -o hall.png`,
		Args: arguments(0, "FILE"),
		RunE: c.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&c.output, "output", "o", "", "draw it in `FILE`, which ends in .png or .svg")
	flags.StringVar(&c.camera, "camera", "top", "see it `FROM` top, side, or an azimuth and elevation in degrees, such as -120,25")
	flags.Float64Var(&c.below, "below", 0, "draw only what lies below the height `Z` (default: all but a ceiling)")
	flags.Float64Var(&c.options.Scale, "scale", 0, "`METRES` in one of the file's units (default 1)")
	flags.StringVar(&c.options.Up, "up", "z", "the file's `AXIS` that points up: "+strings.Join(usermap.Axes(), ", "))
	flags.Float64Var(&c.options.Resolution, "resolution", 0, fmt.Sprintf("the edge of a cloud's cells in `METRES` (default %g)", usermap.DefaultResolution))
	flags.BoolVar(&c.json, "json", false, "print the description as JSON")
	return cmd
}

func (c *mapCommand) run(cmd *cobra.Command, args []string) error {
	loaded, err := c.load(cmd, args[0])
	if err == nil && c.output != "" {
		err = c.draw(cmd, loaded)
	}
	switch {
	case c.json && err != nil:
		return errors.Join(err, printJSON(cmd.OutOrStdout(), map[string]any{"failure": failureOf(err)}))
	case c.json:
		return printJSON(cmd.OutOrStdout(), mapJSON(loaded))
	case err != nil:
		return err
	}
	return c.describe(cmd.OutOrStdout(), loaded)
}

func (c *mapCommand) load(cmd *cobra.Command, path string) (*usermap.Loaded, error) {
	for name, value := range map[string]float64{"scale": c.options.Scale, "resolution": c.options.Resolution} {
		if cmd.Flags().Changed(name) && !(value > 0 && value <= math.MaxFloat32) {
			return nil, fmt.Errorf("--%s is %g; expected a number above 0", name, value)
		}
	}
	switch format := strings.ToLower(filepath.Ext(c.output)); {
	case !slices.Contains(usermap.Axes(), c.options.Up):
		return nil, fmt.Errorf("--up is %q; expected one of %s", c.options.Up, strings.Join(usermap.Axes(), ", "))
	case math.IsNaN(c.below):
		return nil, errors.New("--below is not a number")
	case cmd.Flags().Changed("output") && format != ".png" && format != ".svg":
		return nil, withUsage(cmd, errors.New("expected -o and the name of a file that ends in .png or .svg"))
	}
	c.options.UnknownFree = c.output == "" // only a picture needs those cells
	loaded, err := usermap.Load(path, c.options)
	if err != nil {
		return nil, err
	}
	warn(cmd, loaded.Warnings)
	return loaded, spare(loaded.Files, c.output)
}

func (c *mapCommand) draw(cmd *cobra.Command, loaded *usermap.Loaded) error {
	camera, err := parseCamera(c.camera)
	if err != nil {
		return withUsage(cmd, err)
	}
	if !cmd.Flags().Changed("below") {
		c.below = usermap.Ceiling(&loaded.Obstacle)
	}
	sheet, paint := view.MapSheet(loaded.Obstacle, c.below, camera), (*view.Sheet).PNG
	if strings.EqualFold(filepath.Ext(c.output), ".svg") {
		paint = (*view.Sheet).SVG
	}
	drawn, err := paint(sheet)
	if err != nil {
		return err
	}
	return userfile.Write(c.output, drawn)
}

func (c *mapCommand) describe(w io.Writer, loaded *usermap.Loaded) error {
	table, low, high := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0), loaded.Bounds.Min, loaded.Bounds.Max
	fmt.Fprintf(table, "format\t%s\nx\t%v to %v m\ny\t%v to %v m\n", loaded.Format, metres(low.X), metres(high.X), metres(low.Y), metres(high.Y))
	if !loaded.Obstacle.Map.Flat {
		fmt.Fprintf(table, "z\t%v to %v m\n", metres(low.Z), metres(high.Z))
	}
	if resolution := loaded.Obstacle.Map.Resolution; resolution > 0 {
		fmt.Fprintf(table, "resolution\t%.6g m\n", resolution)
	}
	for _, count := range loaded.Counts {
		fmt.Fprintf(table, "%s\t%d\n", count.Name, count.Number)
	}
	switch {
	case c.output != "" && c.below < high.Z:
		fmt.Fprintf(table, "picture\t%s, below z = %.3g m\n", c.output, c.below)
	case c.output != "":
		fmt.Fprintf(table, "picture\t%s\n", c.output)
	}
	return table.Flush()
}

// metres drops the noise of single precision.
func metres(x float64) string { return strconv.FormatFloat(math.Round(1e4*x)/1e4+0, 'f', -1, 64) }

func mapJSON(loaded *usermap.Loaded) map[string]any {
	low, high, counts := loaded.Bounds.Min, loaded.Bounds.Max, map[string]int64{}
	for _, count := range loaded.Counts {
		counts[strings.ReplaceAll(count.Name, " ", "_")] = count.Number
	}
	described := map[string]any{
		"format": loaded.Format, "min": []float64{low.X, low.Y, low.Z}, "max": []float64{high.X, high.Y, high.Z},
		"flat": loaded.Obstacle.Map.Flat, "resolution": nil, "counts": counts, "failure": nil,
	}
	if resolution := loaded.Obstacle.Map.Resolution; resolution > 0 {
		described["resolution"] = resolution
	}
	return described
}
