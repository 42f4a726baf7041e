package planner

import (
	"time"

	"pcdbcbs/planner/problem"
)

// DefaultTimeLimit applies when [Options] gives none.
const DefaultTimeLimit = 10 * time.Second

// Algorithm selects where the optimiser's guesses come from.
type Algorithm string

// The algorithms.
const (
	// Steered is the default. It tries sketches of the whole team's motion first, and shares its time
	// with the other two, so that it solves whatever they solve.
	Steered Algorithm = "pcdbcbs"
	// Published is the paper's search, in which each robot plans alone. docs/algorithm.md has the two departures.
	Published Algorithm = "published"
	// Baseline is the paper's baseline: RRT* over position and formation.
	Baseline Algorithm = "baseline"
)

// Stage is a part of the planner that [Options] can switch off, to measure what it is worth.
type Stage string

// The stages. The first three are where guesses come from.
const (
	Sketching Stage = "sketch" // motions of the whole team, by rules of thumb
	Sampling  Stage = "sample" // the guesses of [Baseline]
	Searching Stage = "search" // the guesses of [Published]
	Learning  Stage = "learn"  // primitives that are cut from results
	Polishing Stage = "polish" // of a result, on a finer grid
)

// Stages lists every stage.
func Stages() []Stage {
	return []Stage{Sketching, Sampling, Searching, Learning, Polishing}
}

// Options tune [Solve]. The zero value improves the plan on every core for [DefaultTimeLimit].
type Options struct {
	Algorithm Algorithm     // empty means Steered
	TimeLimit time.Duration // zero means DefaultTimeLimit
	First     bool          // stop at the first valid plan, of those that keep the obstacles' margins
	Seed      uint64        // with First and one thread, the same seed gives the same plan
	Threads   int           // zero means one for each core, up to eight

	// Patience, if positive, ends a search that has no plan once the optimiser has failed on so many
	// guesses in every thread. The error is then [TimeLimit] too, but the machine's speed plays no part.
	Patience int

	// NotBefore is the least duration of a plan, in seconds. It keeps a team safe until something has passed its goal.
	NotBefore float64

	Without Stage // if set, is switched off

	// OnPlan, if set, receives each valid plan that is shorter than all before it. Calls do not
	// overlap and all end before Solve returns. Planning waits for the call, so keep it short.
	OnPlan func(plan *problem.Plan, elapsed time.Duration)
}

// Result is what [Solve] found and what that took.
type Result struct {
	Plan  *problem.Plan // the shortest valid plan; nil when Solve fails
	Stats Stats
}

// Stats counts the work of one [Solve], summed over its threads.
type Stats struct {
	Iterations          int     // of the outer loop
	Delta               float64 // the discontinuity bound δ of the latest search; zero if none ran
	Primitives          int     // in the largest library
	LearnedPrimitives   int     // cut from optimised trajectories
	Expansions          int     // of db-A* nodes
	ConflictNodes       int     // expanded by the conflict search
	Conflicts           Conflicts
	OptimiserIterations int
	Kernels             string // "avx512", "avx2" or "portable"

	FirstPlan time.Duration // from the call to the first valid plan; zero without one
	Elapsed   time.Duration
	Stages    StageTimes
}

// Conflicts counts the conflicts that the search branched on, by level.
type Conflicts struct {
	Robot    int // robot against robot
	Coupling int // a cable or rod of the wrong length
	Link     int // a cable or rod against an obstacle
}

// StageTimes is the time spent in each stage, summed over threads.
type StageTimes struct {
	Primitives, Route, Search, Convert, Optimise, Check time.Duration
}
