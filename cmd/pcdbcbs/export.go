package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pcdbcbs/internal/userfile"
	"pcdbcbs/internal/view/export"
)

type exportCommand struct{ format, folder, models string }

func newExportCommand() *cobra.Command {
	c := &exportCommand{}
	cmd := &cobra.Command{
		Use:   "export PROBLEM PLAN --format NAME -o DIR",
		Short: "Write a plan as one file for each robot, for other software",
		Long: `Write a plan as one file for each robot, for other software to follow.

PROBLEM is a file or the name of a built-in scene. An invalid plan is refused.`,
		Example: `  pcdbcbs plan window_3robots_exp --hardware --first -o plan.yaml
  pcdbcbs export window_3robots_exp plan.yaml --format crazyswarm -o flight`,
		Args:                  arguments(0, "PROBLEM", "PLAN"),
		ValidArgsFunction:     completeProblem,
		DisableFlagsInUseLine: true,
		RunE:                  c.run,
	}
	cmd.Flags().StringVar(&c.format, "format", "csv", "the format's `NAME`: "+strings.Join(export.Formats(), ", "))
	cmd.Flags().StringVarP(&c.folder, "output", "o", "", "write the files into `DIR`, which is made if need be")
	addModelsFlag(cmd, &c.models)
	cobra.CheckErr(errors.Join(cmd.MarkFlagDirname("output"),
		cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(export.Formats(), cobra.ShellCompDirectiveNoFileComp))))
	return cmd
}

func (c *exportCommand) run(cmd *cobra.Command, args []string) error {
	if c.folder == "" {
		return withUsage(cmd, errors.New("missing -o DIR"))
	}
	if !slices.Contains(export.Formats(), c.format) {
		return fmt.Errorf("--format is %q; expected %s", c.format, strings.Join(export.Formats(), ", "))
	}
	in, err := new(hardwareFlags).load(cmd, args[0], args[1], c.models, "")
	if err = cmp.Or(err, in.wrongCost); err != nil {
		return err
	}
	if report, err := in.settings.Check(in.scene.Problem, in.plan); err != nil {
		return blame(err)
	} else if !report.Valid() {
		return noPlanError{fmt.Errorf("%s is not a valid plan for %s: %s", args[1], args[0], report.Faults[0].Message)}
	}
	written, err := export.Files(c.format, in.scene, in.plan)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(c.folder, 0o755); err != nil {
		return err
	}
	// All files are tried first, since a team must not get half of one plan and half of another.
	for _, file := range written {
		path := filepath.Join(c.folder, file.Name)
		if sameFile(path, args[0]) || sameFile(path, args[1]) || spare(in.scene.Files, path) != nil {
			return fmt.Errorf("the export would overwrite the input %s", path)
		}
		if err := userfile.Probe(path); err != nil {
			return err
		}
	}
	for _, file := range written {
		path := filepath.Join(c.folder, file.Name)
		if err := userfile.Write(path, file.Content); err != nil {
			return err
		}
		fmt.Fprintln(cmd.OutOrStdout(), strings.TrimSuffix(path+": "+file.Note, ": "))
	}
	if in.plan.Reserves == nil {
		fmt.Fprintln(cmd.ErrOrStderr(), "pcdbcbs: warning: this plan keeps no reserves; plan with --hardware for real robots")
	}
	return nil
}
