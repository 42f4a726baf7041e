package usermap

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/usermap/format"
	"pcdbcbs/planner/problem"
)

// FromOctree keeps the leaves as they are. All that lies around the tree's known space is unknown too.
func FromOctree(tree format.Octree, options Options) (*Loaded, error) {
	m := &problem.Map{Resolution: tree.Resolution * options.scale()}
	var known extent
	var leaves, cells [format.Occupied + 1]int64
	nodes, err := tree.Leaves(func(leaf format.Leaf) error {
		c := options.uprightCell(leaf)
		leaves[leaf.State]++
		if cells[leaf.State] += 1 << (3 * leaf.Level); !c.Unknown {
			known.addBox(m.Box(c))
		}
		if leaf.State == format.Occupied || c.Unknown && !options.UnknownFree {
			if m.Cells = append(m.Cells, c); len(m.Cells) > maxCells {
				return errTooManyCells
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	m.Bounds = known.Box
	size := r3.Scale(1/m.Resolution, known.Size())
	l := &Loaded{Obstacle: obstacleOf(m), Format: "OctoMap, full", Bounds: m.Bounds, Counts: []Count{
		{"nodes", int64(nodes)}, {"occupied leaves", leaves[format.Occupied]}, {"free leaves", leaves[format.Free]},
		{"occupied cells", cells[format.Occupied]}, {"free cells", cells[format.Free]},
		{"unknown cells", int64(math.Round(size.X)*math.Round(size.Y)*math.Round(size.Z)) - cells[format.Occupied] - cells[format.Free]},
	}}
	if tree.Binary {
		l.Format = "OctoMap, binary"
	}
	return l, nil
}

func (o *Options) uprightCell(leaf format.Leaf) problem.Cell {
	half := float64(int(1)<<leaf.Level) / 2
	middle := o.upright(r3.Vec{X: float64(leaf.X) + half, Y: float64(leaf.Y) + half, Z: float64(leaf.Z) + half})
	return problem.Cell{
		X: int32(middle.X - half), Y: int32(middle.Y - half), Z: int32(middle.Z - half), Level: leaf.Level, Unknown: leaf.State == format.Unknown,
	}
}
