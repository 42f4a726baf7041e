package kind

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Gap is the least distance between two things that must not touch. It is negative in a collision.
type Gap struct {
	Distance float64
	a, b     Thing
}

// Thing is a part of a team or of its room. Its number counts from 1, and is 0 if there is only one.
type Thing struct {
	Name   string
	Number int
}

func (t Thing) String() string {
	if t.Number == 0 {
		return "the " + t.Name
	}
	return fmt.Sprint(t.Name, " ", t.Number)
}

// Keep takes a distance if it is the least so far. One that is not a number counts as a collision.
func (g *Gap) Keep(distance float64, a, b Thing) {
	if math.IsNaN(distance) {
		distance = math.Inf(-1)
	}
	if distance < g.Distance {
		*g = Gap{distance, a, b}
	}
}

// Among calls measure with each piece of the obstacles that could make the gap smaller for something
// within a region. That spares measuring most of a large world. What moves is taken at time 0.
func (g *Gap) Among(obstacles []problem.Obstacle, region r3.Box, measure func(Thing, problem.Piece)) {
	for k := range obstacles {
		o := obstacles[k].At(0)
		beside := max(region.Min.X-o.Center.X, o.Center.X-region.Max.X, region.Min.Y-o.Center.Y, o.Center.Y-region.Max.Y)
		if o.Shape != problem.Mapped && beside > max(g.Distance, 0)+o.Radius+(o.Size.X+o.Size.Y)/2 {
			continue
		}
		o.Near(region, g.Distance, func(piece problem.Piece) float64 {
			measure(Thing{"obstacle", k + 1}, piece)
			return g.Distance
		})
	}
}

// String names the two things, if there are any.
func (g Gap) String() string {
	if g.a == (Thing{}) {
		return ""
	}
	return fmt.Sprintf("%v and %v", g.a, g.b)
}

// WithinTeam reports whether neither of the two is an obstacle or the floor.
func (g Gap) WithinTeam() bool { return g.b.Name != "obstacle" && g.b.Name != "floor" }
