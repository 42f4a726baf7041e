package rviz

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/usermap"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Maps draws the maps among some obstacles, around the scene's workspace and without their ceilings. Its markers
// stay until the next such drawing. Cubes of one size are one marker, which RViz draws in one batch.
func Maps(frame string, scene *files.Scene, obstacles []problem.Obstacle) *msgs.MarkerArray {
	const margin = 1.0 // m
	p := scene.Problem
	d := NewDrawing(frame, p.Workspace, 0)
	d.markers = []msgs.Marker{{Header: msgs.Header{FrameID: frame}, Action: msgs.MarkerDeleteall}}
	region, headroom := vec.Grow(p.Workspace, r3.Vec{X: margin, Y: margin, Z: margin}), math.Inf(-1)
	for _, robot := range slices.Concat(p.Team.Poses(p.Start), p.Team.Poses(p.Goal)) {
		headroom = max(headroom, robot.Position.Z+kinds.Of(p.Team).Shape(0).Radius)
	}
	for i := range obstacles {
		o, shown := &obstacles[i], region
		switch {
		case o.Shape != problem.Mapped:
			continue
		case p.Team.Planar():
			shown.Min.Z, shown.Max.Z = 0, flatHeight
		case o.Map.Flat:
			shown.Min.Z, shown.Max.Z = p.Workspace.Min.Z, min(p.Workspace.Max.Z, headroom)
		default:
			shown.Max.Z = min(shown.Max.Z, max(usermap.Ceiling(o), headroom))
		}
		d.drawMap(usermap.Excerpt(o, shown), upright(o.Center, o.Yaw))
	}
	return d.Markers()
}

func (d *Drawing) drawMap(m *problem.Map, pose problem.Pose) {
	low, high := Color{R: 0.45, G: 0.47, B: 0.52, A: 1}, Color{R: 0.55, G: 0.75, B: 0.95, A: 1}
	add := func(marker *msgs.Marker, p r3.Vec) {
		share := float32((p.Z - m.Bounds.Min.Z) / (m.Bounds.Size().Z + 1e-9))
		marker.Points = append(marker.Points, msgs.Point(p))
		marker.Colors = append(marker.Colors, Color{R: low.R + share*(high.R-low.R), G: low.G + share*(high.G-low.G), B: low.B + share*(high.B-low.B), A: 1})
	}
	if len(m.Triangles) > 0 {
		marker := d.Layer("map", high).add(msgs.MarkerTriangleList, pose, r3.Vec{X: 1, Y: 1, Z: 1})
		for _, t := range m.Triangles {
			add(marker, t[0])
			add(marker, t[1])
			add(marker, t[2])
		}
	}
	batches := map[int][]problem.Cell{}
	for _, c := range m.Cells {
		key := 2 * int(c.Level)
		if c.Unknown {
			key++
		}
		batches[key] = append(batches[key], c)
	}
	for _, key := range slices.Sorted(maps.Keys(batches)) {
		name, unknown := "map", key%2 == 1
		boxOf := func(c problem.Cell) r3.Box {
			box := m.Box(c)
			if m.Flat {
				box.Min.Z, box.Max.Z = m.Bounds.Min.Z, m.Bounds.Max.Z
			}
			if unknown {
				box.Max.Z = box.Min.Z + floorThickness
			}
			return box
		}
		if unknown {
			name = "unknown space"
		}
		marker := d.Layer(name, high).add(msgs.MarkerCubeList, pose, boxOf(batches[key][0]).Size())
		for _, c := range batches[key] {
			add(marker, boxOf(c).Center())
		}
	}
}
