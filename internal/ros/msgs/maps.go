package msgs

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// NewMap converts an obstacle that is a map.
func NewMap(o problem.Obstacle) Map {
	from := o.Map
	m := Map{
		Name: o.Name, Position: Point(o.Center), Yaw: o.Yaw, Min: Point(from.Bounds.Min), Max: Point(from.Bounds.Max),
		Bottom: from.Bottom, Top: from.Top, Resolution: from.Resolution, Flat: from.Flat,
	}
	for _, c := range from.Cells {
		list := &m.Occupied
		if c.Unknown {
			list = &m.Unknown
		}
		*list = append(*list, c.X, c.Y, c.Z, int32(c.Level))
	}
	for _, t := range from.Triangles {
		m.Triangles = append(m.Triangles, t[0].X, t[0].Y, t[0].Z, t[1].X, t[1].Y, t[1].Z, t[2].X, t[2].Y, t[2].Z)
	}
	return m
}

// Obstacle converts to the planner's type.
func (m *Map) Obstacle() (problem.Obstacle, error) {
	if len(m.Occupied)%4 != 0 || len(m.Unknown)%4 != 0 || len(m.Triangles)%9 != 0 {
		return problem.Obstacle{}, fmt.Errorf("the map %q has numbers left over", m.Name)
	}
	to := &problem.Map{Bounds: r3.Box{Min: m.Min.Vec(), Max: m.Max.Vec()}, Bottom: m.Bottom, Top: m.Top, Resolution: m.Resolution, Flat: m.Flat}
	for i, list := range [][]int32{m.Occupied, m.Unknown} {
		for c := range slices.Chunk(list, 4) {
			to.Cells = append(to.Cells, problem.Cell{X: c[0], Y: c[1], Z: c[2], Level: uint8(c[3]), Unknown: i == 1})
		}
	}
	for t := range slices.Chunk(m.Triangles, 9) {
		to.Triangles = append(to.Triangles, problem.Triangle{{X: t[0], Y: t[1], Z: t[2]}, {X: t[3], Y: t[4], Z: t[5]}, {X: t[6], Y: t[7], Z: t[8]}})
	}
	return problem.Obstacle{Name: m.Name, Shape: problem.Mapped, Center: m.Position.Vec(), Yaw: m.Yaw, Map: to}, to.Check()
}
