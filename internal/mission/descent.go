package mission

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
)

// unloadingShare, of a cable's length, is the descent over which cables lose their load, centred on the touch-down.
const unloadingShare = 0.08

// shift moves bodies by their ways, on top of a leg. They are in the order of motion capture.
type shift struct {
	begin, duration float64
	ways            []r3.Vec
}

// shifted adds a shift to a leg.
func (r rig) shifted(l leg, by shift) leg {
	return leg{max(by.begin+by.duration, l.duration), func(t float64) driver.Setpoint {
		s, ds, dds := ease(t-by.begin, by.duration)
		now := l.at(t)
		planned, bodies := now.Payload.Acceleration, motions(&now)
		for i, way := range by.ways {
			body := bodies[i]
			body.Position, body.Velocity = r3.Add(body.Position, r3.Scale(s, way)), r3.Add(body.Velocity, r3.Scale(ds, way))
			body.Acceleration = r3.Add(body.Acceleration, r3.Scale(dds, way))
		}
		r.accelerate(&now, r3.Sub(now.Payload.Acceleration, planned))
		return now
	}}
}

// retreat takes the team back, level, by some times the way that a leg covers.
func (r rig) retreat(l leg, times float64) leg {
	const shortest = 1.4 // s; it comes on top of the braking, and more haste would saturate the motors
	back := r3.Scale(times, r3.Sub(l.at(0).Payload.Position, l.end().Payload.Position))
	back.Z = 0
	return r.shifted(l, shift{0, brisk.duration(r3.Norm(back), shortest), slices.Repeat([]r3.Vec{back}, r.Size()+1)})
}

// reform changes the formation while a leg runs out, from the time begin on, into that of a hover.
func (r rig) reform(l leg, hover driver.Setpoint, begin float64) leg {
	end, change := l.end(), shift{begin: begin, duration: 0.5}
	for i, robot := range hover.Robots {
		way := r3.Sub(r3.Sub(robot.Position, hover.Payload.Position), r3.Sub(end.Robots[i].Position, end.Payload.Position))
		change.ways, change.duration = append(change.ways, way), brisk.duration(r3.Norm(way), change.duration)
	}
	l = r.shifted(l, change)
	return leg{l.duration, func(t float64) driver.Setpoint {
		s, _, _ := ease(t-begin, change.duration)
		now := l.at(t)
		for i := range now.Robots {
			now.Robots[i].Force = r3.Add(now.Robots[i].Force, r3.Scale(s, r3.Sub(hover.Robots[i].Force, end.Robots[i].Force)))
		}
		return now
	}}
}

// descend lowers the team while a leg runs out, from the time begin until each body is at its height
// in floor. The cables unload as the payload touches down.
func (r rig) descend(l leg, floor []float64, p pace, begin float64) leg {
	var drop float64
	for i, place := range places(l.end()) {
		drop = max(drop, place.Z-floor[i])
	}
	duration, lowered := p.cover(drop)
	unloading := unloadingShare * shortestLink(r.Multirotors)
	return leg{max(begin+duration, l.duration), func(t float64) driver.Setpoint {
		s, ds, dds := lowered(t - begin)
		now := l.at(t)
		now.Carrying = false
		r.accelerate(&now, r3.Vec{Z: -dds})
		load := min(max((now.Payload.Position.Z-s-floor[len(floor)-1])/unloading+0.5, 0), 1)
		for i := range now.Robots {
			now.Robots[i].Force = r3.Scale(load, now.Robots[i].Force)
		}
		for i, body := range motions(&now) {
			body.Position.Z -= s
			body.Velocity.Z -= ds
			body.Acceleration.Z -= dds
			if body.Position.Z < floor[i] {
				body.Position.Z, body.Velocity.Z, body.Acceleration.Z = floor[i], 0, 0
			}
		}
		return now
	}}
}
