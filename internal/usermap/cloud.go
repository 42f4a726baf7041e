package usermap

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/usermap/format"
	"pcdbcbs/planner/problem"
)

// Collector is a [format.Sink] that keeps triangles, and of points only the cells that they lie in.
type Collector struct {
	options   Options
	extent    extent
	triangles []problem.Triangle

	points, dropped, cells int64
	origin                 r3.Vec           // in cells; near the first point, as a survey's may be far from zero
	bricks                 map[brick]uint64 // a bit for each cell
}

// brick is a cube of 4 x 4 x 4 cells: 20 bits each for z, y and x, counted from the lowest that a map can have.
type brick uint64

// byTile keeps in one stretch of memory the cells that are merged together.
func byTile(a, b brick) int {
	const within = (tileCells/4 - 1) * (1<<40 | 1<<20 | 1)
	return cmp.Or(cmp.Compare(a&^within, b&^within), cmp.Compare(a, b))
}

// NewCollector returns an empty one.
func NewCollector(options Options) *Collector {
	options.Resolution = cmp.Or(options.Resolution, DefaultResolution)
	return &Collector{options: options, bricks: map[brick]uint64{}}
}

func (c *Collector) place(p r3.Vec) r3.Vec {
	p = r3.Scale(c.options.scale(), c.options.upright(p))
	c.extent.add(p)
	return p
}

// Triangle implements [format.Sink].
func (c *Collector) Triangle(corners [3]r3.Vec) error {
	for i, p := range corners {
		if !format.Finite(p) {
			return fmt.Errorf("expected finite corners, found (%g, %g, %g) in triangle %d", p.X, p.Y, p.Z, len(c.triangles)+1)
		}
		corners[i] = c.place(p)
	}
	if c.triangles = append(c.triangles, corners); len(c.triangles) > format.MaxTriangles {
		return fmt.Errorf("the mesh has more than the limit of %d triangles", format.MaxTriangles)
	}
	return nil
}

// Point implements [format.Sink]. It drops a point that is not finite, as a depth camera marks the ones that it lacks.
func (c *Collector) Point(p r3.Vec) error {
	if c.points++; !format.Finite(p) {
		c.dropped++
		return nil
	}
	const rounded = 1 << 16 // cells
	p = c.place(p)
	at := r3.Vec{X: math.Floor(p.X / c.options.Resolution), Y: math.Floor(p.Y / c.options.Resolution), Z: math.Floor(p.Z / c.options.Resolution)}
	if c.cells == 0 {
		c.origin = r3.Scale(rounded, r3.Vec{X: math.Round(at.X / rounded), Y: math.Round(at.Y / rounded), Z: math.Round(at.Z / rounded)})
	}
	if at = r3.Sub(at, c.origin); !(max(math.Abs(at.X), math.Abs(at.Y), math.Abs(at.Z)) < problem.CellRange) {
		return fmt.Errorf("the point (%g, %g, %g) lies about %d cells of %g m or more from the first; set scale, or a coarser resolution",
			p.X, p.Y, p.Z, problem.CellRange, c.options.Resolution)
	}
	x, y, z := brick(at.X+problem.CellRange), brick(at.Y+problem.CellRange), brick(at.Z+problem.CellRange)
	key, bit := z>>2<<40|y>>2<<20|x>>2, uint64(1)<<(z&3<<4|y&3<<2|x&3)
	if set := c.bricks[key]; set&bit == 0 {
		if c.bricks[key], c.cells = set|bit, c.cells+1; c.cells > maxCells {
			return errTooManyCells
		}
	}
	return nil
}

// Loaded returns the mesh or the cloud.
func (c *Collector) Loaded() *Loaded {
	if len(c.triangles) > 0 {
		m := &problem.Map{Bounds: c.extent.Box, Triangles: c.triangles}
		return &Loaded{Obstacle: obstacleOf(m), Bounds: m.Bounds, Counts: []Count{{"triangles", int64(len(c.triangles))}}}
	}
	m := &problem.Map{Resolution: c.options.Resolution, Cells: make([]problem.Cell, 0, c.cells)}
	var filled extent
	for _, key := range slices.SortedFunc(maps.Keys(c.bricks), byTile) {
		coordinate := func(axis, bit int) int32 {
			return int32(key>>(20*axis)&(1<<20-1))<<2 + int32(bit>>(2*axis)&3) - problem.CellRange
		}
		for set := c.bricks[key]; set != 0; set &= set - 1 {
			bit := bits.TrailingZeros64(set)
			cell := problem.Cell{X: coordinate(0, bit), Y: coordinate(1, bit), Z: coordinate(2, bit)}
			m.Cells = append(m.Cells, cell)
			filled.addBox(m.Box(cell))
		}
	}
	m.Bounds = filled.Box
	l := &Loaded{Obstacle: obstacleOf(m), Bounds: c.extent.Box, Counts: []Count{
		{"points", c.points}, {"points that are not finite", c.dropped}, {"occupied cells", c.cells},
	}}
	l.Obstacle.Center = r3.Scale(m.Resolution, c.origin)
	return l
}

// sparse reports whether a cloud's cells mostly stand alone, where those of a line would be four to a brick.
func (c *Collector) sparse() bool {
	const few = 100
	return c.cells > few && c.cells < 2*int64(len(c.bricks))
}
