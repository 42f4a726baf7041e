package route

import (
	"context"
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/queue"
)

// Router finds routes, and reuses its memory between them. The zero value is ready.
type Router struct {
	Query
	ends [2]float64 // the clearance at From and at To

	origin geom.Vec
	flat   bool // height does not matter, so the search stays level
	nodes  []node
	index  map[cell]int32
	open   queue.Queue[int32]
}

// cell is a lattice point, in units of the finest spacing.
type cell [3]int32

type node struct {
	at              geom.Vec
	clearance, toll float64
	cost            float64
	parent          int32
	closed          bool
}

const (
	greed    = 1.3 // the heuristic's weight
	maxNodes = 400_000
	start    = 0 // the index of the node at From
	finish   = 1
)

func (r *Router) search(ctx context.Context) Path {
	r.flat = r.World.Extruded(r.Region)
	r.origin = r.From.Plus(r.Cell, r.Detours.offset)
	if r.flat {
		r.origin.Z = r.From.Z
	}
	if r.index == nil {
		r.index = map[cell]int32{}
	}
	clear(r.index)
	r.open.Clear()
	r.nodes = append(r.nodes[:0], r.newNode(r.From, r.Comfort), r.newNode(r.level(r.To), r.Comfort))
	r.nodes[start].cost = 0
	r.open.Push(0, start)
	for r.open.Len() > 0 && len(r.nodes) < maxNodes && ctx.Err() == nil {
		switch i := r.open.Pop(); {
		case i == finish:
			return r.trace()
		case !r.nodes[i].closed:
			r.nodes[i].closed = true
			r.expand(i)
		}
	}
	return nil
}

func (r *Router) level(p geom.Vec) geom.Vec {
	if r.flat {
		p.Z = r.From.Z
	}
	return p
}

func (r *Router) newNode(at geom.Vec, horizon float64) node {
	clearance := r.clearance(at, horizon)
	return node{at: at, clearance: clearance, toll: r.toll(at, clearance), cost: math.Inf(1)}
}

// expand visits the neighbours on the coarsest lattice that fits the node's clearance.
func (r *Router) expand(i int32) {
	n, span := r.nodes[i], 1.0
	for 2*span*r.Cell <= n.clearance-r.Radius+2*r.Cell {
		span *= 2
	}
	spacing := span * r.Cell
	if n.at.Distance(r.nodes[finish].at) <= 2*spacing {
		r.relax(i, finish, n.cost+r.segmentCost(n.at, r.nodes[finish].at))
	}
	center, layers := n.at.Sub(r.origin).Scale(1/spacing), 1.0
	if r.flat {
		layers = 0
	}
	for dz := -layers; dz <= layers; dz++ {
		for dy := -1.0; dy <= 1; dy++ {
			for dx := -1.0; dx <= 1; dx++ {
				offset := geom.Vec{X: math.Round(center.X) + dx, Y: math.Round(center.Y) + dy, Z: math.Round(center.Z) + dz}
				r.step(i, r.nodeAt(r.origin.Plus(spacing, offset), 2*spacing+r.Comfort))
			}
		}
	}
}

// nodeAt returns the node of the lattice point, which is moved into the region.
func (r *Router) nodeAt(p geom.Vec, horizon float64) int32 {
	p = r.level(r.Region.Clamp(p))
	c := p.Sub(r.origin).Scale(1 / r.Cell)
	key := cell{int32(math.Round(c.X)), int32(math.Round(c.Y)), int32(math.Round(c.Z))}
	i, known := r.index[key]
	if !known {
		i = int32(len(r.nodes))
		r.index[key], r.nodes = i, append(r.nodes, r.newNode(p, horizon))
	}
	return i
}

func (r *Router) step(from, to int32) {
	a, b := &r.nodes[from], &r.nodes[to]
	if b.closed {
		return
	}
	length := a.at.Distance(b.at)
	cost := a.cost + length*(a.toll+b.toll)/2
	if cost >= b.cost {
		return
	}
	if length > a.clearance+b.clearance-1.3*r.Radius { // An obstacle may reach in between.
		cost = max(cost, a.cost+r.segmentCost(a.at, b.at))
	}
	r.relax(from, to, cost)
}

func (r *Router) relax(from, to int32, cost float64) {
	if n := &r.nodes[to]; cost < n.cost {
		n.cost, n.parent = cost, from
		r.open.Push(cost+greed*n.at.Distance(r.nodes[finish].at), to)
	}
}

func (r *Router) trace() Path {
	var path Path
	for i := int32(finish); i != start; i = r.nodes[i].parent {
		path = append(path, r.nodes[i].at)
	}
	path = append(path, r.From)
	slices.Reverse(path)
	if r.flat {
		length, along := path.Length(), 0.0
		for i := 1; i < len(path); i++ {
			along += path[i].Flat().Distance(path[i-1].Flat())
			path[i].Z += (r.To.Z - r.From.Z) * along / (length + 1e-12)
		}
	}
	path[len(path)-1] = r.To
	return path
}
