package generate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// layout gives a draft its witness, its workspace and its obstacles, in that order.
type layout func(d *draft)

// open is a move in any direction without obstacles.
func open(d *draft) {
	d.follow(d.wander(1, d.between(0.8, 6), 0), d.traits.reformed && d.chance(0.5))
	d.widen(0.1, 1)
}

// short is a move of less than a link's length that keeps the formation.
func short(d *draft) {
	route := d.wander(1, 0.02*math.Pow(20, d.Float64()), 0)
	if d.flies && d.chance(0.3) {
		route[1] = r3.Vec{Z: d.sign() * r3.Norm(route[1])}
	}
	state := d.resting(route)
	states := [][]float64{state}
	for _, t := range steps(r3.Norm(route[1])) {
		states = append(states, d.Team.Place(state, r3.Scale(t, route[1]), 0))
	}
	d.witnessed(states)
	d.widen(0.2, 1)
	d.scatter(d.Workspace, d.IntN(4), 0, d.pillar)
}

// tour passes via points at the corners of a winding route. It may end where it began.
func tour(d *draft) {
	route := d.wander(2+d.IntN(3), d.between(3, 7), 1.7)
	if d.chance(0.25) {
		route = append(route, route[0])
	}
	d.follow(route, false)
	for _, corner := range route[1 : len(route)-1] {
		d.Via = append(d.Via, problem.Via{Position: corner, Radius: d.between(0.05, 0.2)})
	}
	d.widen(0.3, 1)
	d.scatter(d.Workspace, d.IntN(12), 0, d.pillar)
}

// wander returns a route from the origin, of about a length, that turns by up to bend between legs.
func (d *draft) wander(legs int, length, bend float64) []r3.Vec {
	route, angle := []r3.Vec{{}}, d.within(math.Pi)
	for range legs {
		leg := heading(angle, length/float64(legs))
		leg.Z = d.rise(min(0.3*length/float64(legs), 1))
		route, angle = append(route, r3.Add(route[len(route)-1], leg)), angle+d.sign()*d.between(bend/3, bend)
	}
	return route
}

// hole is one or two walls, each with an opening that just lets the team through.
func hole(d *draft) {
	walls, run := 1+d.IntN(3)/2, d.crew.reach()+d.between(0.3, 0.5)
	aside := func(x float64) r3.Vec { return r3.Vec{X: x, Y: d.within(0.8), Z: d.rise(0.4)} }
	route, at := []r3.Vec{aside(-run - d.between(0.4, 1))}, make([]float64, walls)
	approach := min(run, 0.9) // a straight piece on either side of each wall
	for i := range at {
		at[i] = float64(i) * (2*approach + 1)
		centre := aside(at[i])
		route = append(route, r3.Sub(centre, r3.Vec{X: approach}), r3.Add(centre, r3.Vec{X: approach}))
	}
	d.follow(append(route, aside(at[walls-1]+run+d.between(0.4, 1))), !d.flies || d.chance(0.6))
	d.widen(0.2, 0.8)
	for _, x := range at {
		d.wall(x, d.between(0.05, 0.3), left, right, below, above)
	}
}

// slalom is walls that reach in from either side in turn.
func slalom(d *draft) { d.weave(r3.Vec{Y: d.crew.girth() + d.between(0.1, 0.5)}, right, left) }

// overUnder is walls that stand on the floor or hang from the ceiling in turn.
func overUnder(d *draft) { d.weave(r3.Vec{Z: d.between(0.35, 0.7)}, below, above) }

// weave swings to and fro past one to three walls. Swinging by +swing, it has the wall on the near side.
func (d *draft) weave(swing r3.Vec, near, far side) {
	if d.chance(0.5) {
		swing, near, far = r3.Scale(-1, swing), far, near
	}
	walls, pitch, run := 1+d.IntN(3), 2*d.crew.girth()+d.between(0.6, 1.2), d.crew.reach()+d.between(0.3, 0.8)
	route := []r3.Vec{{X: -run}}
	for i := range walls {
		route, swing = append(route, r3.Add(r3.Vec{X: float64(i) * pitch}, swing)), r3.Scale(-1, swing)
	}
	d.follow(append(route, r3.Vec{X: float64(walls-1)*pitch + run}), !d.flies)
	d.widen(0.1, 0.4)
	for i := range walls {
		d.wall(float64(i)*pitch, thickness, near)
		near, far = far, near
	}
}

// side is where a part of a wall lies, as seen along x from the witness.
type side int

const (
	left side = iota
	right
	below
	above
)

// wall closes the workspace at x on some sides of the witness.
func (d *draft) wall(x, depth float64, sides ...side) {
	gap := grow(d.swept.section(x-depth/2-d.room, x+depth/2+d.room), d.room)
	for _, s := range sides {
		b := d.beyond()
		b.Min.X, b.Max.X = x-depth/2, x+depth/2
		switch {
		case s == left:
			b.Min.Y = gap.Max.Y
		case s == right:
			b.Max.Y = gap.Min.Y
		case !d.flies:
			continue
		case s == below:
			b.Max.Z = gap.Min.Z
		case s == above:
			b.Min.Z = gap.Max.Z
		}
		d.block(b)
	}
}

// deadEnd is a pocket whose closed end faces the goal. The team starts in it or in front of it.
func deadEnd(d *draft) {
	half, mouth := d.crew.reach()+d.between(0.1, 0.4), -d.between(0.2, 1.2)
	lane := thickness + d.crew.girth() + d.room
	out, side := mouth-lane, d.sign()*(half+lane)
	goal := r3.Vec{X: half + thickness + d.crew.reach() + d.between(0.15, 0.6)}
	route := []r3.Vec{{}, {X: out}, {X: out, Y: side}, {X: goal.X, Y: side}, goal}
	if d.chance(0.4) {
		route = append([]r3.Vec{{X: out - d.crew.reach() - d.between(0.2, 1)}}, route[2:]...)
	}
	d.follow(route, !d.flies)
	d.widen(0.1, 0.6)
	low, high := d.beyond().Min.Z, d.beyond().Max.Z
	d.block(r3.NewBox(half, -half-thickness, low, half+thickness, half+thickness, high))
	d.block(r3.NewBox(mouth, half, low, half, half+thickness, high))
	d.block(r3.NewBox(mouth, -half-thickness, low, half, -half, high))
}

// corridor has one to three right-angled corners and nothing but walls around it.
func corridor(d *draft) {
	route, angle := []r3.Vec{{}}, 0.0
	for range 2 + d.IntN(3) {
		leg := heading(angle, 2*d.crew.girth()+d.between(0.7, 2))
		turn := d.sign() * math.Pi / 2
		if math.Abs(angle+turn) > 4 { // A third turn the same way would lead back to the start.
			turn = -turn
		}
		route, angle = append(route, r3.Add(route[len(route)-1], leg)), angle+turn
	}
	d.witnessed(d.crew.travel(route, !d.flies))
	if !d.flies { // The chain reaches beyond its anchor's route.
		last := len(route) - 1
		route[0], route[last] = d.Team.Poses(d.witness[0])[0].Position, d.Team.Poses(d.witness[len(d.witness)-1])[d.Team.Size()-1].Position
	}
	half := 0.0
	d.swept.each(func(b ball) {
		off := math.Inf(1)
		for k, to := range route[1:] {
			away := abs(r3.Sub(b.centre, segment{route[k], to}.nearest(b.centre)))
			off = min(off, max(away.X, away.Y))
		}
		half = max(half, off+b.radius+d.room)
	})
	d.widen(half, half)
	var halls []r3.Box
	for k, to := range route[1:] {
		halls = append(halls, grow(r3.Box{Min: route[k], Max: to}.Canon(), half))
	}
	d.fillAround(halls)
}

// fillAround blocks everything but the floor plans of some halls, with one box for each run along x.
func (d *draft) fillAround(halls []r3.Box) {
	all := d.beyond()
	edges := []float64{all.Min.Y, all.Max.Y}
	for _, hall := range halls {
		edges = append(edges, hall.Min.Y, hall.Max.Y)
	}
	slices.Sort(edges)
	slices.SortFunc(halls, func(a, b r3.Box) int { return cmp.Compare(a.Min.X, b.Min.X) })
	for k, top := range edges[1:] {
		run, middle := all, (edges[k]+top)/2
		run.Min.Y, run.Max.Y = edges[k], top
		for _, hall := range halls {
			if hall.Min.Y < middle && middle < hall.Max.Y {
				run.Max.X = hall.Min.X
				d.block(run)
				run.Min.X = max(run.Min.X, hall.Max.X)
			}
		}
		run.Max.X = all.Max.X
		d.block(run)
	}
}
