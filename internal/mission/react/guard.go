package react

import (
	"math"

	"pcdbcbs/planner/problem"
)

// Guard decides when a team must stop on its course. Stopping keeps to the path that the checker has passed,
// so all that is left to verify is what has come or moved since.
type Guard struct {
	Room    float64                     // that the team must keep, m
	Braking func(speed float64) float64 // how long a stop takes, s

	threatened int // for so many checks in a row
}

// MustStop is asked once in each [Period]. While the course is not clear, it holds on for a new one until the
// last stop that is. If no stop is clear either, it leaves the planner a moment, and then takes what has more room.
func (g *Guard) MustStop(p *problem.Problem, c *Course) bool {
	const patience = 4 // checks
	p = withMargins(p, 0)
	onwards := math.Inf(1)
	if c.Plan != nil {
		onwards = roomAhead(p, c, 0)
	}
	if onwards >= g.Room {
		g.threatened = 0
		return false
	}
	g.threatened++
	const delay = 1.5 * Period // to the next check, which may be late
	if g.roomToStop(p, c, delay) >= g.Room {
		return false
	}
	now := g.roomToStop(p, c, 0)
	return now >= g.Room || g.threatened >= patience && now > onwards+g.Room
}

// roomToStop returns the least gap of a stop that begins after a delay, and of standing for a moment.
func (g *Guard) roomToStop(p *problem.Problem, c *Course, delay float64) float64 {
	const lookAhead, standing, spacing = 0.5, 0.5, 0.04 // s
	speed, least := 0.0, math.Inf(1)
	for time := delay; time <= delay+lookAhead; time += Period {
		speed = max(speed, stride(p.Team, c.At(time), c.At(time+Period))/Period)
	}
	duration := g.Braking(speed)
	for time := 0.0; time < delay+duration+standing; time += spacing {
		u := min(max(time-delay, 0)/duration, 1) // The plan's clock slows down smoothly.
		least = min(least, room(p, c.At(min(time, delay)+duration*u*(1-u*u*(1-u/2))), time))
	}
	return least
}
