package geom

import (
	"cmp"
	"slices"
)

// tree is a hierarchy of bounding boxes, stored depth first.
type tree []branch

// branch is a node. A leaf has a solid, or else a tile: a further tree, which is built when it is first needed.
type branch struct {
	bounds Bounds
	skip   int // the first node after this one's descendants
	solid  *Solid
	tile   func() tree
}

func leavesOf(solids []Solid) []branch {
	leaves := make([]branch, len(solids))
	for i := range solids {
		leaves[i] = branch{bounds: solids[i].Bounds(), solid: &solids[i]}
	}
	return leaves
}

func (b *branch) center() Vec {
	if b.solid != nil {
		return b.solid.center
	}
	return b.bounds.Min.Lerp(b.bounds.Max, 0.5)
}

// grow appends the subtree over some leaves, which it reorders.
func (t tree) grow(leaves []branch) tree {
	if len(leaves) == 0 {
		return t
	}
	node := len(t)
	if t = append(t, leaves[0]); len(leaves) > 1 {
		bounds, centers := leaves[0].bounds, Around(leaves[0].center())
		for i := range leaves {
			bounds, centers = bounds.Union(leaves[i].bounds), centers.Union(Around(leaves[i].center()))
		}
		size, axis := centers.Size(), Axis(0)
		for i := range 3 {
			if size.Dot(Axis(i)) > size.Dot(axis) {
				axis = Axis(i)
			}
		}
		slices.SortStableFunc(leaves, func(a, b branch) int { return cmp.Compare(a.center().Dot(axis), b.center().Dot(axis)) })
		t = t.grow(leaves[:len(leaves)/2]).grow(leaves[len(leaves)/2:])
		t[node] = branch{bounds: bounds}
	}
	t[node].skip = len(t)
	return t
}

// touching appends each solid whose bounds touch region, in the order of the tree.
func (t tree) touching(found []*Solid, region Bounds) []*Solid {
	for i := 0; i < len(t); i++ {
		switch node := &t[i]; {
		case !node.bounds.Touches(region):
			i = node.skip - 1
		case node.solid != nil:
			found = append(found, node.solid)
		case node.tile != nil:
			found = node.tile().touching(found, region)
		}
	}
	return found
}

// search visits the solids under a node that may be within reach of a region, roughly the nearest first.
// visit returns the reach from then on, as search does in the end.
func (t tree) search(i int, region *Bounds, reach float64, visit func(*Solid) float64) float64 {
	switch node := &t[i]; {
	case node.solid != nil:
		return visit(node.solid)
	case node.tile != nil:
		return node.tile().searchAll(region, reach, visit)
	}
	a, b := i+1, t[i+1].skip
	toA, toB := t[a].bounds.Gap2(*region), t[b].bounds.Gap2(*region)
	if toB < toA {
		a, b, toA, toB = b, a, toB, toA
	}
	if within(toA, reach) {
		reach = t.search(a, region, reach, visit)
	}
	if within(toB, reach) {
		reach = t.search(b, region, reach, visit)
	}
	return reach
}

func (t tree) searchAll(region *Bounds, reach float64, visit func(*Solid) float64) float64 {
	if len(t) == 0 || !within(t[0].bounds.Gap2(*region), reach) {
		return reach
	}
	return t.search(0, region, reach, visit)
}

// within compares a squared gap with a reach, and errs towards yes.
func within(gap2, reach float64) bool {
	reach = greater(reach, 0) + 1e-9
	return gap2 <= reach*reach
}
