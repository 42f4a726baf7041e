package mission

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/usermap"
)

// roomShare, of a cable's length, is the clearance that makes a place good for landing.
const roomShare = 0.14

// instant is where the bodies are at one time on a leg.
type instant struct {
	t       float64
	robots  []r3.Vec
	payload r3.Vec
	carried bool // the payload is off the floor
}

// preview samples a leg that no planner has seen, until the robots are down.
func (f *flight) preview(l leg) []instant {
	const samples = 30
	var instants []instant
	for k, airborne := 0, true; k <= samples && airborne; k++ {
		t := l.duration * float64(k) / samples
		s := l.at(t)
		now := instant{t: t, payload: s.Payload.Position, carried: s.Payload.Position.Z > f.floor[f.team.Size()]}
		if k > 0 && !now.carried && !instants[k-1].carried { // once down, it does not slide along
			now.payload = instants[k-1].payload
		}
		airborne = false
		for i, robot := range s.Robots {
			airborne = airborne || robot.Position.Z >= f.floor[i]
			robot.Position.Z = max(robot.Position.Z, f.floor[i])
			now.robots = append(now.robots, robot.Position)
		}
		instants = append(instants, now)
	}
	return instants
}

// gap is the least clearance at an instant. The floor in a map does not count, since the team stands on it.
func (f *flight) gap(now instant) kind.Gap {
	return f.rig.kind.Clearance(now.robots, now.payload, usermap.OffFloor(f.obstacles, slices.Min(f.floor)))
}

// tightest is the least clearance on a leg.
func (f *flight) tightest(l leg) kind.Gap {
	least := kind.Gap{Distance: math.Inf(1)}
	for _, now := range f.preview(l) {
		if gap := f.gap(now); gap.Distance < least.Distance {
			least = gap
		}
	}
	return least
}

// landingSite is the time on the latest route, nearest to where the team stops, from which there is
// room on the way down. Without one, it is the time with the most room.
func (f *flight) landingSite() float64 {
	if f.route == nil {
		return f.along
	}
	path := f.route.path
	spacing := max(0.1, path.duration/40) // s; bounds the work within a tick
	site, most := f.along, math.Inf(-1)
	for away := 0.0; away <= path.duration+spacing; away += spacing {
		for _, t := range slices.Compact([]float64{min(f.along+away, path.duration), max(f.along-away, 0)}) {
			room := f.tightest(f.rig.descend(hold(f.rig.still(path, t), 0), f.floor, gentle, 0)).Distance
			if room >= roomShare*shortestLink(f.team) {
				return t
			}
			if room > most {
				site, most = t, room
			}
		}
	}
	return site
}
