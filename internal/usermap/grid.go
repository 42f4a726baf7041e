package usermap

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/usermap/format"
	"pcdbcbs/planner/problem"
)

// gridLevel is that of the four squares about the origin into which any grid fits.
const gridLevel = 18

// Grid is a flat map whose first cell has its outer corner at the origin.
type Grid struct {
	Width, Height int
	Resolution    float64
	At            func(x, y int) format.State
}

// FromGrid joins equal cells into the squares of a quadtree. All that lies around the grid is unknown.
func FromGrid(g Grid, options Options) (*Loaded, error) {
	if max(g.Width, g.Height) > 1<<gridLevel {
		return nil, fmt.Errorf("the grid has %d x %d cells, more along a side than the limit of %d", g.Width, g.Height, 1<<gridLevel)
	}
	m := &problem.Map{Resolution: g.Resolution * options.scale(), Flat: true}
	if !(m.Resolution >= 1e-6 && m.Resolution <= 1e3) {
		return nil, fmt.Errorf("expected a resolution from 1e-6 to 1000 m, found %g", m.Resolution)
	}
	m.Bounds.Max = r3.Vec{X: float64(g.Width) * m.Resolution, Y: float64(g.Height) * m.Resolution, Z: options.Height}
	if options.Height > 0 {
		m.Bottom, m.Top = -problem.Endless, options.Height
	}
	q := quadtree{Grid: g, unknownFree: options.UnknownFree}
	q.emit(q.fill(-1<<gridLevel, -1<<gridLevel, gridLevel+1), -1<<gridLevel, -1<<gridLevel, gridLevel+1)
	if m.Cells = q.cells; len(m.Cells) > maxCells {
		return nil, errTooManyCells
	}
	return &Loaded{Obstacle: obstacleOf(m), Bounds: m.Bounds, Counts: []Count{
		{"columns", int64(g.Width)}, {"rows", int64(g.Height)},
		{"occupied cells", q.counts[format.Occupied]}, {"free cells", q.counts[format.Free]}, {"unknown cells", q.counts[format.Unknown]},
	}}, nil
}

type quadtree struct {
	Grid
	unknownFree bool
	cells       []problem.Cell
	counts      [format.Occupied + 1]int64
}

// fill returns the state of a square that has only one. Any other it emits in parts, and returns as free.
func (q *quadtree) fill(x, y int, level uint8) format.State {
	switch size := 1 << level; {
	case x+size <= 0 || y+size <= 0 || x >= q.Width || y >= q.Height:
		return format.Unknown
	case level == 0:
		state := q.At(x, y)
		q.counts[state]++
		return state
	}
	level--
	var parts [4]format.State
	for i := range parts {
		parts[i] = q.fill(x+i&1<<level, y+i>>1<<level, level)
	}
	if parts[0] == parts[1] && parts[1] == parts[2] && parts[2] == parts[3] {
		return parts[0]
	}
	for i, state := range parts {
		q.emit(state, x+i&1<<level, y+i>>1<<level, level)
	}
	return format.Free
}

func (q *quadtree) emit(state format.State, x, y int, level uint8) {
	if unknown := state == format.Unknown; (state == format.Occupied || unknown && !q.unknownFree) && len(q.cells) <= maxCells {
		q.cells = append(q.cells, problem.Cell{X: int32(x), Y: int32(y), Level: level, Unknown: unknown})
	}
}
