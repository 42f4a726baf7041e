package generate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Among obstacles that move, a witness has a pace that leaves the team most of its abilities to spare.
const (
	flyingTick  = stride / 0.5 // s from one of its states to the next
	drivingTick = stride / 0.3
	turnRate    = 0.4 // rad/s, at which wheeled robots turn on the spot before each change of direction
	settling    = 0.6 // s that multirotors rest at each corner
)

// journey is a witness in time, along a route that begins along x.
type journey struct {
	*draft
	arrives, leaves []float64 // when, at each corner
	middle, height  float64   // of what cannot be passed above or below
}

// travel makes the witness go along a route in one formation, and wait some seconds at each corner.
func (d *draft) travel(route []r3.Vec, waits ...float64) *journey {
	j, state, facing := &journey{draft: d}, d.crew.travel([]r3.Vec{route[0], r3.Add(route[0], r3.Vec{X: 1})}, false)[0], 0.0
	if d.tick = drivingTick; d.flies {
		d.tick = flyingTick
	}
	states := [][]float64{state}
	for i, corner := range route {
		pause, next := settling, route[min(i+1, len(route)-1)]
		if way := direction(corner, next); !d.flies { // They can reverse, and they end as they began.
			pause, facing = math.Abs(math.Remainder(way-facing, math.Pi))/turnRate+settling, way
		}
		if i < len(waits) {
			pause += waits[i]
		}
		j.arrives = append(j.arrives, float64(len(states)-1)*d.tick)
		states = append(states, slices.Repeat(states[len(states)-1:], int(pause/d.tick)+1)...)
		j.leaves = append(j.leaves, float64(len(states)-1)*d.tick)
		for _, t := range steps(r3.Norm(r3.Sub(next, corner))) {
			states = append(states, d.Team.Place(state, lerp(corner, next, t), 0))
		}
	}
	d.witnessed(states)
	return j
}

// roomy widens the workspace, and fixes the height of what moves.
func (j *journey) roomy(low, high float64) {
	j.widen(low, high)
	j.middle, j.height = j.beyond().Center().Z, j.beyond().Size().Z
}

// passes returns the first and the last time at which any of the team is between two values of x.
func (j *journey) passes(from, to float64) (first, last float64) {
	first = math.Inf(1)
	for k, f := range j.swept.frames {
		if f.bounds.Max.X > from-j.room && f.bounds.Min.X < to+j.room {
			first, last = min(first, float64(k)*j.tick), float64(k)*j.tick
		}
	}
	return first, last
}

// move adds a box that cannot be passed above or below. The stops have no height.
func (j *journey) move(length, width float64, path ...problem.Stop) {
	for i := range path {
		path[i].Center.Z = j.middle
	}
	j.Obstacles = append(j.Obstacles, problem.Obstacle{Center: path[0].Center, Size: r3.Vec{X: length, Y: width, Z: j.height}, Motion: &problem.Motion{Path: path}})
}

// wall adds one between two corners, as seen from above.
func (j *journey) wall(from, to r3.Vec) {
	from.Z, to.Z = j.beyond().Min.Z, j.beyond().Max.Z
	j.block(r3.Box{Min: from, Max: to})
}

// doorway builds a wall at x = 0 with an opening for the witness, and returns that opening's ends in y.
func (j *journey) doorway(from, to float64) (low, high float64) {
	section := j.swept.section(-thickness, 3*thickness)
	low, high = section.Min.Y-j.room-j.between(0.05, 0.3), section.Max.Y+j.room+j.between(0.05, 0.3)
	j.wall(r3.Vec{Y: from}, r3.Vec{X: thickness, Y: low})
	j.wall(r3.Vec{Y: high}, r3.Vec{X: thickness, Y: to})
	return low, high
}

// slide adds a door in front of an opening, which is shut at one time and open at another.
func (j *journey) slide(low, high, shut, open float64) {
	at, width := r3.Vec{X: 1.5 * thickness, Y: (low + high) / 2}, high-low+thickness
	path := []problem.Stop{{Time: shut, Center: at}, {Time: open, Center: r3.Add(at, r3.Vec{Y: j.sign() * width})}}
	if open < shut {
		slices.Reverse(path)
	}
	j.move(thickness, width, path...)
}

func (d *draft) across() []r3.Vec {
	return []r3.Vec{{X: -d.crew.reach() - d.between(0.4, 1.2)}, {X: d.crew.reach() + d.between(0.6, 1.2), Z: d.rise(0.3)}}
}

// opening has a door that is shut when the team could first be there.
func opening(d *draft) {
	j := d.travel(d.across(), d.between(1, 4))
	j.roomy(0.3, 0.8)
	low, high := j.doorway(j.beyond().Min.Y, j.beyond().Max.Y)
	first, _ := j.passes(0, 2*thickness)
	j.slide(low, high, first-d.between(0.3, 1.5), first)
}

// shutting has a door that shuts for good behind the witness.
func shutting(d *draft) {
	j := d.travel(d.across())
	j.roomy(0.3, 0.8)
	low, high := j.doorway(j.beyond().Min.Y, j.beyond().Max.Y)
	_, last := j.passes(0, 2*thickness)
	j.slide(low, high, last+d.between(0.3, 1.5), last)
}

// diverted has a door straight ahead that shuts before any team could pass it, and an open one to the side.
func diverted(d *draft) {
	ends, reach := d.across(), d.crew.reach()
	aside := r3.Vec{Y: 2*reach + d.between(1, 1.6)}
	j := d.travel([]r3.Vec{ends[0], r3.Add(ends[0], aside), r3.Add(ends[1], aside), ends[1]})
	j.roomy(0.3, 0.8)
	j.doorway(reach+0.1, j.beyond().Max.Y)
	j.wall(r3.Vec{Y: j.beyond().Min.Y}, r3.Vec{X: thickness, Y: -reach - 0.1})
	at, width := r3.Vec{X: 1.5 * thickness}, 2*reach+0.2+thickness
	j.move(thickness, width, problem.Stop{Center: r3.Vec{X: at.X, Y: -width}}, problem.Stop{Time: d.between(0.2, 0.5), Center: at})
}

// niche is a corridor that something fills and comes along head-on, with a bay in which to let it pass.
func niche(d *draft) {
	const length = 0.4 // m, of what comes
	reach, run := d.crew.reach(), d.crew.reach()+d.between(0.5, 1.2)
	half := reach + d.room + d.between(0.05, 0.2)
	bay, speed := r3.Vec{Y: half + reach + d.room + 0.05}, d.between(0.6, 1.2)
	passing := (2*half + length) / speed
	j := d.travel([]r3.Vec{{X: -run}, {}, bay, {}, {X: run + d.between(0, 1)}}, 0, 0, passing)
	j.roomy(0.1, 0.2)
	outer := j.beyond()
	j.wall(outer.Min, r3.Vec{X: outer.Max.X, Y: -half})
	j.wall(r3.Vec{X: outer.Min.X, Y: half}, r3.Vec{X: -half, Y: outer.Max.Y})
	j.wall(r3.Vec{X: half, Y: half}, outer.Max)
	// It waits at the bay's far side until the team is in, so no team gets by before it.
	edge := half + length/2
	j.move(length, 2*half-0.04, problem.Stop{Time: j.arrives[2] - 0.5/speed, Center: r3.Vec{X: edge + 0.5}},
		problem.Stop{Time: j.arrives[2] + 20/speed, Center: r3.Vec{X: edge - 20}})
}

// taken has something stand at the goal for a while.
func taken(d *draft) {
	route, size := d.across(), d.between(0.3, 0.8)
	j := d.travel(route, d.between(1, 4))
	j.roomy(0.3, 1)
	first, _ := j.passes(route[1].X-size/2, route[1].X+size/2)
	away := r3.Vec{Y: d.sign() * (d.crew.reach() + size + d.between(0.2, 1))}
	j.move(size, size, problem.Stop{Time: first - r3.Norm(away)/d.between(0.5, 1.5), Center: route[1]}, problem.Stop{Time: first, Center: r3.Add(route[1], away)})
	d.scatter(d.Workspace, d.IntN(5), 0, d.pillar)
}

// swept has something run over the start, before a door to the goal opens.
func swept(d *draft) {
	ends, reach, size := d.across(), d.crew.reach(), d.between(0.3, 0.6)
	aside, speed := r3.Vec{Y: d.sign() * (reach + size/2 + 0.2)}, d.between(0.5, 1)
	ends[0].X -= size
	turning := -0.05 - size/2 // where it turns back
	stay := 2 * (turning - ends[0].X + reach + size) / speed
	j := d.travel([]r3.Vec{ends[0], r3.Add(ends[0], aside), ends[0], ends[1]}, 0, stay)
	j.roomy(0.2, 0.5)
	low, high := j.doorway(j.beyond().Min.Y, j.beyond().Max.Y)
	first, _ := j.passes(0, 2*thickness)
	j.slide(low, high, first-1, first)
	far := r3.Vec{X: turning - stay*speed/2 - 3}
	j.move(size, size, problem.Stop{Time: j.arrives[1] - 3/speed, Center: far}, problem.Stop{Time: j.arrives[1] + stay/2, Center: r3.Vec{X: turning}},
		problem.Stop{Time: j.arrives[1] + stay + 3/speed, Center: far})
}

// traffic has things cross the way at constant velocities.
func traffic(d *draft) {
	route := d.wander(1, d.between(3, 6), 0)
	j := d.travel(route, d.between(0, 2))
	j.roomy(0.5, 1.2)
	d.scatter(d.Workspace, 4+d.IntN(8), 0, func(at r3.Vec) problem.Obstacle {
		o, velocity := d.sphere(lerp(route[0], route[1], d.Float64())), heading(d.within(math.Pi), d.between(0.2, 1.2))
		if d.chance(0.5) {
			o = d.upright(o.Center, d.between(0.2, 0.5))
		} else {
			o.Center.Z = at.Z
		}
		o.Center, o.Motion = r3.Sub(o.Center, r3.Scale(j.arrives[1]*d.between(0.05, 0.7), velocity)), &problem.Motion{Velocity: velocity}
		return o
	})
}
