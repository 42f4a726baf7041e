// Command pcdbcbs plans motions for robots that are tied together by cables or rods.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// Exit statuses.
const (
	exitDone     = 0
	exitNoPlan   = 1 // or an invalid one
	exitBadInput = 2
)

// version is set by the Makefile.
var version string

func main() {
	tuneCollector()
	root := newRootCommand()
	err := root.Execute()
	if err != nil {
		fmt.Fprintln(root.ErrOrStderr(), "pcdbcbs:", err)
	}
	os.Exit(exitStatus(err))
}

// tuneCollector lets the heap grow to 32 MB before garbage is first collected. Most first plans
// need less, and would lose a tenth of their time to collections at 4, 8 and 16 MB. After that,
// garbage may add 40 % to the heap, not the usual 100 %: it is mostly matrices, which cost nothing to mark.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(800)
		runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, 40)
	}
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pcdbcbs",
		Short: "Plan fast motions for multirotors on cables and for wheeled robots on rods",
		Long: `Plan fast motions for multirotors that carry a payload on cables, and for
wheeled robots that are joined by rods.

Exit status: 0 done, 1 no plan or an invalid one, 2 bad input.`,
		Example: `  pcdbcbs scenes
  pcdbcbs plan window_3robots --first -o plan.yaml
  pcdbcbs check window_3robots plan.yaml`,
		Version:       versionText(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(withUsage)
	root.AddCommand(
		newPlanCommand(),
		newReplanCommand(),
		newCheckCommand(),
		newSimulateCommand(),
		newExportCommand(),
		newBenchCommand(),
		newViewCommand(),
		newMapCommand(),
		newScenesCommand(),
	)
	return root
}

func versionText() string {
	if version != "" {
		return version
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}

// noPlanError is a failure that the input's form is not to blame for.
type noPlanError struct{ error }

func (e noPlanError) Unwrap() error { return e.error }

func exitStatus(err error) int {
	switch {
	case err == nil:
		return exitDone
	case errors.As(err, &noPlanError{}):
		return exitNoPlan
	default:
		return exitBadInput
	}
}
