// Package generate makes seeded planning problems that are known to have a solution.
//
// Each problem is built around a witness: a sequence of states from start to goal that the team can
// follow if it goes slowly enough. Multirotors can hover in each of them with taut cables and thrust
// to spare. Unicycles have room to turn on the spot, so they can point wherever they must move next.
// The workspace and the obstacles are fitted to the witness afterwards, often to a few centimetres.
// Where obstacles move, they are fitted to the witness at a modest pace.
// Only the family "upset" begins off its witness, with ample room to get onto it.
// No planner has a say in which problems are kept.
package generate

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"pcdbcbs/planner/problem"
)

// Kind is a kind of team.
type Kind string

// The kinds of team.
const (
	Multirotors Kind = "multirotors"
	Unicycles   Kind = "unicycles"
)

// Family is a sort of problem for one kind of team.
type Family struct {
	Name string
	Kind Kind

	layouts []layout // one is drawn for each problem
	traits  traits
}

// traits are how a family's teams differ from the paper's.
type traits struct {
	robots               int        // zero draws from two to six
	scale                [2]float64 // the range of a factor on all lengths; zero keeps them
	unequal, heavy       bool
	forwardOnly, oneWay  bool
	reformed, passesVias bool
	upset                bool
}

// Families lists every family, with the kinds of team in turn.
func Families() []Family {
	var families []Family
	add := func(name string, kinds []Kind, t traits, layouts ...layout) {
		for _, kind := range kinds {
			families = append(families, Family{name, kind, layouts, t})
		}
	}
	air, ground, both := []Kind{Multirotors}, []Kind{Unicycles}, []Kind{Multirotors, Unicycles}
	assorted := []layout{pillars, spheres, hole, slalom}

	add("open", both, traits{}, open)
	add("hole", both, traits{}, hole)
	add("pillars", both, traits{}, pillars)
	add("reformed", both, traits{reformed: true}, open, pillars)
	add("short", both, traits{}, short)
	add("dead-end", both, traits{}, deadEnd)
	add("corridor", both, traits{}, corridor)
	add("slalom", both, traits{}, slalom)
	add("spheres", both, traits{}, spheres)
	add("clutter", both, traits{}, clutter)
	add("unequal", both, traits{unequal: true}, assorted...)
	add("large", both, traits{scale: [2]float64{2, 6}}, assorted...)
	add("small", both, traits{scale: [2]float64{0.5, 0.8}}, assorted...)
	add("via", both, traits{passesVias: true}, tour)
	add("over-under", air, traits{}, overUnder)
	add("forward-only", ground, traits{forwardOnly: true}, assorted...)
	add("heavy", air, traits{heavy: true}, assorted...)
	add("one-way", ground, traits{oneWay: true}, open, pillars, spheres)
	add("single", air, traits{robots: 1}, pillars, spheres, hole, overUnder, deadEnd, corridor)
	add("low", air, traits{}, low)
	add("stay", both, traits{}, stay)
	add("upset", air, traits{upset: true}, open)
	add("opening", both, traits{}, opening)
	add("shutting", both, traits{}, shutting)
	add("diverted", both, traits{}, diverted)
	add("niche", both, traits{}, niche)
	add("taken", both, traits{}, taken)
	add("swept", both, traits{}, swept)
	add("traffic", both, traits{}, traffic)
	return families
}

// Named returns the problem of a name that this package gives, or nil: "hole_unicycles_3" for a family
// and a seed, and "door_12_multirotors" or "forest_12_unicycles_3" for a large team.
func Named(name string) *problem.Problem {
	words := strings.Split(name, "_")
	seed, _ := strconv.ParseUint(words[len(words)-1], 10, 64)
	for _, f := range Families() {
		if name == fmt.Sprintf("%v_%d", f, seed) {
			return f.Problem(seed)
		}
	}
	for _, kind := range []Kind{Multirotors, Unicycles} {
		for robots := 4; robots <= 32; robots += 2 {
			switch name {
			case fmt.Sprintf("door_%d_%s", robots, kind):
				return Door(kind, robots)
			case fmt.Sprintf("forest_%d_%s_%d", robots, kind, seed):
				return Forest(kind, robots, seed)
			}
		}
	}
	return nil
}

// Sample returns count problems, drawn from each family in turn. A larger count only adds problems.
func Sample(count int, seed uint64) []*problem.Problem {
	families, problems := Families(), make([]*problem.Problem, count)
	for i := range problems {
		problems[i] = families[i%len(families)].Problem(seed + uint64(i/len(families)))
	}
	return problems
}

// String returns a name that no other family has.
func (f Family) String() string { return fmt.Sprintf("%s_%s", f.Name, f.Kind) }

// Problem returns the family's problem for a seed. Its name is the family's, an underscore and the seed.
func (f Family) Problem(seed uint64) *problem.Problem { return f.draw(seed).Problem }

// draw tries drafts until one has a sound witness.
func (f Family) draw(seed uint64) *draft {
	name := fnv.New64a()
	name.Write([]byte(f.String()))
	random := dice{rand.New(rand.NewPCG(seed, name.Sum64()))}
	// These are drawn once, or the teams that are easiest to fit would be the most common.
	t, lay := f.traits, f.layouts[random.IntN(len(f.layouts))]
	if t.robots == 0 {
		t.robots = 2 + random.IntN(5)
	}
	for {
		d := newDraft(f.Kind, t, random)
		if lay(d); !d.sound() {
			continue
		}
		if d.tick == 0 && random.chance(0.5) { // Slow motion is as feasible backwards.
			slices.Reverse(d.witness)
			slices.Reverse(d.Via)
		}
		if t.upset {
			d.upset()
		}
		d.displace()
		d.finish(fmt.Sprintf("%v_%d", f, seed))
		return d
	}
}

// dice draws random numbers.
type dice struct{ *rand.Rand }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }
func (d dice) within(limit float64) float64      { return d.between(-limit, limit) }
func (d dice) chance(probability float64) bool   { return d.Float64() < probability }
func (d dice) sign() float64                     { return float64(2*d.IntN(2) - 1) }
