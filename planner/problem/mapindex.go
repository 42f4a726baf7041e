package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sort"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/usermap/zorder"
)

// mapIndex is a tree of boxes around a map's cells or triangles, which it sorts along a Z-order curve.
type mapIndex struct {
	order []int32
	nodes []mapNode // depth first, so a node's first child follows it
	err   error
}

type mapNode struct {
	bounds   r3.Box
	from, to int32 // in order
	second   int32 // child; 0 in a leaf
}

// Check returns why a map makes no sense, or nil. Like any first use, it builds the map's index.
func (m *Map) Check() error { return m.indexOnce().err }

func (m *Map) indexOnce() *mapIndex {
	m.indexed.Do(func() {
		m.index = &mapIndex{err: m.form()}
		if keys := m.sortedKeys(); len(keys) > 0 {
			m.index.order, m.index.nodes = make([]int32, len(keys)), make([]mapNode, 0, len(keys)/3)
			for i, key := range keys {
				m.index.order[i] = key.piece
			}
			m.split(keys, 0)
		}
	})
	return m.index
}

func (m *Map) form() error {
	switch {
	case len(m.Cells) > 0 && len(m.Triangles) > 0:
		return errors.New("expected cells or triangles, found both")
	case len(m.Cells) > 0 && !(m.Resolution > 0 && m.Resolution < Endless):
		return fmt.Errorf("expected a positive resolution, found %g", m.Resolution)
	case math.IsNaN(m.Bottom + m.Top):
		return errors.New("expected numbers for the bottom and the top")
	}
	for i, c := range m.Cells {
		if min(c.X, c.Y, c.Z) < -CellRange || max(c.X, c.Y, c.Z) >= CellRange || int(c.Level) > bits.Len(CellRange) {
			return fmt.Errorf("cell %d lies beyond %d cells from the origin", i+1, CellRange)
		}
	}
	for i, t := range m.Triangles {
		if !(r3.Norm2(t[0])+r3.Norm2(t[1])+r3.Norm2(t[2]) < 1e18) {
			return fmt.Errorf("expected finite corners within ±1e9, found %v in triangle %d", t, i+1)
		}
	}
	return nil
}

func (m *Map) pieceBounds(i int32) r3.Box {
	if len(m.Cells) > 0 {
		return m.Box(m.Cells[i])
	}
	t := &m.Triangles[i]
	return enclose(enclose(r3.Box{Min: t[0], Max: t[0]}, r3.Box{Min: t[1], Max: t[1]}), r3.Box{Min: t[2], Max: t[2]})
}

type pieceKey struct {
	curve uint64
	piece int32
}

func (m *Map) sortedKeys() []pieceKey {
	if m.index.err != nil {
		return nil
	}
	keys := make([]pieceKey, len(m.Cells)+len(m.Triangles))
	for i, c := range m.Cells {
		keys[i] = pieceKey{zorder.Key(c.X, c.Y, c.Z), int32(i)}
	}
	if len(m.Triangles) > 0 {
		all := m.pieceBounds(0)
		for i := range m.Triangles {
			all = enclose(all, m.pieceBounds(int32(i)))
		}
		scale := CellRange / (r3.Norm(all.Size()) + 1e-9)
		for i := range m.Triangles {
			at := r3.Scale(scale, r3.Sub(m.pieceBounds(int32(i)).Center(), all.Min))
			keys[i] = pieceKey{zorder.Key(int32(at.X), int32(at.Y), int32(at.Z)), int32(i)}
		}
	}
	slices.SortFunc(keys, func(a, b pieceKey) int { return cmp.Compare(a.curve, b.curve) })
	return keys
}

// split adds the subtree of the keys that begin at from, and returns its bounds. It parts them at the
// highest bit in which they differ, so its nodes are those of an octree.
func (m *Map) split(keys []pieceKey, from int) r3.Box {
	const leafSize = 8
	at, node := len(m.index.nodes), mapNode{from: int32(from), to: int32(from + len(keys))}
	m.index.nodes = append(m.index.nodes, node)
	if len(keys) <= leafSize {
		node.bounds = m.pieceBounds(keys[0].piece)
		for _, key := range keys[1:] {
			node.bounds = enclose(node.bounds, m.pieceBounds(key.piece))
		}
	} else {
		middle := len(keys) / 2
		if differing := bits.Len64(keys[0].curve ^ keys[len(keys)-1].curve); differing > 0 {
			middle = sort.Search(len(keys), func(i int) bool { return keys[i].curve>>(differing-1)&1 == 1 })
		}
		first := m.split(keys[:middle], from)
		node.second = int32(len(m.index.nodes))
		node.bounds = enclose(first, m.split(keys[middle:], from+middle))
	}
	m.index.nodes[at] = node
	return node.bounds
}

// search is [Obstacle.Near] in the map's frame. visit gets a piece's number and its clipped bounds.
func (m *Map) search(region r3.Box, reach float64, visit func(int32, r3.Box) float64) {
	index := m.indexOnce()
	var descend func(at int32, gap2 float64)
	descend = func(at int32, gap2 float64) {
		node := &index.nodes[at]
		switch {
		case gap2 > reach*reach:
		case node.second == 0:
			for _, i := range index.order[node.from:node.to] {
				if box, counts := m.Clip(m.pieceBounds(i)); counts && !(squaredGap(&box, &region) > reach*reach) {
					reach = max(visit(i, box), 0)
				}
			}
		default:
			a, b := at+1, node.second
			toA, toB := squaredGap(&index.nodes[a].bounds, &region), squaredGap(&index.nodes[b].bounds, &region)
			if toB < toA {
				a, b, toA, toB = b, a, toB, toA
			}
			descend(a, toA)
			descend(b, toB)
		}
	}
	if reach = max(reach, 0); len(index.nodes) > 0 && !math.IsNaN(reach+r3.Norm2(region.Center())) {
		descend(0, 0)
	}
}

// Part is some of a map's cells or triangles that lie together.
type Part struct {
	Bounds r3.Box  // before [Map.Clip]
	Pieces []int32 // indices of Cells or Triangles, which must not change
}

// Parts halves a map until each part fits, or has only a few pieces.
func (m *Map) Parts(fits func(Part) bool) []Part {
	index := m.indexOnce()
	var parts []Part
	for at := 0; at < len(index.nodes); at++ {
		node := &index.nodes[at]
		if part := (Part{node.bounds, index.order[node.from:node.to]}); node.second == 0 || fits(part) {
			parts = append(parts, part)
			for index.nodes[at].second != 0 { // to the last of its descendants
				at = int(index.nodes[at].second)
			}
		}
	}
	return parts
}

// enclose differs from [r3.Box.Union] in keeping boxes that are flat.
func enclose(a, b r3.Box) r3.Box {
	a.Min.X, a.Min.Y, a.Min.Z = min(a.Min.X, b.Min.X), min(a.Min.Y, b.Min.Y), min(a.Min.Z, b.Min.Z)
	a.Max.X, a.Max.Y, a.Max.Z = max(a.Max.X, b.Max.X), max(a.Max.Y, b.Max.Y), max(a.Max.Z, b.Max.Z)
	return a
}

func squaredGap(a, b *r3.Box) float64 {
	along := func(below, above float64) float64 {
		switch {
		case below > 0:
			return below * below
		case above > 0:
			return above * above
		}
		return 0
	}
	return along(a.Min.X-b.Max.X, b.Min.X-a.Max.X) + along(a.Min.Y-b.Max.Y, b.Min.Y-a.Max.Y) + along(a.Min.Z-b.Max.Z, b.Min.Z-a.Max.Z)
}
