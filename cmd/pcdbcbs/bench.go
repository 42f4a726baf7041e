package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"pcdbcbs/internal/bench"
	"pcdbcbs/internal/userfile"
	"pcdbcbs/planner"
)

// The files that bench writes.
const tableFile, runsFile, plotFile = "results.md", "runs.csv", "anytime.svg"

const mostGenerated, mostSeeds = 10_000, 10_000

// paperScenes are the 25 problems of the paper's Tables I and II.
var paperScenes = []string{
	"window_[2-6]robots", "forest_[2-6]robots",
	"window_[2-6]robots_unicycle", "forest_[2-6]robots_unicycle", "wall_[2-6]robots_unicycle",
}

type benchCommand struct {
	suite             bench.Suite
	planners, without []string
	generated         int
	scaling           bool
	output, models    string
}

func newBenchCommand() *cobra.Command {
	c := &benchCommand{suite: bench.Suite{Options: planner.Options{TimeLimit: 2 * time.Second}}}
	cmd := &cobra.Command{
		Use:   "bench [PROBLEM...]",
		Short: "Compare the planners on the same problems and seeds",
		Long: `Compare the planners on the same problems and seeds.

PROBLEM is a file, a built-in scene, a pattern for those, or the name of a
generated problem. The default is the paper's 25, which takes up to 8 minutes.
Writes ` + tableFile + `, ` + runsFile + ` and ` + plotFile + `. Ctrl-C keeps the finished runs.`,
		Example: `  pcdbcbs bench --first
  pcdbcbs bench 'window_[2-4]robots' --seeds 10 --time-limit 5
  pcdbcbs bench --planners pcdbcbs --without sketch,search
  pcdbcbs bench --generated 370 --planners pcdbcbs --seeds 1 --first --time-limit 10`,
		ValidArgsFunction: func(cmd *cobra.Command, _ []string, prefix string) ([]string, cobra.ShellCompDirective) {
			return completeProblem(cmd, nil, prefix)
		},
		RunE: c.run,
	}
	flags, options := cmd.Flags(), &c.suite.Options
	flags.SortFlags = false
	flags.StringVarP(&c.output, "output", "o", "bench-results", "write the results into `DIR`")
	flags.StringSliceVar(&c.planners, "planners", algorithms, "compare these `NAMES`")
	flags.StringSliceVar(&c.without, "without", nil, "add the first planner without each of these `STAGES`: "+strings.Join(stageNames(), ", "))
	flags.IntVar(&c.suite.Seeds, "seeds", 3, "run each planner `N` times on each problem")
	flags.Uint64Var(&options.Seed, "first-seed", 1, "count the seeds from `N`")
	flags.BoolVar(&options.First, "first", false, "stop each run at its first valid plan")
	flags.Var((*durationFlag)(&options.TimeLimit), "time-limit", "stop each run after this `TIME`; a plain number is seconds")
	flags.IntVar(&options.Threads, "threads", 0, "plan on `N` threads (default one for each core, up to 8)")
	flags.IntVar(&c.generated, "generated", 0, "run `N` generated problems, besides any that are named")
	flags.BoolVar(&c.scaling, "scaling", false, "add each problem with ten times the obstacles, and in a workspace of ±1000 m")
	addModelsFlag(cmd, &c.models)
	cobra.CheckErr(cmd.MarkFlagDirname("output"))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("planners", cobra.FixedCompletions(algorithms, cobra.ShellCompDirectiveNoFileComp)))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("without", cobra.FixedCompletions(stageNames(), cobra.ShellCompDirectiveNoFileComp)))
	return cmd
}

func stageNames() (names []string) {
	for _, stage := range planner.Stages() {
		names = append(names, string(stage))
	}
	return names
}

func (c *benchCommand) run(cmd *cobra.Command, args []string) error {
	if err := c.prepare(args); err != nil {
		return err
	}
	// Signals stay caught until the results are safe, so that a second Ctrl-C cannot lose them.
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if c.scaling {
		c.suite.Cases = bench.WithScaling(ctx, c.suite.Cases, c.suite.Options)
	}
	bar := newBenchBar(cmd.ErrOrStderr(), c.suite.Size())
	report := bench.Report{Suite: c.suite, Runs: c.suite.Measure(ctx, bar.draw)}
	bar.erase()
	if len(report.Runs) == 0 {
		return noPlanError{errors.New("stopped before the first run had finished")}
	}
	return c.save(cmd, report)
}

// choosePlanners lists the planners, and then the first of them without each stage.
func (c *benchCommand) choosePlanners() error {
	add := func(p bench.Planner) {
		if !slices.Contains(c.suite.Planners, p) {
			c.suite.Planners = append(c.suite.Planners, p)
		}
	}
	if len(c.planners) == 0 {
		return errors.New("--planners is empty; expected some of pcdbcbs, published and baseline")
	}
	for _, name := range c.planners {
		if !slices.Contains(algorithms, name) {
			return fmt.Errorf("unknown planner %q in --planners; expected pcdbcbs, published or baseline", name)
		}
		add(bench.Planner{Algorithm: planner.Algorithm(name)})
	}
	for _, name := range c.without {
		if !slices.Contains(stageNames(), name) {
			return fmt.Errorf("unknown stage %q in --without; expected some of %s", name, strings.Join(stageNames(), ", "))
		}
		p := bench.Planner{Algorithm: c.suite.Planners[0].Algorithm, Without: planner.Stage(name)}
		if p == (bench.Planner{Algorithm: planner.Published, Without: planner.Searching}) ||
			p == (bench.Planner{Algorithm: planner.Baseline, Without: planner.Sampling}) {
			return fmt.Errorf("%s cannot do without %s, where all its guesses come from", p.Algorithm, name)
		}
		add(p)
	}
	return nil
}

// prepare finds all bad input before any time goes into planning.
func (c *benchCommand) prepare(problems []string) error {
	if err := c.choosePlanners(); err != nil {
		return err
	}
	switch {
	case c.suite.Seeds < 1 || c.suite.Seeds > mostSeeds:
		return fmt.Errorf("--seeds is %d; expected 1 to %d", c.suite.Seeds, mostSeeds)
	case c.generated < 0 || c.generated > mostGenerated:
		return fmt.Errorf("--generated is %d; expected 0 to %d", c.generated, mostGenerated)
	case c.suite.Options.Threads < 0:
		return fmt.Errorf("--threads is %d; expected 1 or more, or 0 for the default", c.suite.Options.Threads)
	case c.output == "":
		return errors.New("-o is empty; expected the name of a folder")
	case len(problems) == 0 && c.generated == 0:
		problems = paperScenes
	}
	named, err := bench.Load(problems, c.models)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(c.output, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for the results: %w", err)
	}
	for _, name := range []string{tableFile, runsFile, plotFile} {
		if err := userfile.Probe(filepath.Join(c.output, name)); err != nil {
			return err
		}
	}
	c.suite.Cases = slices.Concat(named, bench.Generated(c.generated))
	return nil
}

// save tries every output, whichever fails. The files come first, as a closed pipe ends the process.
func (c *benchCommand) save(cmd *cobra.Command, report bench.Report) error {
	write := func(name string, data []byte) error { return userfile.Write(filepath.Join(c.output, name), data) }
	table := append([]byte(provenance()), report.Markdown()...)
	runs, err := report.CSV()
	err = errors.Join(err, write(runsFile, runs), write(tableFile, table), write(plotFile, report.Plot()))
	_, unprinted := cmd.OutOrStdout().Write(table)
	if err == nil {
		fmt.Fprintf(cmd.ErrOrStderr(), "\nSaved %s, %s and %s in %s\n", tableFile, runsFile, plotFile, c.output)
	}
	return errors.Join(err, unprinted)
}

// provenance says in Markdown what was run, and on what.
func provenance() string {
	words := []string{"pcdbcbs"}
	for _, word := range os.Args[1:] {
		if strings.ContainsAny(word, " *?[") {
			word = "'" + word + "'"
		}
		words = append(words, word)
	}
	processor := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // Other systems go without the model.
	for line := range strings.Lines(string(info)) {
		if key, model, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			processor = strings.TrimSpace(model)
		}
	}
	return fmt.Sprintf("    %s\n\nVersion %s, on %d logical cores (%s).\n\n", strings.Join(words, " "), versionText(), runtime.GOMAXPROCS(0), processor)
}

// benchBar is a progress bar on a terminal, and nothing elsewhere.
type benchBar struct {
	terminal *os.File
	total    int
	began    time.Time
}

func newBenchBar(w io.Writer, total int) benchBar {
	if !isTerminal(w) {
		return benchBar{}
	}
	return benchBar{w.(*os.File), total, time.Now()}
}

func (b benchBar) draw(done int, next bench.Run) {
	const cells = 16
	if b.terminal == nil {
		return
	}
	filled, left := cells*done/b.total, ""
	if done > 0 {
		left = fmt.Sprintf(", %v left", (time.Since(b.began) / time.Duration(done) * time.Duration(b.total-done)).Round(time.Second))
	}
	line := []rune(fmt.Sprintf("[%-*s] %d/%d%s: %s, %s, seed %d",
		cells, strings.Repeat("#", filled), done, b.total, left, next.Problem.Name, next.Planner, next.Seed))
	if width, _, err := term.GetSize(int(b.terminal.Fd())); err == nil && width > 0 { // A wrapped line could not be redrawn.
		line = line[:min(len(line), width-1)]
	}
	fmt.Fprint(b.terminal, clearLine, string(line))
}

func (b benchBar) erase() {
	if b.terminal != nil {
		fmt.Fprint(b.terminal, clearLine)
	}
}
