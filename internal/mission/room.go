package mission

import (
	"math"
	"slices"

	"pcdbcbs/internal/sim"
)

// roomShare, of a cable's length, is the clearance that makes a place good for landing.
const roomShare = 0.14

// drift is how a robot's estimate strays without motion capture, in metres per second squared.
const drift = 0.05

// quickestWayDown descends while it brakes, twice as hard as in a stop. Braking at once could end in
// a narrow place, and going on lets the robots drift. So it tries several moments to brake, to open
// the formation and to descend, and takes those that leave the most room.
func (f *flight) quickestWayDown(floor []float64, p pace) (best leg) {
	if !f.onPath() {
		return f.rig.descend(f.braking(), floor, p, 0)
	}
	ahead, most := f.remainder(), math.Inf(-1)
	for _, wait := range []float64{0, 0.2, 0.4, 0.6, 0.8, 1} { // s
		stopping := ahead.until(wait, f.rig.brake(ahead.after(wait), 2*f.settings.Deceleration))
		for _, way := range []leg{stopping, f.rig.reform(stopping, f.formationOver(stopping.end()), wait)} {
			for _, level := range []float64{0, 0.4, 0.8} { // s
				down := f.rig.descend(way, floor, p, level)
				if room := f.tightest(down, drift).Distance; room > most {
					best, most = down, room
				}
			}
		}
	}
	return best
}

// tightest returns the least clearance on a leg that no planner has seen, less a drift that grows
// with the square of time until the robots are down.
func (f *flight) tightest(l leg, drift float64) sim.Gap {
	const samples = 30
	least := sim.Gap{Distance: math.Inf(1)}
	shapes := sim.World{Team: f.rig.Multirotors, Robots: make([]sim.Robot, f.team.Size())}
	for k := range samples + 1 {
		t := l.duration * float64(k) / samples
		s, airborne := l.at(t), false
		if k == 0 || shapes.Payload.Position.Z > f.floor[f.team.Size()] { // once down, it does not slide along
			shapes.Payload.Position = s.Payload.Position
		}
		for i, robot := range s.Robots {
			airborne = airborne || robot.Position.Z >= f.floor[i]
			robot.Position.Z = max(robot.Position.Z, f.floor[i])
			shapes.Robots[i].Position = robot.Position
		}
		gap := shapes.Clearance(f.obstacles)
		if gap.Distance -= drift * t * t; gap.Distance < least.Distance {
			least = gap
		}
		if !airborne {
			break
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
			room := f.tightest(f.rig.descend(hold(f.rig.still(path, t), 0), f.floor, gentle, 0), 0).Distance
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
