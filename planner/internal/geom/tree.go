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
	skip   int  // the first node after this one's descendants
	mapped bool // it holds nothing but parts of maps
	solid  *Solid
	tile   func() tree
}

func leavesOf(solids []Solid, mapped bool) []branch {
	leaves := make([]branch, len(solids))
	for i := range solids {
		leaves[i] = branch{bounds: solids[i].Bounds(), mapped: mapped, solid: &solids[i]}
	}
	return leaves
}

func (b *branch) center() Vec {
	if b.solid != nil {
		return b.solid.center
	}
	return b.bounds.Min.Lerp(b.bounds.Max, 0.5)
}

// grow appends the subtree over some leaves. part reorders them along an axis, and says how many come first.
func (t tree) grow(leaves []branch, part func(leaves []branch, axis Vec, middle float64) int) tree {
	if len(leaves) == 0 {
		return t
	}
	node := len(t)
	if t = append(t, leaves[0]); len(leaves) > 1 {
		centers := Around(leaves[0].center())
		for i := range leaves {
			center := leaves[i].center()
			centers.Min, centers.Max = centers.Min.Min(center), centers.Max.Max(center)
		}
		size, axis := centers.Size(), Axis(0)
		for i := range 3 {
			if size.Dot(Axis(i)) > size.Dot(axis) {
				axis = Axis(i)
			}
		}
		first := part(leaves, axis, centers.Min.Lerp(centers.Max, 0.5).Dot(axis))
		t = t.grow(leaves[:first], part).grow(leaves[first:], part)
		a, b := &t[node+1], &t[t[node+1].skip]
		t[node] = branch{bounds: a.bounds.Union(b.bounds), mapped: a.mapped && b.mapped}
	}
	t[node].skip = len(t)
	return t
}

// evenly keeps a tree balanced, however its leaves lie.
func evenly(leaves []branch, axis Vec, _ float64) int {
	slices.SortStableFunc(leaves, func(a, b branch) int { return cmp.Compare(a.center().Dot(axis), b.center().Dot(axis)) })
	return len(leaves) / 2
}

// atMiddle is several times quicker, and as good for the pieces of a tile, which lie evenly.
func atMiddle(leaves []branch, axis Vec, middle float64) (first int) {
	for i := range leaves {
		if leaves[i].center().Dot(axis) < middle {
			leaves[first], leaves[i] = leaves[i], leaves[first]
			first++
		}
	}
	if first == 0 || first == len(leaves) {
		return len(leaves) / 2
	}
	return first
}

// touching appends each solid whose bounds touch region, in the order of the tree. It leaves out maps.
func (t tree) touching(found []*Solid, region Bounds) []*Solid {
	for i := 0; i < len(t); i++ {
		switch node := &t[i]; {
		case node.mapped || !node.bounds.Touches(region):
			i = node.skip - 1
		case node.solid != nil:
			found = append(found, node.solid)
		}
	}
	return found
}

// search is a walk to the solids that may be within reach of a region, roughly the nearest first.
type search struct {
	region Bounds
	reach  float64 // may shrink on the way
	visit  func(*Solid)
	// settled, if set, reports whether a part of a map needs no closer look. It gets the squared gap to it.
	settled func(part *Bounds, gap2 float64) bool
}

func (s *search) from(t tree) {
	if len(t) > 0 {
		s.descend(t, 0, t[0].bounds.Gap2(s.region))
	}
}

func (s *search) descend(t tree, i int, gap2 float64) {
	switch node, reach := &t[i], greater(s.reach, 0)+1e-9; {
	case gap2 > reach*reach:
	case node.solid != nil:
		s.visit(node.solid)
	case node.mapped && s.settled != nil && s.settled(&node.bounds, gap2):
	case node.tile != nil:
		s.from(node.tile())
	default:
		a, b := i+1, t[i+1].skip
		toA, toB := t[a].bounds.Gap2(s.region), t[b].bounds.Gap2(s.region)
		if toB < toA {
			a, b, toA, toB = b, a, toB, toA
		}
		s.descend(t, a, toA)
		s.descend(t, b, toB)
	}
}
