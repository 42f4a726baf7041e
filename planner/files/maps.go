package files

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/internal/usermap"
	"pcdbcbs/planner/problem"
)

// flatRoomHeight is that of the workspace which a flat map without a height gives to multirotors, m.
const flatRoomHeight = 3

// readMap loads the map that an entry of either layout names.
func readMap(root, v yamldoc.Value, scene *Scene) problem.Obstacle {
	v.Only("type", "file", "name", "position", "yaw", "scale", "up", "resolution", "height", "unknown", "band")
	var options usermap.Options
	var position r3.Vec
	var yaw, floor float64
	var band usermap.Band
	yamldoc.Optional(&options.Scale, v.Get("scale"), yamldoc.Value.Positive)
	yamldoc.Optional(&options.Resolution, v.Get("resolution"), yamldoc.Value.Positive)
	yamldoc.Optional(&options.Height, v.Get("height"), yamldoc.Value.Positive)
	yamldoc.Optional(&options.Up, v.Get("up"), func(v yamldoc.Value) string { return v.OneOf(usermap.Axes()...) })
	yamldoc.Optional(&options.UnknownFree, v.Get("unknown"), func(v yamldoc.Value) bool { return v.OneOf("occupied", "free") == "free" })
	yamldoc.Optional(&position, v.Get("position"), func(v yamldoc.Value) r3.Vec { return yamldoc.Point(v, 2) })
	yamldoc.Optional(&yaw, v.Get("yaw"), yamldoc.Value.Angle)
	yamldoc.Optional(&floor, root.Get("floor"), yamldoc.Value.Number)
	yamldoc.Optional(&band, v.Get("band"), readBand)
	path := usermap.Beside(scene.Files[0], v.Get("file").Text())
	if len(scene.Files) > maxMapFiles {
		v.Failf("the maps have more than the limit of %d files", maxMapFiles)
	}
	if v.Err() != nil {
		return problem.Obstacle{}
	}
	loaded, err := usermap.Load(path, options)
	if err != nil {
		v.Get("file").Failf("%w", err)
		return problem.Obstacle{}
	}
	loaded.Obstacle = usermap.Move(loaded.Obstacle, position, yaw)
	if scene.Problem.Team.Planar() {
		loaded.Slice(floor, band)
	}
	yamldoc.Optional(&loaded.Obstacle.Name, v.Get("name"), yamldoc.Value.Text)
	scene.Warnings, scene.Files = append(scene.Warnings, loaded.Warnings...), append(scene.Files, loaded.Files...)
	return loaded.Obstacle
}

func readBand(v yamldoc.Value) usermap.Band {
	heights := v.Numbers(2)
	if v.RefuseDecimalCommas(); heights[0] >= heights[1] {
		v.Expected("two heights above the floor, the lower first")
	}
	return usermap.Band{Low: heights[0], High: heights[1]}
}

// readWorkspace reads the corners min and max with point. If neither is given, the bounds of the maps serve.
func readWorkspace(root, v yamldoc.Value, p *problem.Problem, point func(yamldoc.Value, int) r3.Vec) {
	axes := axesOf(p.Team)
	bounds, mapped := usermap.Bounds(p.Obstacles)
	if !mapped || v.Get("min").Given() || v.Get("max").Given() {
		p.Workspace = r3.Box{Min: point(v.Get("min"), axes), Max: point(v.Get("max"), axes)}
		requireVolume(v, p.Workspace, axes)
		return
	}
	endless := true
	for _, o := range p.Obstacles {
		endless = endless && (o.Map == nil || o.Map.Flat && o.Map.Bottom == o.Map.Top)
	}
	if endless {
		yamldoc.Optional(&bounds.Min.Z, root.Get("floor"), yamldoc.Value.Number)
		bounds.Max.Z = bounds.Min.Z + flatRoomHeight
	}
	if size := bounds.Size(); min(size.X, size.Y) <= 0 || axes == 3 && size.Z <= 0 {
		v.Failf("expected min and max, as the map's bounds enclose no space")
	}
	p.Workspace = bounds
}
