package generate

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// sweep is the space that a team passes through, as balls.
type sweep struct {
	planar bool
	frames []frame
	tick   float64 // s between two
}

// frame covers the team in one state.
type frame struct {
	bounds r3.Box
	balls  []ball
}

type ball struct {
	centre r3.Vec
	radius float64
}

func newSweep(team problem.Team, states [][]float64) sweep {
	s := sweep{planar: team.Planar(), frames: make([]frame, len(states))}
	for k, state := range states {
		f := &s.frames[k]
		f.bounds = nowhere()
		robots, links := skeleton(team, state)
		f.balls = robots
		for _, link := range links {
			f.balls = append(f.balls, ball{link.from, problem.LinkRadius})
			for _, t := range steps(r3.Norm(r3.Sub(link.to, link.from))) {
				f.balls = append(f.balls, ball{lerp(link.from, link.to, t), problem.LinkRadius})
			}
		}
		for _, b := range f.balls {
			f.bounds = include(f.bounds, b)
		}
	}
	return s
}

// segment is a cable or a rod.
type segment struct{ from, to r3.Vec }

// skeleton returns a ball around each robot, whatever its attitude, and the links.
func skeleton(team problem.Team, state []float64) (robots []ball, links []segment) {
	bodies := team.Bodies(state)
	for _, robot := range bodies[:team.Size()] {
		robots = append(robots, ball{robot.Position, robotRadius(team)})
	}
	for _, link := range team.Links() {
		links = append(links, segment{bodies[link.From].Position, bodies[link.To].Position})
	}
	return robots, links
}

// keepsApart reports whether each robot has room to the others and to their links.
func keepsApart(team problem.Team, state []float64) bool {
	const room = 0.012 // m
	robots, links := skeleton(team, state)
	for i, robot := range robots {
		for _, other := range robots[:i] {
			if !(r3.Norm(r3.Sub(robot.centre, other.centre)) > robot.radius+other.radius+room) {
				return false
			}
		}
		for _, link := range links {
			own := link.from == robot.centre || link.to == robot.centre
			if !own && link.distance(robot.centre) < robot.radius+problem.LinkRadius+room {
				return false
			}
		}
	}
	return true
}

func (s segment) distance(p r3.Vec) float64 { return r3.Norm(r3.Sub(p, s.nearest(p))) }

func (s segment) nearest(p r3.Vec) r3.Vec {
	along := r3.Sub(s.to, s.from)
	return lerp(s.from, s.to, max(0, min(r3.Dot(r3.Sub(p, s.from), along)/r3.Norm2(along), 1)))
}

func (s sweep) each(visit func(ball)) {
	for _, f := range s.frames {
		for _, b := range f.balls {
			visit(b)
		}
	}
}

// centres returns the bounds of every body's centre.
func (s sweep) centres() r3.Box {
	bounds := nowhere()
	s.each(func(b ball) { bounds = include(bounds, ball{centre: b.centre}) })
	return bounds
}

// section returns the bounds of what comes between two values of x.
func (s sweep) section(from, to float64) r3.Box {
	bounds := nowhere()
	s.each(func(b ball) {
		if from < b.centre.X+b.radius && b.centre.X-b.radius < to {
			bounds = include(bounds, b)
		}
	})
	return bounds
}

// clears reports whether the sweep leaves some room to an obstacle.
func (s sweep) clears(o problem.Obstacle, room float64) bool {
	sin, cos := math.Sincos(o.Yaw)
	half := r3.Add(r3.Scale(0.5, o.Size), r3.Vec{Z: o.Height / 2})
	var centre r3.Vec
	distance := func(p r3.Vec) float64 {
		p = r3.Sub(p, centre)
		p = r3.Sub(abs(r3.Vec{X: cos*p.X + sin*p.Y, Y: cos*p.Y - sin*p.X, Z: p.Z}), half)
		across, up := math.Hypot(max(p.X, 0), max(p.Y, 0)), max(p.Z, 0)
		if s.planar {
			up = 0
		}
		if o.Shape == problem.Cylinder {
			return math.Hypot(max(across-o.Radius, 0), up)
		}
		return math.Hypot(across, up) - o.Radius
	}
	for k, f := range s.frames {
		if centre = o.At(float64(k) * s.tick).Center; distance(f.bounds.Center()) > r3.Norm(f.bounds.Size())/2+room {
			continue
		}
		for _, b := range f.balls {
			if distance(b.centre) < b.radius+room {
				return false
			}
		}
	}
	return true
}

// nowhere returns the bounds of nothing.
func nowhere() r3.Box { return grow(r3.Box{}, math.Inf(-1)) }

func include(bounds r3.Box, b ball) r3.Box {
	c, r := b.centre, b.radius
	return r3.Box{
		Min: r3.Vec{X: min(bounds.Min.X, c.X-r), Y: min(bounds.Min.Y, c.Y-r), Z: min(bounds.Min.Z, c.Z-r)},
		Max: r3.Vec{X: max(bounds.Max.X, c.X+r), Y: max(bounds.Max.Y, c.Y+r), Z: max(bounds.Max.Z, c.Z+r)},
	}
}

func grow(b r3.Box, by float64) r3.Box {
	pad := r3.Vec{X: by, Y: by, Z: by}
	return r3.Box{Min: r3.Sub(b.Min, pad), Max: r3.Add(b.Max, pad)}
}

func lerp(a, b r3.Vec, t float64) r3.Vec { return r3.Add(a, r3.Scale(t, r3.Sub(b, a))) }

func abs(v r3.Vec) r3.Vec { return r3.Vec{X: math.Abs(v.X), Y: math.Abs(v.Y), Z: math.Abs(v.Z)} }

// heading returns the horizontal vector of a length at an angle from the x axis.
func heading(angle, length float64) r3.Vec {
	sin, cos := math.Sincos(angle)
	return r3.Vec{X: length * cos, Y: length * sin}
}

// direction returns the angle of the way from a to b, seen from above.
func direction(a, b r3.Vec) float64 { return math.Atan2(b.Y-a.Y, b.X-a.X) }

// shortestTurn returns the angle that leads from one direction to another.
func shortestTurn(from, to float64) float64 { return math.Remainder(to-from, 2*math.Pi) }
