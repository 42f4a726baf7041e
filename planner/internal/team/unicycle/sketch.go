package unicycle

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/route"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/tune"
)

var (
	tSweeps  = tune.F("USWEEPS", 10)
	tComfort = tune.F("UCOMFORT", 0.6)
	tLeader  = tune.F("LEADER", -1)
	tPace    = tune.F("UPACE", 0.9)
	tCuts    = tune.F("CUTS", 30)
)

// Sketch implements [team.Team]. One end leads along a route and the rest follow in its tracks, so
// that the whole chain passes each obstacle on the same side. Wherever there is room, the chain then
// glides straight from one shape to a later one instead.
func (t *Team) Sketch(r team.SketchRequest) (team.Motion, bool) {
	g := newGlider(t, r)
	var joints [][]geom.Vec
	if (r.Attempt == 0 || r.Rand.IntN(3) == 0) && !t.gripping {
		joints = g.direct()
	}
	if joints == nil {
		if joints = t.snake(r); joints == nil {
			return team.Motion{}, false
		}
		cuts := int(tCuts)
		if r.Attempt > 1 || t.gripping {
			cuts = r.Rand.IntN(2 * cuts)
		}
		joints = g.shorten(joints, cuts)
	}
	m := team.Pace{Speed: t.topSpeed(), Acceleration: math.Inf(1), Step: t.layout.Stage}.Time(joints, t.size())
	band := team.Band{World: r.World, Links: t.links, Radius: 1.5 * t.bodyRadius(), Pinned: r.Via}
	band.Relax(r.Context, m, int(tSweeps))
	t.steer(&m, r)
	return m, true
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
	q := route.Query{World: r.World, Region: r.World.Workspace, Comfort: t.bodyRadius() + tComfort*rod}
	if r.Attempt > 1 {
		q.Detours = route.NewDetours(r.Rand, 2*r.Rand.Float64(), from[0].Distance(to[0])/2+rod)
		q.Comfort = t.bodyRadius() + 1.5*rod*r.Rand.Float64()
	}
	return q
}
