package react

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// forGood is a time by which all that is predicted has happened, in seconds.
const forGood = 1e4

// freeFrom returns the time from which the goal has room for long enough to linger there: zero if nothing
// comes by before the team would have arrived and lingered, and +Inf if something stays.
func freeFrom(p *problem.Problem, c *Course, wanted float64) (free float64) {
	switch {
	case !problem.Moves(p.Obstacles) || room(standing(p), p.Goal, 0) < wanted: // which the planner names
		return 0
	case room(p, p.Goal, forGood) < wanted:
		return math.Inf(1)
	}
	for time := 0.0; time < min(max(lookout, c.Left()+linger, free+linger), 4*lookout); time += Period {
		if spare(p, p.Goal, time) < wanted {
			free = time + 2*Period
		}
	}
	return free
}

// findRefuge returns a state in the goal's formation that stays clear, near to the goal and to the team, or nil.
// To wait there also frees the team's own place, which whatever blocks the goal may be waiting for.
func findRefuge(p *problem.Problem, c *Course, clearance float64) (refuge []float64) {
	const rings, directions, spacing = 5, 12, 0.25
	goal, here, link := p.Team.Anchor(p.Goal), p.Team.Anchor(c.At(0)), p.Team.Links()[0].Length
	least := math.Inf(1)
	for i := range 2 * rings * directions {
		centre, way := goal, r3.Rotate(r3.Vec{X: link * float64(1+i/directions%rings)}, 2*math.Pi*float64(i)/directions, r3.Vec{Z: 1})
		if i >= rings*directions {
			centre.X, centre.Y = here.X, here.Y
		}
		at := r3.Add(centre, way)
		cost, state := r3.Norm(r3.Sub(at, goal))+0.5*r3.Norm(r3.Sub(at, here)), p.Team.Place(p.Goal, at, 0)
		safe := cost < least && planner.Check(standing(p), kind.Standstill(p.Team, state)).WorkspaceExcess == 0 && room(p, state, forGood) >= clearance
		for time := linger; safe && time < 2*lookout; time += spacing {
			safe = spare(p, state, time) >= clearance
		}
		if safe {
			refuge, least = state, cost
		}
	}
	return refuge
}
