package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pcdbcbs/config/scenes"
	"pcdbcbs/planner/files"
)

func withUsage(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nUsage: %s\nSee %q", err, cmd.UseLine(), cmd.CommandPath()+" --help")
}

// arguments requires the named arguments, and allows some more.
func arguments(optional int, required ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch most := len(required) + optional; {
		case len(args) < len(required):
			return withUsage(cmd, fmt.Errorf("missing %s", strings.Join(required[len(args):], " and ")))
		case len(args) > most:
			return withUsage(cmd, fmt.Errorf("unexpected argument %q", args[most]))
		}
		return nil
	}
}

func addModelsFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().StringVar(dir, "models", "", "look in `DIR` first for the model that a dynobench problem names")
	cobra.CheckErr(cmd.MarkFlagDirname("models"))
}

// completeProblem offers built-in scenes for the first argument. The shell offers files where none fits.
func completeProblem(_ *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
	var names []string
	for _, name := range scenes.Names() {
		if len(args) == 0 && strings.HasPrefix(name, prefix) {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

// durationFlag is a positive duration whose unit may be left out to mean seconds.
type durationFlag time.Duration

func (d *durationFlag) Set(text string) error {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		text = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	parsed, err := time.ParseDuration(text)
	if err != nil || parsed <= 0 {
		return errors.New("expected a time above zero, such as 5, 2.5s, 300ms or 1m")
	}
	*d = durationFlag(parsed)
	return nil
}

func (d *durationFlag) String() string { return time.Duration(*d).String() }
func (d *durationFlag) Type() string   { return "duration" }

// loadScene prints the scene's warnings, and refuses an output that would overwrite one of its files.
func loadScene(cmd *cobra.Command, nameOrPath, models, output string) (*files.Scene, error) {
	scene, err := files.LoadScene(nameOrPath, models)
	if err != nil {
		return nil, err
	}
	warn(cmd, scene.Warnings)
	return scene, spare(scene.Files[1:], output)
}

// spare refuses an output that would overwrite a file of a map.
func spare(mapFiles []string, output string) error {
	if slices.ContainsFunc(mapFiles, func(input string) bool { return sameFile(input, output) }) {
		return fmt.Errorf("the output would overwrite the map %s", output)
	}
	return nil
}

func warn(cmd *cobra.Command, sentences []string) {
	for _, sentence := range sentences {
		fmt.Fprintln(cmd.ErrOrStderr(), "pcdbcbs: warning:", sentence)
	}
}
