package usermap

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/usermap/format"
	"pcdbcbs/internal/usermap/zorder"
	"pcdbcbs/planner/problem"
)

// Collector is a [format.Sink] that keeps triangles, and of points only the cells that they lie in.
type Collector struct {
	options   Options
	extent    extent
	triangles []problem.Triangle

	points, dropped int64
	origin          r3.Vec   // in cells; near the first point, as a survey's may be far from zero
	keys            []uint64 // of cells
	tidy            int      // how many of the first are sorted and distinct
}

// NewCollector returns an empty one.
func NewCollector(options Options) *Collector {
	options.Resolution = cmp.Or(options.Resolution, DefaultResolution)
	return &Collector{options: options}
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
	if len(c.keys) == 0 {
		c.origin = r3.Scale(rounded, r3.Vec{X: math.Round(at.X / rounded), Y: math.Round(at.Y / rounded), Z: math.Round(at.Z / rounded)})
	}
	if at = r3.Sub(at, c.origin); !(max(math.Abs(at.X), math.Abs(at.Y), math.Abs(at.Z)) < problem.CellRange) {
		return fmt.Errorf("the point (%g, %g, %g) lies about %d cells of %g m or more from the first; set scale, or a coarser resolution",
			p.X, p.Y, p.Z, problem.CellRange, c.options.Resolution)
	}
	const batch = 1 << 20
	if c.keys = append(c.keys, zorder.Key(int32(at.X), int32(at.Y), int32(at.Z))); len(c.keys) > 3*c.tidy+batch {
		c.dropRepeats()
	}
	if c.tidy > maxCells {
		return errTooManyCells
	}
	return nil
}

func (c *Collector) dropRepeats() {
	zorder.Sort(c.keys)
	c.keys = slices.Compact(c.keys)
	c.tidy = len(c.keys)
}

// Loaded returns the mesh or the cloud.
func (c *Collector) Loaded() *Loaded {
	if len(c.triangles) > 0 {
		m := &problem.Map{Bounds: c.extent.Box, Triangles: c.triangles}
		return &Loaded{Obstacle: obstacleOf(m), Bounds: m.Bounds, Counts: []Count{{"triangles", int64(len(c.triangles))}}}
	}
	c.dropRepeats()
	m := &problem.Map{Resolution: c.options.Resolution, Cells: make([]problem.Cell, len(c.keys))}
	var filled extent
	for i, key := range c.keys {
		cell := &m.Cells[i]
		cell.X, cell.Y, cell.Z = zorder.Split(key)
		filled.addBox(m.Box(*cell))
	}
	m.Bounds = filled.Box
	l := &Loaded{Obstacle: obstacleOf(m), Bounds: c.extent.Box, Counts: []Count{
		{"points", c.points}, {"points that are not finite", c.dropped}, {"occupied cells", int64(len(m.Cells))},
	}}
	l.Obstacle.Center = r3.Scale(m.Resolution, c.origin)
	return l
}

// sparse reports whether a loaded cloud's cells mostly stand alone in their cube of 4 x 4 x 4, where a line has four.
func (c *Collector) sparse() bool {
	const few, inCube = 100, 64
	cubes := 1
	for i := 1; i < len(c.keys); i++ {
		if c.keys[i]/inCube != c.keys[i-1]/inCube {
			cubes++
		}
	}
	return len(c.keys) > few && len(c.keys) < 2*cubes
}
