package bench

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// none stands in a table for a figure that there are no runs for.
const none = "-"

// Report is some or all of a suite's runs.
type Report struct {
	Suite
	Runs []Run
}

// rows returns the names of the rows that have runs, in the suite's order.
func (r Report) rows() []string {
	var rows []string
	for _, run := range r.Runs {
		if !slices.Contains(rows, run.Row) {
			rows = append(rows, run.Row)
		}
	}
	return rows
}

func (r Report) cell(row string, entrant Planner) []Run {
	return where(r.Runs, func(run Run) bool { return run.Row == row && run.Planner == entrant })
}

func where(runs []Run, wanted func(Run) bool) []Run {
	var found []Run
	for _, run := range runs {
		if wanted(run) {
			found = append(found, run)
		}
	}
	return found
}

// Markdown returns a table with the planners side by side, and a summary of each.
func (r Report) Markdown() []byte {
	var out bytes.Buffer
	if len(r.Runs) < r.Size() {
		fmt.Fprintf(&out, "Stopped after %d of %d runs.\n\n", len(r.Runs), r.Size())
	}
	costs := "of the first plan → of the best within"
	if r.Options.First {
		costs = "of the first plan, if found within"
	}
	fmt.Fprintf(&out, "Time is that to the first plan. Cost is the duration %s %v.\n", costs, r.Options.TimeLimit)
	fmt.Fprint(&out, "Figures are means over the runs that found a plan.\n\n")
	r.comparison().write(&out)
	fmt.Fprintf(&out, "\nGeometric means. Ratios are to %s, over the runs that both solved.\n\n", r.Planners[0])
	r.summary().write(&out)
	return out.Bytes()
}

func (r Report) comparison() table {
	t := table{{"Problem"}}
	for _, entrant := range r.Planners {
		t[0] = append(t[0], entrant.String(), "time s", "cost s", "mWh")
	}
	for _, row := range r.rows() {
		line := []string{row}
		for _, entrant := range r.Planners {
			runs := r.cell(row, entrant)
			line = append(append(line, share(runs)), r.figures(where(runs, Run.solved), mean)...)
		}
		t = append(t, line)
	}
	return t
}

// summary takes ratios only of runs that both planners solved, as failures flatter a planner's means.
func (r Report) summary() table {
	type trial struct {
		Case
		seed uint64
	}
	reference := map[trial]Run{}
	for _, run := range where(r.Runs, func(run Run) bool { return run.Planner == r.Planners[0] }) {
		reference[trial{run.Case, run.Seed}] = run
	}
	rival := func(run Run) Run { return reference[trial{run.Case, run.Seed}] }

	t := table{{"Planner", "solved", "time s", "cost s", "mWh", "both solved", "time ratio", "cost ratio"}}
	for _, entrant := range r.Planners {
		own := where(r.Runs, func(run Run) bool { return run.Planner == entrant })
		both := where(own, func(run Run) bool { return run.solved() && rival(run).solved() })
		ratio := func(figure func(Run) float64) string {
			if len(both) == 0 {
				return none
			}
			return fmt.Sprintf("%.3f", geometricMean(both, func(run Run) float64 { return figure(run) / figure(rival(run)) }))
		}
		t = append(t, slices.Concat(
			[]string{entrant.String(), share(own)},
			r.figures(where(own, Run.solved), geometricMean),
			[]string{strconv.Itoa(len(both)), ratio(Run.time), ratio(Run.cost)}))
	}
	return t
}

func share(runs []Run) string { return fmt.Sprintf("%d/%d", len(where(runs, Run.solved)), len(runs)) }

// figures returns the average time, cost and energy of solved runs.
func (r Report) figures(runs []Run, average func([]Run, func(Run) float64) float64) []string {
	if len(runs) == 0 {
		return []string{none, none, none}
	}
	cost, energy := fmt.Sprintf("%.2f", average(runs, Run.firstCost)), none
	if !r.Options.First {
		cost += fmt.Sprintf(" → %.2f", average(runs, Run.cost))
	}
	if flown := where(runs, func(run Run) bool { return run.Energy > 0 }); len(flown) > 0 {
		energy = fmt.Sprintf("%.1f", 1000*average(flown, func(run Run) float64 { return run.Energy }))
	}
	return []string{fmt.Sprintf("%.3f", average(runs, Run.time)), cost, energy}
}

func mean(runs []Run, figure func(Run) float64) float64 {
	sum := 0.0
	for _, run := range runs {
		sum += figure(run)
	}
	return sum / float64(len(runs))
}

func geometricMean(runs []Run, figure func(Run) float64) float64 {
	return math.Exp(mean(runs, func(run Run) float64 { return math.Log(figure(run)) }))
}

// table is a heading and rows. The first column holds names and the others hold figures.
type table [][]string

// write pads the cells, so that the Markdown also reads well as it is.
func (t table) write(out *bytes.Buffer) {
	widths, escape := make([]int, len(t[0])), strings.NewReplacer("|", `\|`, "\n", " ")
	for _, row := range t {
		row[0] = escape.Replace(row[0])
		for i, cell := range row {
			widths[i] = max(widths[i], len([]rune(cell)))
		}
	}
	rule := []string{strings.Repeat("-", widths[0])}
	for _, width := range widths[1:] {
		rule = append(rule, strings.Repeat("-", width-1)+":")
	}
	for _, row := range slices.Insert(t, 1, rule) {
		fmt.Fprintf(out, "| %-*s |", widths[0], row[0])
		for i, cell := range row[1:] {
			fmt.Fprintf(out, " %*s |", widths[i+1], cell)
		}
		out.WriteByte('\n')
	}
}

// CSV returns a line for each run. Figures that a run lacks are empty.
func (r Report) CSV() ([]byte, error) {
	const version = "1"
	number := func(value float64) string { return strconv.FormatFloat(value, 'g', 6, 64) }
	lines := [][]string{{
		"version", "problem", "robots", "planner", "seed", "solved", "failure", "elapsed_s", "iterations",
		"first_plan_s", "first_cost_s", "best_plan_s", "cost_s", "energy_wh",
	}}
	for _, run := range r.Runs {
		figures := make([]string, 5)
		if run.solved() {
			best := run.Plans[len(run.Plans)-1]
			copy(figures, []string{number(run.time()), number(run.firstCost()), number(best.Found.Seconds()), number(best.Cost)})
		}
		if run.Energy > 0 {
			figures[4] = number(run.Energy)
		}
		lines = append(lines, append([]string{
			version, run.Problem.Name, strconv.Itoa(run.Problem.Team.Size()), run.Planner.String(), strconv.FormatUint(run.Seed, 10),
			strconv.FormatBool(run.solved()), string(run.Failure), number(run.Elapsed.Seconds()), strconv.Itoa(run.Iterations),
		}, figures...))
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(lines)
	return out.Bytes(), err
}
