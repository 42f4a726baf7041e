package unicycle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/route"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/tune"
	"pcdbcbs/planner/problem"
)

var (
	tSweeps  = tune.F("USWEEPS", 20)
	tComfort = tune.F("UCOMFORT", 0.6)
	tLeader  = tune.F("LEADER", -1)
	tPace    = tune.F("UPACE", 0.9)
)

// Sketch implements [team.Team]. In open space the chain glides from one shape to the other.
// Otherwise one end leads along a route and the rest follow in its tracks, so that the whole chain
// passes each obstacle on the same side.
func (t *Team) Sketch(r team.SketchRequest) (team.Motion, bool) {
	q := t.routeQuery(r)
	var joints [][]geom.Vec
	if r.Attempt == 0 || r.Rand.IntN(3) == 0 {
		joints = t.glide(r, q)
	}
	if joints == nil {
		joints = t.snake(r, q)
	}
	if joints == nil {
		return team.Motion{}, false
	}
	m := team.Motion{Joints: joints, Attitudes: team.Grid[geom.Quat](len(joints), t.size())}
	band := team.Band{World: r.World, Links: t.links, Radius: 1.5 * t.bodyRadius(), Pinned: r.Via}
	band.Relax(r.Context, m, int(tSweeps))
	t.steer(&m, r)
	return m, true
}

// bodyRadius returns the radius of the circle around a robot.
func (t *Team) bodyRadius() float64 { return math.Hypot(t.model.Length, t.model.Width) / 2 }

// spacing returns how far a robot moves between two samples of a sketch.
func (t *Team) spacing() float64 { return t.layout.Stage * t.topSpeed() }

func (t *Team) routeQuery(r team.SketchRequest) route.Query {
	rod := floats.Min(t.model.RodLengths)
	q := route.Query{World: r.World, Region: r.World.Workspace, Radius: t.bodyRadius(), Comfort: t.bodyRadius() + tComfort*rod}
	if r.Attempt > 1 {
		from, to := team.Joints(t, r.Start), team.Joints(t, r.Goal)
		q.Detours = route.NewDetours(r.Rand, 2*r.Rand.Float64(), from[0].Distance(to[0])/2+rod)
		q.Comfort = t.bodyRadius() + 1.5*rod*r.Rand.Float64()
	}
	return q
}

// findRoute asks for less and less room until there is a route.
func (t *Team) findRoute(r team.SketchRequest, q route.Query) route.Path {
	for _, radius := range [...]float64{t.bodyRadius(), min(t.model.Length, t.model.Width) / 2} {
		q.Radius, q.Cell = radius, radius
		if path := r.Router.Through(r.Context, q, r.Via); path != nil {
			return path
		}
	}
	return nil
}

// glide carries the chain's anchor along a route while its rods turn evenly. It returns nil if the
// chain would hit an obstacle or leave the workspace by far.
func (t *Team) glide(r team.SketchRequest, q route.Query) [][]geom.Vec {
	goal := make([]float64, len(r.Goal))
	t.arrive(goal, r.Start, r.Goal)
	q.From, q.To = geom.Vec(t.model.Anchor(r.Start)), geom.Vec(t.model.Anchor(goal))
	path := append(append(route.Path{q.From}, r.Via...), q.To)
	if r.Attempt > 0 {
		q.Comfort += floats.Sum(t.model.RodLengths) / 2
		if path = t.findRoute(r, q); path == nil {
			return nil
		}
	}
	length, swing := path.Length(), 0.0
	for rod, link := range t.links {
		swing += link.Length * math.Abs(goal[t.rodAt(rod)]-r.Start[t.rodAt(rod)]) / 2
	}
	samples := max(8, int((length+swing)/t.spacing()))
	joints, x, hull := make([][]geom.Vec, samples+1), make([]float64, len(goal)), geom.Hull{}
	for k := range joints {
		f := float64(k) / float64(samples)
		floats.AddScaled(floats.ScaleTo(x, 1-f, r.Start), f, goal)
		anchor, _ := path.Locate(f * length)
		joints[k] = team.Joints(t, t.model.Place(x, r3.Vec(anchor), 0))
		for i := range t.links {
			hull.Points = append(hull.Points[:0], joints[k][i], joints[k][i+1], joints[max(k-1, 0)][i], joints[max(k-1, 0)][i+1])
			if r.World.Nearest(&hull, 0).Distance < 0 {
				return nil
			}
		}
	}
	return joints
}

// snake lets one end of the chain lead: along a route to where the other end will be, and then
// along the chain's final shape. At first it takes the end with the shorter way.
func (t *Team) snake(r team.SketchRequest, q route.Query) [][]geom.Vec {
	from, to := team.Joints(t, r.Start), team.Joints(t, r.Goal)
	q.Fences = fences(r.World, from, to)
	tracks := [2]route.Path{t.track(r, q, from, to)}
	slices.Reverse(from)
	slices.Reverse(to)
	tracks[1] = t.track(r, q, from, to)

	leader := r.Attempt % 2 // 0 is the last robot
	if effort(tracks[1]) < effort(tracks[0]) {
		leader = 1 - leader
	}
	if tLeader >= 0 {
		leader = int(tLeader)
	}
	if tracks[leader] == nil {
		leader = 1 - leader
	}
	if tracks[leader] == nil {
		return nil
	}
	rods := slices.Clone(t.model.RodLengths)
	if leader == 1 {
		slices.Reverse(rods)
	}
	joints := follow(tracks[leader], rods, t.spacing())
	for _, chain := range joints {
		if leader == 1 {
			slices.Reverse(chain)
		}
	}
	return joints
}

func effort(track route.Path) float64 {
	if track == nil {
		return math.Inf(1)
	}
	return track.Length()
}

// track returns the line that the chain slides along when its last joint leads, or nil.
func (t *Team) track(r team.SketchRequest, q route.Query, from, to []geom.Vec) route.Path {
	q.From, q.To = from[len(from)-1], to[0]
	path := t.findRoute(r, q)
	if path == nil {
		return nil
	}
	return slices.Concat(from, path[1:len(path)-1], to)
}

// fences returns the rods of some chains as obstacles, which keeps a track from crossing itself.
func fences(world *geom.World, chains ...[]geom.Vec) *geom.World {
	var rods []problem.Obstacle
	for _, chain := range chains {
		for i := 1; i < len(chain); i++ {
			rod := chain[i].Sub(chain[i-1])
			rods = append(rods, problem.Obstacle{
				Center: r3.Vec(chain[i].Plus(-0.5, rod)), Size: r3.Vec{X: rod.Norm()}, Yaw: rod.Angle(),
			})
		}
	}
	return geom.NewWorld(world.Workspace, rods, true)
}

// follow slides a chain from one end of a track to the other, last joint first.
func follow(track route.Path, rods []float64, spacing float64) [][]geom.Vec {
	n, begin := len(rods)+1, floats.Sum(rods)
	travel := track.Length() - begin
	samples := max(8, int(travel/spacing))
	joints := team.Grid[geom.Vec](samples+1, n)
	for k, chain := range joints {
		at, corner := track.Locate(begin + travel*float64(k)/float64(samples))
		chain[n-1] = at
		for i := n - 2; i >= 0; i-- {
			// Walk back to where the track leaves the circle that the rod can reach.
			for corner > 0 && track[corner].Distance(chain[i+1]) < rods[i] {
				at, corner = track[corner], corner-1
			}
			back, offset := track[corner].Sub(at).Unit(), at.Sub(chain[i+1])
			along := back.Dot(offset)
			at = at.Plus(math.Sqrt(max(0, along*along+rods[i]*rods[i]-offset.Norm2()))-along, back)
			chain[i] = at
		}
	}
	copy(joints[0], track)
	copy(joints[samples], track[len(track)-n:])
	return joints
}
