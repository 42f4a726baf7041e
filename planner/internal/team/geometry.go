package team

import (
	"math/rand/v2"

	"pcdbcbs/planner/internal/geom"
)

// Geometry is a team as a planner sees it that knows of positions only.
type Geometry interface {
	// Reshape moves the joints at random, by up to about a link's length, and keeps the links' lengths.
	// Every formation nearby can come of it, but the ones that get through narrow places are likelier.
	Reshape(rng *rand.Rand, joints []geom.Vec)
	// Perform gives a pace and attitudes to two or more evenly spaced placements of the joints.
	Perform(path [][]geom.Vec, request SketchRequest) Motion
	// Orient gives attitudes to a motion with level robots, and keeps its times.
	Orient(m Motion, request SketchRequest)
	// Pace is that of a guess, which leaves a reserve.
	Pace() Pace
}
