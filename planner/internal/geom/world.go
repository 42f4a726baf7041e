package geom

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/usermap"
	"pcdbcbs/planner/problem"
)

// World is a workspace and its obstacles, indexed so that far ones cost next to nothing. A map's cells
// are merged into boxes, one tile at a time as queries reach it. It is safe for concurrent use.
type World struct {
	Workspace Bounds
	Planar    bool    // everything happens at z = 0
	Mapped    bool    // it has a map
	Movers    []Mover // which no method heeds unless it takes a time
	Origin    Solid   // see the function of that name

	tree      tree
	low, high float64 // see Hanging
}

// solidsPerTile spaces the IDs. Those of a tile's solids lie between its multiples.
const solidsPerTile = 1 << 20

// NewWorld indexes the obstacles.
func NewWorld(workspace Bounds, obstacles []problem.Obstacle, planar bool) *World {
	w := &World{Workspace: workspace, Planar: planar, Origin: Origin(planar)}
	if planar {
		w.Workspace.Min.Z, w.Workspace.Max.Z = 0, 0
	}
	var solids []Solid
	var tiles []branch
	for _, o := range obstacles {
		switch {
		case o.Shape == problem.Mapped:
			tiles, w.Mapped = append(tiles, tilesOf(&o, planar)...), true
		case o.Motion != nil:
			w.Movers = append(w.Movers, newMover(o, planar))
		default:
			solids = append(solids, NewSolid(o, planar))
		}
	}
	w.tree = w.tree.grow(append(leavesOf(solids, false), tiles...), evenly)
	for i := range w.tree {
		if node := &w.tree[i]; node.solid != nil {
			node.solid.ID = i * solidsPerTile
		} else if build := node.tile; build != nil {
			node.tile = sync.OnceValue(func() tree {
				tile := build()
				for j := range tile {
					if tile[j].solid != nil {
						tile[j].solid.ID = i*solidsPerTile + 1 + j
					}
				}
				return tile
			})
		}
	}
	return w
}

func tilesOf(o *problem.Obstacle, planar bool) (leaves []branch) {
	for _, part := range usermap.Tiles(o.Map) {
		box, counts := o.Map.Clip(part.Bounds)
		if !counts {
			continue
		}
		around := NewSolid(boxOf(o, box), planar)
		leaves = append(leaves, branch{bounds: around.Bounds(), mapped: true, tile: func() tree {
			solids := solidsOf(o, part, planar)
			return make(tree, 0, 2*len(solids)).grow(leavesOf(solids, true), atMiddle)
		}})
	}
	return leaves
}

// boxOf places a box of a map in the world.
func boxOf(o *problem.Obstacle, box r3.Box) problem.Obstacle {
	return problem.Obstacle{Center: usermap.Place(o, box.Center()), Size: box.Size(), Yaw: o.Yaw}
}

func solidsOf(o *problem.Obstacle, tile problem.Part, planar bool) (solids []Solid) {
	if len(o.Map.Cells) > 0 {
		boxes := usermap.Merge(o.Map, tile, func(problem.Cell) bool { return true })
		solids = make([]Solid, len(boxes))
		for i, box := range boxes {
			solids[i] = NewSolid(boxOf(o, box), planar)
		}
		return solids
	}
	solids = make([]Solid, 0, len(tile.Pieces))
	for _, i := range tile.Pieces {
		t := o.Map.Triangles[i]
		if _, counts := o.Map.Clip(r3.Box{Min: r3.Vec{Z: min(t[0].Z, t[1].Z, t[2].Z)}, Max: r3.Vec{Z: max(t[0].Z, t[1].Z, t[2].Z)}}); !counts {
			continue
		}
		a, b, c := Vec(usermap.Place(o, t[0])), Vec(usermap.Place(o, t[1])), Vec(usermap.Place(o, t[2]))
		if planar { // Nothing gets inside without crossing an edge.
			solids = append(solids, NewSolid(Fence(a, b), true), NewSolid(Fence(b, c), true), NewSolid(Fence(c, a), true))
		} else {
			solids = append(solids, newTriangle(a, b, c))
		}
	}
	return solids
}

// Fence returns the line between two points as an obstacle on the ground.
func Fence(from, to Vec) problem.Obstacle {
	along := to.Sub(from).Flat()
	return problem.Obstacle{Center: r3.Vec(to.Plus(-0.5, along)), Size: r3.Vec{X: along.Norm()}, Yaw: along.Angle()}
}

// Near appends each solid whose bounds touch region, by rising ID. It leaves maps to [World.Facing].
func (w *World) Near(found []*Solid, region Bounds) []*Solid { return w.tree.touching(found, region) }

// Clearance returns the signed distance from p to the nearest solid, or limit if that is less. From a map it is
// an estimate: a rough surface has countless pieces that are about equally far, and a guess need not know the nearest.
func (w *World) Clearance(p Vec, limit float64) float64 {
	const (
		alike = 0.9 // a part that is at least this share of the best distance away is passed over
		small = 0.5 // a part whose diagonal is less than this share of its distance counts as a box
	)
	s := search{region: w.raised(Bounds{p, p}), reach: limit}
	s.visit = func(solid *Solid) {
		hanging := w.hanging(solid)
		s.reach = lesser(s.reach, hanging.Distance(p))
	}
	s.settled = func(part *Bounds, gap2 float64) bool {
		size := part.Size()
		if size.Z > problem.Endless/2 {
			size.Z = 0
		}
		if size.Norm2() < small*small*gap2 {
			s.reach = lesser(s.reach, math.Sqrt(gap2))
			return true
		}
		return gap2 > alike*alike*s.reach*s.reach
	}
	s.from(w.tree)
	return s.reach
}

// Nearest returns the hull's contact with the nearest solid, without weights, if it is nearer than
// limit. Otherwise the contact's distance is limit.
func (w *World) Nearest(h *Hull, limit float64) Contact {
	best, id := Contact{Distance: limit}, -1
	s := search{region: Around(h.Points...), reach: limit}
	s.visit = func(solid *Solid) {
		if c := h.Contact(solid); c.Distance < best.Distance || c.Distance == best.Distance && solid.ID < id {
			best, id, s.reach = Contact{Distance: c.Distance, Normal: c.Normal}, solid.ID, c.Distance
		}
	}
	s.from(w.tree)
	return best
}

// Hanging returns the world as a point sees it that carries a vertical bar, from low to high above it.
// That holds for Clearance and Extruded.
func (w *World) Hanging(low, high float64) *World {
	hanging := *w
	hanging.low, hanging.high = low, high
	return &hanging
}

func (w *World) hanging(s *Solid) Solid {
	lowered := *s
	lowered.center.Z -= (w.low + w.high) / 2
	lowered.half.Z += (w.high - w.low) / 2
	return lowered
}

// raised returns what the bar covers while the point is in a region.
func (w *World) raised(region Bounds) Bounds {
	region.Min.Z, region.Max.Z = region.Min.Z+w.low, region.Max.Z+w.high
	return region
}

// Extruded reports whether the world looks the same at every height of region.
func (w *World) Extruded(region Bounds) bool {
	covered := w.raised(region)
	return !slices.ContainsFunc(w.tree, func(node branch) bool {
		switch {
		case node.solid == nil && node.tile == nil || !node.bounds.Touches(covered):
			return false
		case node.tile != nil: // Only a flat map's reach that far down.
			return node.bounds.Min.Z > -problem.Endless/2 || node.bounds.Max.Z-w.low < region.Max.Z
		}
		s := w.hanging(node.solid)
		return s.center.Z-s.half.Z > region.Min.Z || s.center.Z+s.half.Z < region.Max.Z
	})
}
