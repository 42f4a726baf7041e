package problem

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"
)

// Endless is how far above and below zero a wall of any height reaches, in metres.
const Endless = 1e6

// Map is solid cells or triangles, in a frame of its own. It must not change once it has been used.
type Map struct {
	Bounds r3.Box // of what was mapped, free space included

	Resolution float64 // the edge of the smallest cell
	Flat       bool    // cells are squares that stand for walls of any height
	Cells      []Cell

	Triangles []Triangle // in a map without cells

	// Bottom and Top, unless they are equal, are the heights between which the map counts.
	// A triangle that reaches in between counts whole.
	Bottom, Top float64

	indexed sync.Once
	index   *mapIndex
}

// Cell is a cube with an edge of 2^Level times the resolution. X, Y and Z count resolutions from the
// map's origin to its lowest corner, and lie within ±[CellRange].
type Cell struct {
	X, Y, Z int32
	Level   uint8
	Unknown bool // it is solid only because nobody has seen it
}

// CellRange bounds the coordinates of cells.
const CellRange = 1 << 20

// Triangle is a surface without thickness.
type Triangle [3]r3.Vec

// Above returns the part of a map that lies above a height in its own frame. It copies nothing.
func (m *Map) Above(height float64) *Map {
	above := &Map{Bounds: m.Bounds, Resolution: m.Resolution, Flat: m.Flat, Cells: m.Cells, Triangles: m.Triangles}
	bottom, top := m.heights()
	above.Bottom, above.Top = max(bottom, height), top
	if above.Bottom == above.Top {
		above.Bottom++
	}
	above.indexed.Do(func() { above.index = m.indexOnce() })
	return above
}

func (m *Map) heights() (bottom, top float64) {
	if m.Bottom == m.Top {
		return -Endless, Endless
	}
	return m.Bottom, m.Top
}

// Clip returns the part of a box at the heights that count, and whether there is one.
func (m *Map) Clip(b r3.Box) (r3.Box, bool) {
	const rounding = 1e-9 // m
	bottom, top := m.heights()
	counts := b.Max.Z > bottom+rounding && b.Min.Z < top-rounding && bottom < top
	b.Min.Z, b.Max.Z = max(b.Min.Z, bottom), min(b.Max.Z, top)
	return b, counts
}

// Box returns the space that a cell takes before [Map.Clip].
func (m *Map) Box(c Cell) r3.Box {
	corner := func(offset int64) r3.Vec {
		return r3.Scale(m.Resolution, r3.Vec{X: float64(int64(c.X) + offset), Y: float64(int64(c.Y) + offset), Z: float64(int64(c.Z) + offset)})
	}
	b := r3.Box{Min: corner(0), Max: corner(1 << c.Level)}
	if m.Flat {
		b.Min.Z, b.Max.Z = -Endless, Endless
	}
	return b
}

// Piece is a convex part of an obstacle, in the world frame.
type Piece struct {
	Obstacle          // a box, sphere or cylinder, unless there are Corners
	Corners  []r3.Vec // of a triangle
	Unknown  bool
}

// Near calls visit for each piece of an obstacle that may lie within reach of a region, roughly the nearest
// first. visit returns the reach from then on, and must not keep Corners. An obstacle that is no map is its only piece.
func (o *Obstacle) Near(region r3.Box, reach float64, visit func(Piece) float64) {
	if o.Shape != Mapped {
		visit(Piece{Obstacle: *o})
		return
	}
	m := o.Map
	sin, cos := math.Sincos(o.Yaw)
	place := func(p r3.Vec) r3.Vec {
		return r3.Add(o.Center, r3.Vec{X: cos*p.X - sin*p.Y, Y: sin*p.X + cos*p.Y, Z: p.Z})
	}
	at, size := r3.Sub(region.Center(), o.Center), region.Size()
	middle := r3.Vec{X: cos*at.X + sin*at.Y, Y: cos*at.Y - sin*at.X, Z: at.Z}
	half := r3.Scale(0.5, r3.Vec{X: math.Abs(cos*size.X) + math.Abs(sin*size.Y), Y: math.Abs(sin*size.X) + math.Abs(cos*size.Y), Z: size.Z})

	var corners []r3.Vec
	m.search(r3.Box{Min: r3.Sub(middle, half), Max: r3.Add(middle, half)}, reach, func(i int32, box r3.Box) float64 {
		if len(m.Cells) > 0 {
			return visit(Piece{Obstacle: Obstacle{Center: place(box.Center()), Size: box.Size(), Yaw: o.Yaw}, Unknown: m.Cells[i].Unknown})
		}
		t := &m.Triangles[i]
		corners = append(corners[:0], place(t[0]), place(t[1]), place(t[2]))
		return visit(Piece{Corners: corners})
	})
}
