package mission

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// drift is how far an unlucky robot's estimate strays without motion capture, in metres per second squared.
const drift = 0.1

// nobody is the index of no robot.
const nobody = -1

// wayDown is a landing, with the room that it leaves to robots that drift.
type wayDown struct {
	leg
	instants []instant
	room     float64
	tight    int // the instant with the least room
}

func roomier(a, b wayDown) int { return cmp.Compare(b.room, a.room) }

// quickestWayDown fans out the most promising descents, and takes the one with the most room.
func (f *flight) quickestWayDown(floor []float64, p pace) leg {
	const finalists = 3 // bounds the work within a tick
	var ways []wayDown
	for _, l := range f.descents(floor, p) {
		ways = append(ways, f.judge(l, f.preview(l)))
	}
	slices.SortStableFunc(ways, roomier)
	ways = ways[:min(len(ways), finalists)]
	for i := range ways {
		ways[i] = f.fanOut(ways[i])
	}
	return slices.MinFunc(ways, roomier).leg
}

// descents go down while they brake, three times as hard as in a stop. Braking at once could end in a
// narrow place, and going on lets the robots drift. So they differ in when they brake, whether they
// back away, whether they open the formation, and when they leave their height.
func (f *flight) descents(floor []float64, p pace) (legs []leg) {
	if !f.onPath() {
		return []leg{f.rig.descend(f.braking(), floor, p, 0)}
	}
	add := func(stop leg, braking float64) {
		for _, way := range []leg{stop, f.rig.reform(stop, f.formationOver(stop.end()), braking)} {
			for _, level := range []float64{0, 0.4, 0.8} { // s
				legs = append(legs, f.rig.descend(way, floor, p, level))
			}
		}
	}
	ahead := f.remainder()
	for _, wait := range []float64{0, 0.2, 0.4, 0.6, 0.8, 1} { // s
		stop := ahead.until(wait, f.rig.brake(ahead.after(wait), 3*f.settings.Deceleration))
		add(stop, wait)
		if wait == 0 {
			add(f.rig.retreat(stop, 1), 0)
			add(f.rig.retreat(stop, 2), 0)
		}
	}
	return legs
}

// judge finds a landing's room: the least of its clearances less the drift so far.
func (f *flight) judge(l leg, instants []instant) wayDown {
	way := wayDown{leg: l, instants: instants, room: math.Inf(1)}
	for k, now := range instants {
		if room := f.gap(now).Distance - drift*now.t*now.t; room < way.room {
			way.room, way.tight = room, k
		}
	}
	return way
}

// fanOut uses the slack that the cables get as the payload touches down: each robot moves sideways,
// away from obstacles, teammates and their cables. Each round adds the stride that does the most for
// the tightest instant.
func (f *flight) fanOut(way wayDown) wayDown {
	const (
		rounds = 16
		lead   = 1.0 // s before the payload touches down
	)
	touchDown := slices.IndexFunc(way.instants, func(now instant) bool { return !now.carried })
	if touchDown < 0 {
		return way
	}
	begin, last := max(way.instants[touchDown].t-lead, 0), way.instants[len(way.instants)-1]
	fan := shift{begin, max(last.t-begin, lead), make([]r3.Vec, f.team.Size())}
	best, latest := way, way
	for range rounds {
		var gained bool
		if fan, gained = f.stride(fan, nobody, last, way.instants[latest.tight]); !gained {
			break
		}
		moved := make([]instant, len(way.instants))
		for k, now := range way.instants {
			moved[k] = now.moved(fan)
		}
		if latest = f.judge(f.rig.shifted(way.leg, fan), moved); latest.room > best.room {
			best = latest
		}
	}
	return best
}

// stride moves one robot, other than the fixed one, a step farther, if that gives more clearance at the
// tight instants and leaves its cable slack at the last.
func (f *flight) stride(fan shift, fixed int, last instant, tight ...instant) (best shift, gained bool) {
	step, farthest := 0.12*shortestLink(f.team), 0.6*shortestLink(f.team)
	best, most := fan, f.leastGap(fan, tight...)
	for i, robot := range f.rig.Robots {
		if i == fixed {
			continue
		}
		for _, stride := range []r3.Vec{{X: step}, {X: -step}, {Y: step}, {Y: -step}} {
			wider := shift{fan.begin, fan.duration, slices.Clone(fan.ways)}
			wider.ways[i] = r3.Add(wider.ways[i], stride)
			if r3.Norm(wider.ways[i]) > farthest || r3.Norm(r3.Sub(last.moved(wider).robots[i], last.payload)) > robot.CableLength {
				continue
			}
			if gap := f.leastGap(wider, tight...); gap > most {
				best, most, gained = wider, gap, true
			}
		}
	}
	return best, gained
}

func (f *flight) leastGap(fan shift, instants ...instant) float64 {
	least := math.Inf(1)
	for _, now := range instants {
		least = min(least, f.gap(now.moved(fan)).Distance)
	}
	return least
}

// moved is the instant with a shift of its robots.
func (now instant) moved(by shift) instant {
	s, _, _ := ease(now.t-by.begin, by.duration)
	now.robots = slices.Clone(now.robots)
	for i, way := range by.ways {
		now.robots[i] = r3.Add(now.robots[i], r3.Scale(s, way))
	}
	return now
}
