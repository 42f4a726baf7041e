package generate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// low is slots, a tunnel or the gaps between shelves, which multirotors pass only if they spread out flat.
// Some have walls at their sides too.
func low(d *draft) {
	f := d.crew.(*flock)
	rest, flat := f.ring(f.spread), f.ring(d.between(0.8, 0.96))
	sides := []side{below, above}
	if d.chance(0.3) {
		sides = append(sides, left, right)
	}
	walls, depth := 1+d.IntN(3)/2, d.between(0.05, 0.3)
	if d.chance(0.3) {
		depth = d.between(0.5, 2)
	}
	run := depth/2 + f.longest() + f.model.Radius + d.room + 0.05
	aside := func(x float64) r3.Vec { return r3.Vec{X: x, Y: d.within(0.5), Z: d.rise(0.5)} }
	poses, at := []pose{{shape: rest, payload: aside(-run - d.between(0.2, 1))}}, make([]float64, walls)
	for i := range at {
		at[i] = float64(i) * (2*run + 0.5)
		centre := aside(at[i])
		poses = append(poses, pose{flat, r3.Sub(centre, r3.Vec{X: run}), 0}, pose{flat, r3.Add(centre, r3.Vec{X: run}), 0})
	}
	d.witnessed(f.blend(append(poses, pose{shape: rest, payload: aside(at[walls-1] + run + d.between(0.2, 1))})))
	d.widen(0.1, 0.6)
	for _, x := range at {
		d.wall(x, depth, sides...)
	}
}

// stay ends where it begins, or up to 2 cm from there. Level multirotors on slanted cables are in no
// equilibrium, so they cannot simply wait.
func stay(d *draft) {
	route := d.wander(1, 0.02*d.Float64(), 0)
	state := d.resting(route)
	goal := slices.Clone(state)
	if d.chance(0.5) {
		goal = d.Team.Place(state, r3.Add(d.Team.Anchor(state), route[1]), 0)
	}
	d.witnessed([][]float64{state, goal})
	d.widen(0.3, 1)
}

// upset throws the multirotors at the start of an open draft out of their hover, and gives them a
// hall to recover in: they have level cables, or speed, or a swing, or several of these.
func (d *draft) upset() {
	const hall = 6 // m on every side, enough to brake from the top speed at 0.15 g
	start, ways := slices.Clone(d.witness[0]), 1+d.IntN(7)
	put := func(at int, v r3.Vec) { start[at], start[at+1], start[at+2] = v.X, v.Y, v.Z }
	velocity, swing := heading(d.within(math.Pi), d.between(1, 4)), heading(d.within(math.Pi), d.between(1, 3))
	if velocity.Z, swing.Z = d.within(1), d.within(2); ways&1 != 0 {
		put(3, velocity)
	}
	for at := 6; at < 6+6*d.Team.Size(); at += 6 {
		cable := r3.Vec{X: start[at], Y: start[at+1], Z: start[at+2]}
		if ways&2 != 0 {
			cable = r3.Unit(r3.Vec{X: cable.X, Y: cable.Y})
			put(at, cable)
		}
		if ways&4 != 0 {
			put(at+3, r3.Sub(swing, r3.Scale(r3.Dot(swing, cable), cable)))
		}
	}
	d.witness[0], d.Workspace = start, grow(d.Workspace, hall)
}
