package usermap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Band is a range of heights above the floor.
type Band struct{ Low, High float64 }

const (
	floorRoughness = 0.03 // how far above a floor a scan may put it, m
	bandTop        = 0.3  // m
)

// floorTop returns the height in a map's frame up to which it may hold nothing but the floor.
func floorTop(o *problem.Obstacle, floor float64) float64 {
	top := floor + floorRoughness - o.Center.Z
	if cell := o.Map.Resolution; cell > 0 {
		return cell * math.Ceil(top/cell-1e-9)
	}
	return top
}

// OffFloor returns the obstacles without the floor in their maps, for robots that stand on it or land there.
func OffFloor(obstacles []problem.Obstacle, floor float64) []problem.Obstacle {
	if _, mapped := Bounds(obstacles); !mapped {
		return obstacles
	}
	obstacles = slices.Clone(obstacles)
	for i := range obstacles {
		if o := &obstacles[i]; o.Shape == problem.Mapped && !o.Map.Flat {
			o.Map = o.Map.Above(floorTop(o, floor))
		}
	}
	return obstacles
}

// Slice leaves of a map what wheeled robots meet: that which lies in a band of heights. The zero band
// begins just above the floor's own cells, and holds at least one layer.
func (l *Loaded) Slice(floor float64, band Band) {
	o := &l.Obstacle
	whole := o.Map
	if whole.Flat {
		return
	}
	sliced := &problem.Map{Bounds: whole.Bounds, Resolution: whole.Resolution, Flat: len(whole.Triangles) == 0}
	within := problem.Map{Bottom: floor + band.Low - o.Center.Z, Top: floor + band.High - o.Center.Z}
	if band == (Band{}) {
		within.Bottom = floorTop(o, floor)
		within.Top = max(floor+bandTop-o.Center.Z, within.Bottom+whole.Resolution)
	}
	for _, c := range whole.Cells {
		_, counts := within.Clip(whole.Box(c))
		if c.Z = 0; counts {
			sliced.Cells = append(sliced.Cells, c)
		}
	}
	sliced.Cells = distinct(sliced.Cells)
	for _, t := range whole.Triangles {
		corners := cut(cut(t[:], r3.Vec{Z: 1}, within.Bottom), r3.Vec{Z: -1}, -within.Top)
		for i := range corners { // down to z = 0, where pictures have the robots
			corners[i].Z -= within.Bottom + o.Center.Z
		}
		sliced.Triangles = appendFan(sliced.Triangles, corners)
	}
	o.Map = sliced

	const cellar = 0.5 // m below the floor
	lowest, highest := whole.Bounds.Min.Z+o.Center.Z, whole.Bounds.Max.Z+o.Center.Z
	if _, reached := within.Clip(whole.Bounds); whole.Bounds != (r3.Box{}) && (!reached || band == Band{} && lowest < floor-cellar) {
		l.warnf("%s reaches from z = %.3g to %.3g m, and wheeled robots meet only what lies from %.3g to %.3g m; check floor and position, or set band",
			o.Name, lowest, highest, within.Bottom+o.Center.Z, within.Top+o.Center.Z)
	}
}
