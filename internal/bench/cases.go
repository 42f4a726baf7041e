package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"pcdbcbs/config/scenes"
	"pcdbcbs/internal/bench/generate"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Load returns a case for each problem that the arguments name: a file, a built-in scene, a pattern for
// those such as "window_*", or a generated problem. It refuses one that no planner could start on.
func Load(arguments []string, modelsDir string) ([]Case, error) {
	var cases []Case
	var seen []string
	for _, argument := range arguments {
		names, err := expand(argument)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			if slices.Contains(seen, name) {
				continue
			}
			p, err := load(name, modelsDir)
			if err != nil {
				return nil, err
			}
			if slices.ContainsFunc(cases, func(c Case) bool { return c.Row == p.Name }) {
				p.Name = name // Files in different folders may share theirs.
			}
			cases, seen = append(cases, Case{p.Name, p}), append(seen, name)
		}
	}
	return cases, nil
}

func expand(argument string) ([]string, error) {
	if exists(argument) || !strings.ContainsAny(argument, "*?[") {
		return []string{argument}, nil
	}
	names := slices.DeleteFunc(scenes.Names(), func(name string) bool {
		matches, _ := path.Match(argument, name) // A malformed pattern matches nothing.
		return !matches
	})
	if len(names) == 0 {
		return nil, fmt.Errorf(`no built-in scene matches %q; "pcdbcbs scenes" lists them`, argument)
	}
	return names, nil
}

func load(name, modelsDir string) (*problem.Problem, error) {
	if !exists(name) {
		if p := generate.Named(name); p != nil {
			return p, nil
		}
	}
	p, err := files.LoadProblem(name, modelsDir)
	if err != nil {
		return nil, err
	}
	// Solve judges the problem before it looks at its context.
	over, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := planner.Solve(over, p, planner.Options{Threads: 1}); err != nil && !errors.Is(err, planner.Canceled) {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return p, nil
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}

// Generated returns the first so many generated problems, with a row for each family.
func Generated(count int) []Case {
	var cases []Case
	for _, p := range generate.Sample(count, 1) {
		cases = append(cases, Case{p.Name[:strings.LastIndex(p.Name, "_")], p})
	}
	return cases
}

// WithScaling follows each case with the same in a workspace of ±1000 m, and the same with ten times
// the obstacles around its first plan. A case that has no obstacles, or gets no plan, lacks the latter.
func WithScaling(ctx context.Context, cases []Case, options planner.Options) []Case {
	options.First, options.Threads = true, 1 // This repeats exactly.
	var scaled []Case
	for _, c := range cases {
		scaled = append(scaled, c, Case{c.Row + "_vast", generate.Vast(c.Problem)})
		if len(c.Problem.Obstacles) == 0 {
			continue
		}
		if result, err := planner.Solve(ctx, c.Problem, options); err == nil {
			scaled = append(scaled, Case{c.Row + "_crowded", generate.Crowded(c.Problem, result.Plan, options.Seed)})
		}
	}
	return scaled
}
