package generate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Door returns a wall with one door for an even number of robots, from 4 to 32. Multirotors rest in a
// ring that is about twice as wide as the door, and fit through in two rows. Unicycles start abreast.
func Door(kind Kind, robots int) *problem.Problem { return door(kind, robots).Problem }

// Forest is like [Door], with four metres of pillars that stand closer than the team is wide.
func Forest(kind Kind, robots int, seed uint64) *problem.Problem {
	return forest(kind, robots, seed).Problem
}

func door(kind Kind, robots int) *draft {
	d := crossing(kind, robots, 0, []r3.Vec{{X: -0.1}, {X: 0.1}})
	half := 0.25 // as in the paper
	if d.flies {
		half = 0.3
	}
	all := d.beyond()
	d.block(r3.NewBox(-thickness/2, half, all.Min.Z, thickness/2, all.Max.Y, all.Max.Z))
	d.block(r3.NewBox(-thickness/2, all.Min.Y, all.Min.Z, thickness/2, -half, all.Max.Z))
	d.finish(fmt.Sprintf("door_%d_%s", robots, kind))
	return d
}

func forest(kind Kind, robots int, seed uint64) *draft {
	const depth, apart = 4, 0.85 // m
	d := crossing(kind, robots, seed, []r3.Vec{{X: -depth / 2}, {X: -0.7, Y: 0.25}, {X: 0.7, Y: -0.25}, {X: depth / 2}})
	wood := d.Workspace
	wood.Min.X, wood.Max.X = -depth/2, depth/2
	d.scatter(wood, int(4*depth*wood.Size().Y), apart, func(at r3.Vec) problem.Obstacle {
		return d.upright(r3.Vec{X: centimetres(at.X), Y: centimetres(at.Y)}, thickness)
	})
	d.finish(fmt.Sprintf("forest_%d_%s_%d", robots, kind, seed))
	return d
}

// crossing returns a draft in which a large team files along a lane that is centred on the origin.
func crossing(kind Kind, robots int, seed uint64, lane []r3.Vec) *draft {
	d := newDraft(kind, traits{robots: robots}, dice{rand.New(rand.NewPCG(seed, 0))})
	d.room = 0.06
	edge := lane[len(lane)-1].X
	switch crew := d.crew.(type) {
	case *flock:
		crew.model, crew.rows, crew.spread = crazyflies(robots, float64(robots+8)/20), 2, math.Cos(0.95)
		d.Team = crew.model
		end := r3.Vec{X: edge + math.Ceil(crew.reach()*10)/10 + 0.5}
		way := crew.travel(slices.Concat([]r3.Vec{r3.Scale(-1, end)}, []r3.Vec{{X: -edge - 0.3}}, lane[1:len(lane)-1], []r3.Vec{{X: edge + 0.3}, end}), true)
		before := crew.blend(crew.opening(way[0]))
		slices.Reverse(before)
		d.witnessed(slices.Concat(before, way, crew.blend(crew.opening(way[len(way)-1]))))
		crew.model.PayloadMass = float64(robots) / 400 // 2.5 g each
		d.Workspace = r3.NewBox(-end.X-1.5, -2, -0.3, end.X+1.5, 2, crew.longest()+0.5)
	case *chain:
		// One end leads back along the line to its middle, and the same in reverse on the far side.
		near, far, half := edge+0.6, edge+1.4, crew.length()/2
		before := []r3.Vec{{X: -far, Y: half}, {X: -far, Y: -half}, {X: -near, Y: -half}, {X: -near}}
		after := []r3.Vec{{X: near}, {X: near, Y: half}, {X: far, Y: half}, {X: far, Y: -half}}
		states := crew.slide(slices.Concat(before, lane, after))
		last, _ := crew.layOut(after[2], after[3:])
		states = append(states, last)
		clear(crew.headings(states[0]))
		clear(crew.headings(last))
		d.witnessed(states)
		d.Workspace = r3.NewBox(-far-1.5, -half-0.5, -1, far+1.5, half+0.5, 1)
	}
	return d
}

func centimetres(metres float64) float64 { return math.Round(100*metres) / 100 }

// Crowded returns p with ten times its obstacles. The new ones are thin pillars that keep 0.15 m from
// a plan for p, which therefore stays valid. They stand outside the workspace only if it has no room.
func Crowded(p *problem.Problem, plan *problem.Plan, seed uint64) *problem.Problem {
	crowded := *p
	crowded.Name, crowded.Obstacles = p.Name+"_crowded", slices.Clone(p.Obstacles)
	d := &draft{Problem: &crowded, dice: dice{rand.New(rand.NewPCG(seed, 0))}, room: 0.15, swept: newSweep(p.Team, plan.States)}
	want := 10 * len(p.Obstacles)
	for region := p.Workspace; len(d.Obstacles) < want; region = grow(region, 0.5) {
		d.scatter(region, want-len(d.Obstacles), 0, func(at r3.Vec) problem.Obstacle { return d.upright(at, 0.05) })
	}
	return &crowded
}

// Vast returns p in a workspace of ±1000 m.
func Vast(p *problem.Problem) *problem.Problem {
	vast := *p
	vast.Name, vast.Workspace = p.Name+"_vast", grow(r3.Box{}, 1000)
	return &vast
}
