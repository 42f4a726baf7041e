package geom

import (
	"cmp"
	"slices"

	"pcdbcbs/planner/problem"
)

// World is a workspace and its obstacles, indexed so that far ones cost next to nothing.
// It is safe for concurrent use.
type World struct {
	Workspace Bounds
	Planar    bool // everything happens at z = 0
	Solids    []Solid
	Origin    Solid // see the function of that name

	tree []branch
}

// branch is a node of a bounding-box tree stored in depth-first order.
type branch struct {
	bounds Bounds
	solid  int // of a leaf, else -1
	skip   int // the first node after this one's descendants
}

// NewWorld indexes the obstacles. Their order in Solids is the index's own.
func NewWorld(workspace Bounds, obstacles []problem.Obstacle, planar bool) *World {
	w := &World{Workspace: workspace, Planar: planar, Origin: Origin(planar)}
	if planar {
		w.Workspace.Min.Z, w.Workspace.Max.Z = 0, 0
	}
	for _, o := range obstacles {
		w.Solids = append(w.Solids, NewSolid(o, planar))
	}
	if len(w.Solids) > 0 {
		w.split(0, len(w.Solids))
	}
	return w
}

func (w *World) split(from, to int) {
	solids := w.Solids[from:to]
	bounds, centers := solids[0].Bounds(), Around(solids[0].center)
	for i := range solids {
		bounds, centers = bounds.Union(solids[i].Bounds()), centers.Union(Around(solids[i].center))
	}
	node := len(w.tree)
	w.tree = append(w.tree, branch{bounds: bounds, solid: from})
	if len(solids) > 1 {
		size, axis := centers.Size(), Axis(0)
		for i := range 3 {
			if size.Dot(Axis(i)) > size.Dot(axis) {
				axis = Axis(i)
			}
		}
		slices.SortStableFunc(solids, func(a, b Solid) int { return cmp.Compare(a.center.Dot(axis), b.center.Dot(axis)) })
		w.split(from, (from+to)/2)
		w.split((from+to)/2, to)
		w.tree[node].solid = -1
	}
	w.tree[node].skip = len(w.tree)
}

// Near appends, in rising order, the index of each solid whose bounds touch region.
func (w *World) Near(found []int, region Bounds) []int {
	for i := 0; i < len(w.tree); {
		node := &w.tree[i]
		if !node.bounds.Touches(region) {
			i = node.skip
			continue
		}
		if node.solid >= 0 {
			found = append(found, node.solid)
		}
		i++
	}
	return found
}

// Clearance returns the signed distance from p to the nearest solid, or limit if that is less.
func (w *World) Clearance(p Vec, limit float64) float64 {
	region := Bounds{p, p}.Grow(limit)
	for i := 0; i < len(w.tree); {
		node := &w.tree[i]
		if !node.bounds.Touches(region) {
			i = node.skip
			continue
		}
		if node.solid >= 0 {
			if d := w.Solids[node.solid].Distance(p); d < limit {
				limit, region = d, Bounds{p, p}.Grow(greater(d, 0))
			}
		}
		i++
	}
	return limit
}

// Nearest returns the hull's contact with the nearest solid, without weights, if it is nearer than
// limit. Otherwise the contact's distance is limit.
func (w *World) Nearest(h *Hull, limit float64) Contact {
	best := Contact{Distance: limit}
	bounds := Around(h.Points...)
	region := bounds.Grow(limit)
	for i := 0; i < len(w.tree); {
		node := &w.tree[i]
		if !node.bounds.Touches(region) {
			i = node.skip
			continue
		}
		if node.solid >= 0 {
			if c := h.Contact(&w.Solids[node.solid]); c.Distance < best.Distance {
				best, region = Contact{Distance: c.Distance, Normal: c.Normal}, bounds.Grow(greater(c.Distance, 0))
			}
		}
		i++
	}
	return best
}

// Hanging returns the world as a point sees it that carries a vertical bar, from low to high above it.
func (w *World) Hanging(low, high float64) *World {
	hanging := &World{Workspace: w.Workspace, Planar: w.Planar, Solids: slices.Clone(w.Solids), tree: slices.Clone(w.tree)}
	for i := range hanging.Solids {
		hanging.Solids[i].center.Z -= (low + high) / 2
		hanging.Solids[i].half.Z += (high - low) / 2
	}
	for i := range hanging.tree {
		hanging.tree[i].bounds.Min.Z -= high
		hanging.tree[i].bounds.Max.Z -= low
	}
	return hanging
}

// Extruded reports whether the world looks the same at every height of region.
func (w *World) Extruded(region Bounds) bool {
	for _, i := range w.Near(nil, region) {
		if s := &w.Solids[i]; s.center.Z-s.half.Z > region.Min.Z || s.center.Z+s.half.Z < region.Max.Z {
			return false
		}
	}
	return true
}
