package schedule

import (
	"math"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// place counts strides: along the track, which goes straight on beyond both of its ends, to the left of it, and up.
type place struct{ along, left, up int }

// track is a motion as stations that are a stride apart.
type track struct {
	Request
	stations []station
	links    []problem.Link
	robots   int
	radius   float64 // of a robot
	stride   float64 // m
	sidestep float64 // how long a stride off the motion takes, s

	scratch []geom.Vec
	balls   []ball
	startAt []float64 // the team's gap to each mover at first
}

type station struct {
	joints []geom.Vec
	time   float64
	ahead  geom.Vec // level
}

// ball covers a part of the team.
type ball struct {
	center geom.Vec
	radius float64
}

func newTrack(t team.Team, r Request) *track {
	const lookAround = 4 // stations
	m, pace := r.Motion, t.Pace()
	k := &track{Request: r, links: t.Links(), robots: t.Layout().Robots, stride: t.Links()[0].Length / 5}
	k.radius = max(t.Robots()[0].Traits().Radius, 0.6*k.stride)
	k.sidestep = k.stride / min(0.5*pace.Speed, math.Sqrt(2*k.stride*pace.Acceleration))

	// Samples are divided where they lie further apart than a stride.
	k.stations = []station{{joints: m.Joints[0]}}
	for i, joints := range m.Joints[1:] {
		parts := math.Ceil(3*team.Stride(m.Joints[i], joints)/k.stride + 1e-9)
		for part := 1.0; part <= parts; part++ {
			between := make([]geom.Vec, len(joints))
			for j := range joints {
				between[j] = m.Joints[i][j].Lerp(joints[j], part/parts)
			}
			if i == len(m.Joints)-2 && part == parts || team.Stride(k.stations[len(k.stations)-1].joints, between) > 0.8*k.stride {
				k.stations = append(k.stations, station{joints: between, time: (float64(i) + part/parts) * m.Step})
			}
		}
	}
	ahead := geom.Heading(2 * math.Pi * r.Rand.Float64())
	for i := range k.stations {
		var way geom.Vec
		for j, from := range k.stations[max(i-lookAround, 0)].joints {
			way = way.Add(k.stations[min(i+lookAround, len(k.stations)-1)].joints[j].Sub(from).Flat())
		}
		if way.Norm() > k.stride {
			ahead = way.Unit()
		}
		k.stations[i].ahead = ahead
	}
	k.cover(place{})
	for i := range r.World.Movers {
		k.startAt = append(k.startAt, k.gap(&r.World.Movers[i], 0))
	}
	return k
}

// nearest returns the station of a place, and by how many strides the place lies beyond it.
func (k *track) nearest(p place) (*station, int) {
	i := min(max(p.along, 0), len(k.stations)-1)
	return &k.stations[i], p.along - i
}

func (k *track) shift(p place) geom.Vec {
	s, beyond := k.nearest(p)
	return geom.Vec{X: float64(beyond), Y: float64(p.left), Z: float64(p.up)}.Turn(s.ahead).Scale(k.stride)
}

// joints appends the team's at a place.
func (k *track) joints(to []geom.Vec, p place) []geom.Vec {
	s, _ := k.nearest(p)
	shift := k.shift(p)
	for _, joint := range s.joints {
		to = append(to, joint.Add(shift))
	}
	return to
}

// moves calls visit with each neighbour of a place, and the time that it takes to get there.
func (k *track) moves(from place, aside bool, visit func(to place, duration float64)) {
	const backwards = 1.5 // times as slow
	steps := []place{{}, {left: 1}, {left: -1}, {up: 1}, {up: -1}}
	switch {
	case !aside:
		steps = steps[:1]
	case k.World.Planar:
		steps = steps[:3]
	}
	here, _ := k.nearest(from)
	for _, step := range steps {
		for along := -1; along <= 1; along++ {
			to := place{from.along + along, from.left + step.left, from.up + step.up}
			there, beyond := k.nearest(to)
			shifted := k.shift(to).Distance(k.shift(from)) / k.stride
			if to == from || beyond != 0 && !aside || shifted > 2 { // as on the outside of a bend
				continue
			}
			visit(to, max(there.time-here.time, backwards*(here.time-there.time), shifted*k.sidestep))
		}
	}
}

func (k *track) timeLeft(p place) float64 {
	s, _ := k.nearest(p)
	return max(k.Motion.Duration()-s.time, k.shift(p).Norm()/k.stride*k.sidestep)
}

// cover sets the balls to the team's at a place.
func (k *track) cover(p place) {
	k.scratch, k.balls = k.joints(k.scratch[:0], p), k.balls[:0]
	for i, joint := range k.scratch {
		if k.balls = append(k.balls, ball{joint, k.radius}); i >= k.robots {
			k.balls[i].radius = k.stride / 2
		}
	}
	for _, link := range k.links {
		for along := 1.5 * k.stride; along < link.Length-k.stride; along += 1.5 * k.stride {
			k.balls = append(k.balls, ball{k.scratch[link.From].Lerp(k.scratch[link.To], along/link.Length), k.stride / 2})
		}
	}
}

// fits reports whether the balls keep to the workspace, and clear what stands still.
func (k *track) fits() bool {
	for i, b := range k.balls {
		if room := 0.7*b.radius + k.Clearance/2; i < len(k.scratch) && !k.World.Workspace.Contains(b.center) || k.World.Clearance(b.center, room) < room {
			return false
		}
	}
	return true
}

// gap is that of the balls to a mover at a time.
func (k *track) gap(m *geom.Mover, time float64) float64 {
	solid, least := m.Standing(time), math.Inf(1)
	for _, b := range k.balls {
		least = min(least, solid.Distance(b.center)-b.radius)
	}
	return least
}
