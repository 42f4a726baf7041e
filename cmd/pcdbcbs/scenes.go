package main

import (
	"bytes"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"pcdbcbs/config/scenes"
)

func newScenesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "scenes [NAME]",
		Short: "List the built-in scenes, or print one as a starting point",
		Example: `  pcdbcbs scenes
  pcdbcbs scenes window_3robots > my_scene.yaml`,
		Args: arguments(1),
		ValidArgsFunction: func(cmd *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
			names, _ := completeProblem(cmd, args, prefix)
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listScenes(cmd.OutOrStdout())
			}
			text, ok := scenes.Source(args[0])
			if !ok {
				return fmt.Errorf(`no built-in scene is named %q; "pcdbcbs scenes" lists them`, args[0])
			}
			_, err := cmd.OutOrStdout().Write(text)
			return err
		},
	}
}

// listScenes describes each scene by the comment on its first line.
func listScenes(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, name := range scenes.Names() {
		text, _ := scenes.Source(name)
		comment, _, _ := bytes.Cut(text, []byte("\n"))
		fmt.Fprintf(table, "%s\t%s\n", name, bytes.TrimPrefix(comment, []byte("# ")))
	}
	return table.Flush()
}
