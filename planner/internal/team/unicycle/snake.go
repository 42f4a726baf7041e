package unicycle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/route"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// snakes returns up to two motions, in each of which one end of the chain leads: along a route to
// where the other end will be, and then along the chain's final shape.
func (t *Team) snakes(r team.SketchRequest) (motions [][][]geom.Vec) {
	from, to, rods := team.Joints(t, r.Start), team.Joints(t, r.Goal), slices.Clone(t.model.RodLengths)
	q := t.routeQuery(r, from, to)
	q.Fences = fences(r.World, from, to)
	if track := t.track(r, q, from, to); track != nil {
		motions = append(motions, follow(track, rods, t.spacing()))
	}
	slices.Reverse(from)
	slices.Reverse(to)
	slices.Reverse(rods)
	if track := t.track(r, q, from, to); track != nil {
		joints := follow(track, rods, t.spacing())
		for _, chain := range joints {
			slices.Reverse(chain)
		}
		motions = append(motions, joints)
	}
	return motions
}

// track returns the line that the chain slides along when its last joint leads, or nil. It asks for
// less and less until there is one.
func (t *Team) track(r team.SketchRequest, q route.Query, from, to []geom.Vec) route.Path {
	q.From, q.To = from[len(from)-1], to[0]
	narrow := min(t.model.Length, t.model.Width) / 2
	for try, radius := range [...]float64{t.bodyRadius() + t.clearance, narrow + t.clearance, narrow} {
		if q.Radius, q.Cell = radius, min(radius, t.bodyRadius()); try == 2 {
			q.Fences = nil
		}
		if path := r.Router.Through(r.Context, q, r.Via); path != nil {
			return slices.Concat(from, path[1:len(path)-1], to)
		}
	}
	return nil
}

// fences returns the rods of some chains as obstacles, which keeps a track from crossing itself.
func fences(world *geom.World, chains ...[]geom.Vec) *geom.World {
	var rods []problem.Obstacle
	for _, chain := range chains {
		for i := 1; i < len(chain); i++ {
			rods = append(rods, geom.Fence(chain[i-1], chain[i]))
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
