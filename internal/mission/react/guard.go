package react

import (
	"math"

	"pcdbcbs/planner/problem"
)

// spacing is that of the instants at which a way is measured, in seconds.
const spacing = 0.03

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
	const patience = 4         // checks
	const delay = 1.5 * Period // to the next check, which may be late
	// A stop covers half as much of the plan as it lasts. What lies beyond that can wait.
	onwards := math.Inf(1)
	for time := 0.0; c.Plan != nil && time < min(c.Left(), g.braking(p, c, delay)/2+2*delay); time += spacing {
		onwards = min(onwards, room(p, c.At(time), time))
	}
	if onwards >= g.Room {
		g.threatened = 0
		return false
	}
	g.threatened++
	if g.roomToStop(p, c, delay) >= g.Room {
		return false
	}
	now := g.roomToStop(p, c, 0)
	return now >= g.Room || g.threatened >= patience && now > onwards+g.Room
}

// braking returns how long a stop takes that begins after a delay.
func (g *Guard) braking(p *problem.Problem, c *Course, delay float64) float64 {
	const lookAhead = 0.5 // s
	speed := 0.0
	for time := delay; time <= delay+lookAhead; time += Period {
		speed = max(speed, stride(p.Team, c.At(time), c.At(time+Period))/Period)
	}
	return g.Braking(speed)
}

// roomToStop returns the least gap of such a stop, and of standing for a moment.
func (g *Guard) roomToStop(p *problem.Problem, c *Course, delay float64) float64 {
	const standing = 0.5 // s
	duration, least := g.braking(p, c, delay), math.Inf(1)
	for time := 0.0; time < delay+duration+standing; time += spacing {
		u := min(max(time-delay, 0)/duration, 1) // The plan's clock slows down smoothly.
		least = min(least, room(p, c.At(min(time, delay)+duration*u*(1-u*u*(1-u/2))), time))
	}
	return least
}
