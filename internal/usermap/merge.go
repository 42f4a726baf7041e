package usermap

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

const (
	tileCells     = 64 // along each edge, so that a row is one word
	tileTriangles = 512
)

// Tiles cuts a map into parts that are quick to merge and to index.
func Tiles(m *problem.Map) []problem.Part {
	return m.Parts(func(part problem.Part) bool {
		return len(m.Cells) == 0 && len(part.Pieces) <= tileTriangles || len(m.Cells) > 0 && fitsTile(m, part)
	})
}

func fitsTile(m *problem.Map, part problem.Part) bool {
	size := part.Bounds.Size()
	if m.Flat {
		size.Z = 0
	}
	return max(size.X, size.Y, size.Z) < (tileCells+0.5)*m.Resolution
}

// Merge covers those of a tile's cells that are wanted with few boxes, in the map's frame. Together these
// take exactly the same space. Each is as large as it can be, so they overlap, and leave no seams to slip into.
func Merge(m *problem.Map, tile problem.Part, wanted func(problem.Cell) bool) (boxes []r3.Box) {
	add := func(box r3.Box) {
		if box, counts := m.Clip(box); counts {
			boxes = append(boxes, box)
		}
	}
	if !fitsTile(m, tile) { // a few large cells
		for _, i := range tile.Pieces {
			if wanted(m.Cells[i]) {
				add(m.Box(m.Cells[i]))
			}
		}
		return boxes
	}
	inCells := func(metres float64) int { return int(math.Round(metres / m.Resolution)) }
	x, y, z := inCells(tile.Bounds.Min.X), inCells(tile.Bounds.Min.Y), inCells(tile.Bounds.Min.Z)
	layers := inCells(tile.Bounds.Size().Z)
	if m.Flat {
		z, layers = 0, 1
	}
	solid := make(bitmap, layers)
	for _, i := range tile.Pieces {
		if c, size := m.Cells[i], 1<<m.Cells[i].Level; wanted(c) {
			b := block{(1<<size - 1) << (int(c.X) - x), int(c.Y) - y, int(c.Y) - y + size, int(c.Z) - z, int(c.Z) - z + size}
			if m.Flat {
				b.fromZ, b.toZ = 0, 1
			}
			solid.set(b)
		}
	}
	solid.cover(func(b block) {
		low := problem.Cell{X: int32(x + bits.TrailingZeros64(b.row)), Y: int32(y + b.fromY), Z: int32(z + b.fromZ)}
		high := problem.Cell{X: int32(x + bits.Len64(b.row) - 1), Y: int32(y + b.toY - 1), Z: int32(z + b.toZ - 1)}
		add(r3.Box{Min: m.Box(low).Min, Max: m.Box(high).Max})
	})
	return boxes
}

// bitmap has a bit for each cell of a tile, by z, y and x.
type bitmap [][tileCells]uint64

// block is a box of cells. Its ranges leave out their ends.
type block struct {
	row                    uint64
	fromY, toY, fromZ, toZ int
}

func (m bitmap) set(b block) {
	for z := b.fromZ; z < b.toZ; z++ {
		for y := b.fromY; y < b.toY; y++ {
			m[z][y] |= b.row
		}
	}
}

func (m bitmap) holds(b block) bool {
	if b.fromY < 0 || b.fromZ < 0 || b.toY > tileCells || b.toZ > len(m) {
		return false
	}
	for z := b.fromZ; z < b.toZ; z++ {
		for y := b.fromY; y < b.toY; y++ {
			if m[z][y]&b.row != b.row {
				return false
			}
		}
	}
	return true
}

// cover grows a block from each run of cells that no block holds yet.
func (m bitmap) cover(emit func(block)) {
	covered := make(bitmap, len(m))
	for z := range m {
		for y, row := range m[z] {
			for left := row &^ covered[z][y]; left != 0; left &^= covered[z][y] {
				b := m.grow(block{left &^ (left + left&-left), y, y + 1, z, z + 1})
				covered.set(b)
				emit(b)
			}
		}
	}
}

func (m bitmap) grow(b block) block {
	for m.holds(block{b.row, b.toY, b.toY + 1, b.fromZ, b.toZ}) {
		b.toY++
	}
	for m.holds(block{b.row, b.fromY, b.toY, b.toZ, b.toZ + 1}) {
		b.toZ++
	}
	for m.holds(block{b.row, b.fromY - 1, b.fromY, b.fromZ, b.toZ}) {
		b.fromY--
	}
	for m.holds(block{b.row, b.fromY, b.toY, b.fromZ - 1, b.fromZ}) {
		b.fromZ--
	}
	common := ^uint64(0)
	for z := b.fromZ; z < b.toZ; z++ {
		for y := b.fromY; y < b.toY; y++ {
			common &= m[z][y]
		}
	}
	for wider := uint64(0); wider != b.row; {
		wider, b.row = b.row, (b.row|b.row<<1|b.row>>1)&common
	}
	return b
}
