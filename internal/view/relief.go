package view

import (
	"encoding/binary"
	"encoding/json"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/mark"
	"pcdbcbs/internal/usermap"
	"pcdbcbs/planner/problem"
)

// Relief is what a picture shows of a map. It has far too many faces for marks, so painters
// give it a depth buffer, and lay it beneath all else but the ground.
type Relief struct {
	Origin    mark.Point `json:"origin"`
	Yaw       float64    `json:"yaw"`
	Heights   [2]float64 `json:"heights"`   // in the world, at which the colours begin and end
	Boxes     numbers    `json:"boxes"`     // the lowest corner and the size of each, in the map's frame
	Triangles numbers    `json:"triangles"` // three corners each
}

// numbers are sent as little-endian bytes in base 64.
type numbers []float32

func (n numbers) MarshalJSON() ([]byte, error) {
	data, err := binary.Append([]byte{}, binary.LittleEndian, []float32(n))
	if err != nil {
		return nil, err
	}
	return json.Marshal(data)
}

func (n *numbers) add(points ...r3.Vec) {
	for _, p := range points {
		*n = append(*n, float32(p.X), float32(p.Y), float32(p.Z))
	}
}

func (n numbers) at(i int) r3.Vec {
	return r3.Vec{X: float64(n[i]), Y: float64(n[i+1]), Z: float64(n[i+2])}
}

// Reliefs returns the maps among some obstacles, as far as the stage shows them.
func (d *Document) Reliefs(obstacles []problem.Obstacle) []Relief {
	reliefs := []Relief{}
	for i := range obstacles {
		if o := &obstacles[i]; o.Shape == problem.Mapped {
			region := d.Stage.shown
			if region.Max.Z = min(region.Max.Z, max(usermap.Ceiling(o), d.Stage.headroom)); o.Map.Flat {
				region.Min.Z, region.Max.Z = d.Stage.Floor, min(region.Max.Z, d.Stage.headroom)
			}
			reliefs = append(reliefs, newRelief(o, region))
		}
	}
	return reliefs
}

func newRelief(o *problem.Obstacle, region r3.Box) Relief {
	m := usermap.Excerpt(o, region)
	low, high := m.Bounds.Min.Z, m.Bounds.Max.Z
	r := Relief{Origin: mark.Point(o.Center), Yaw: o.Yaw, Heights: [2]float64{o.Center.Z + low, o.Center.Z + math.Max(high, low+1e-3)}}
	for _, t := range m.Triangles {
		r.Triangles.add(t[:]...)
	}
	if len(m.Cells) == 0 {
		return r
	}
	for _, tile := range usermap.Tiles(m) {
		for _, unknown := range []bool{false, true} {
			for _, box := range usermap.Merge(m, tile, func(c problem.Cell) bool { return c.Unknown == unknown }) {
				if box.Min.Z, box.Max.Z = max(box.Min.Z, low), min(box.Max.Z, high); unknown { // only shades the floor
					box.Max.Z = box.Min.Z
				}
				r.Boxes.add(box.Min, box.Size())
			}
		}
	}
	return r
}
