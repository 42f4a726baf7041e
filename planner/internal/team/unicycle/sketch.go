package unicycle

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/route"
	"pcdbcbs/planner/internal/team"
)

// Sketch implements [team.Team]. The chain glides straight to its goal, or folds to keep abreast. Failing
// those, one end leads along a route and the rest follow in its tracks, with glides wherever there is room.
// Each way, the whole chain passes each obstacle on the same side.
func (t *Team) Sketch(r team.SketchRequest) (team.Motion, bool) {
	joints := t.choosePath(r)
	if joints == nil {
		return team.Motion{}, false
	}
	m := t.Pace().Time(joints, t.size())
	band := team.Band{World: r.World, Links: t.links, Radius: 1.5 * t.bodyRadius(), Pinned: r.Via}
	band.Relax(r.Context, m, 10)
	t.steer(&m, r)
	return m, true
}

// choosePath returns the joints' way from start to goal, or nil. The first attempts take the
// quickest that they see; later ones choose at random.
func (t *Team) choosePath(r team.SketchRequest) [][]geom.Vec {
	g, early, cuts := newGlider(t, r), r.Attempt < 2, 30
	if !t.gripping && (r.Attempt == 0 || r.Rand.IntN(3) == 0) {
		if joints := g.direct(); joints != nil {
			return joints
		}
	}
	if len(r.Via) == 0 && (early && !t.gripping || !early && r.Rand.IntN(3) == 0) {
		if joints := g.fold(); joints != nil {
			return joints
		}
	}
	snakes := t.snakes(r)
	if len(snakes) == 0 {
		return nil
	}
	if !early || t.gripping {
		cuts = r.Rand.IntN(2 * cuts)
	}
	if !early {
		return g.shorten(snakes[r.Rand.IntN(len(snakes))], cuts)
	}
	for i := range snakes {
		snakes[i] = g.shorten(snakes[i], cuts)
	}
	slices.SortFunc(snakes, func(a, b [][]geom.Vec) int { return cmp.Compare(travel(a), travel(b)) })
	if runnerUp := snakes[len(snakes)-1]; r.Attempt == 1 && travel(runnerUp) < 1.1*travel(snakes[0]) {
		return runnerUp
	}
	return snakes[0]
}

// bodyRadius returns the radius of the circle around a robot.
func (t *Team) bodyRadius() float64 { return math.Hypot(t.model.Length, t.model.Width) / 2 }

// spacing returns how far a robot moves between two samples of a sketch.
func (t *Team) spacing() float64 { return t.layout.Stage * t.topSpeed() }

// travel returns the sum of the strides in a motion.
func travel(joints [][]geom.Vec) (sum float64) {
	for k := 1; k < len(joints); k++ {
		sum += team.Stride(joints[k-1], joints[k])
	}
	return sum
}

func (t *Team) routeQuery(r team.SketchRequest, from, to []geom.Vec) route.Query {
	rod := floats.Min(t.model.RodLengths)
	q := route.Query{World: r.World, Region: r.World.Workspace, Comfort: t.bodyRadius() + 0.6*rod}
	if r.Attempt > 1 {
		q.Detours = route.NewDetours(r.Rand, 2*r.Rand.Float64(), from[0].Distance(to[0])/2+rod)
		q.Comfort = t.bodyRadius() + 1.5*rod*r.Rand.Float64()
	}
	return q
}
