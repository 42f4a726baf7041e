// Package usermap makes obstacles of the maps that users have, whether from files or from messages.
package usermap

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// DefaultResolution is the edge of a cloud's cells, in metres.
const DefaultResolution = 0.05

// maxCells bounds the solid cells of a map, of whatever size.
const maxCells = 30_000_000

var errTooManyCells = fmt.Errorf("the map has more than the limit of %d cells; use a coarser resolution", maxCells)

// Options say what a map's format leaves open. The zero value holds the defaults.
type Options struct {
	Scale       float64 // metres for each of the map's units
	Up          string  // the map's axis that points up; one of Axes
	Resolution  float64 // of a cloud
	Height      float64 // of a flat map's walls
	UnknownFree bool
}

// Axes lists what may point up.
func Axes() []string { return []string{"z", "y", "x", "-z", "-y", "-x"} }

// upright turns the axis Up onto z, the shortest way.
func (o *Options) upright(p r3.Vec) r3.Vec {
	switch o.Up {
	case "y":
		return r3.Vec{X: p.X, Y: -p.Z, Z: p.Y}
	case "-y":
		return r3.Vec{X: p.X, Y: p.Z, Z: -p.Y}
	case "x":
		return r3.Vec{X: -p.Z, Y: p.Y, Z: p.X}
	case "-x":
		return r3.Vec{X: p.Z, Y: p.Y, Z: -p.X}
	case "-z":
		return r3.Vec{X: p.X, Y: -p.Y, Z: -p.Z}
	}
	return p
}

func (o *Options) scale() float64 { return cmp.Or(o.Scale, 1) }

// Loaded is a map, and what a user may want to know of it.
type Loaded struct {
	Obstacle problem.Obstacle
	Format   string
	Bounds   r3.Box // in metres with z up; of a cloud's points, not its cells
	Counts   []Count
	Warnings []string
	Files    []string // that it was read from
}

// Count is how many of something a map has.
type Count struct {
	Name   string
	Number int64
}

func obstacleOf(m *problem.Map) problem.Obstacle {
	return problem.Obstacle{Shape: problem.Mapped, Map: m}
}

// Move returns an obstacle after a turn about the vertical through the origin, and then a shift.
func Move(o problem.Obstacle, shift r3.Vec, yaw float64) problem.Obstacle {
	o.Center, o.Yaw = r3.Add(shift, turn(o.Center, yaw)), o.Yaw+yaw
	return o
}

// Place takes a point from a map's frame to the world's.
func Place(o *problem.Obstacle, p r3.Vec) r3.Vec { return r3.Add(o.Center, turn(p, o.Yaw)) }

func turn(p r3.Vec, yaw float64) r3.Vec {
	if yaw == 0 {
		return p
	}
	return r3.Rotate(p, yaw, r3.Vec{Z: 1})
}

// Around returns the box in the world that holds a box in a map's frame.
func Around(o *problem.Obstacle, local r3.Box) r3.Box {
	var around extent
	for _, corner := range local.Vertices() {
		around.add(Place(o, corner))
	}
	return around.Box
}

// Within returns the box in a map's frame that holds a box in the world.
func Within(o *problem.Obstacle, world r3.Box) r3.Box {
	return Around(&problem.Obstacle{Center: turn(r3.Scale(-1, o.Center), -o.Yaw), Yaw: -o.Yaw}, world)
}

// Bounds returns the box around all that the maps among some obstacles have mapped, if there are any.
func Bounds(obstacles []problem.Obstacle) (r3.Box, bool) {
	var all extent
	for i := range obstacles {
		if o := &obstacles[i]; o.Shape == problem.Mapped && o.Map.Bounds != (r3.Box{}) {
			all.addBox(Around(o, o.Map.Bounds))
		}
	}
	return all.Box, all.begun
}

// extent is the box around the points that it has been given. Unlike [r3.Box.Union], it keeps flat ones.
type extent struct {
	r3.Box
	begun bool
}

func (e *extent) add(p r3.Vec) {
	if !e.begun {
		*e = extent{r3.Box{Min: p, Max: p}, true}
	}
	e.Min.X, e.Min.Y, e.Min.Z = min(e.Min.X, p.X), min(e.Min.Y, p.Y), min(e.Min.Z, p.Z)
	e.Max.X, e.Max.Y, e.Max.Z = max(e.Max.X, p.X), max(e.Max.Y, p.Y), max(e.Max.Z, p.Z)
}

func (e *extent) addBox(b r3.Box) {
	e.add(b.Min)
	e.add(b.Max)
}
