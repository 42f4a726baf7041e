package mission

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner/problem"
)

// leg is a stretch of flight that ends at rest. Times are in seconds from its beginning.
type leg struct {
	duration float64
	setpoint func(t float64) driver.Setpoint // returns a setpoint that the caller may change
}

func (l leg) at(t float64) driver.Setpoint { return l.setpoint(min(max(t, 0), l.duration)) }

func (l leg) end() driver.Setpoint { return l.at(l.duration) }

// after is the rest of the leg from t on.
func (l leg) after(t float64) leg {
	return leg{max(l.duration-t, 0), func(u float64) driver.Setpoint { return l.at(t + u) }}
}

// until is the leg up to t, and then another.
func (l leg) until(t float64, next leg) leg {
	return leg{t + next.duration, func(u float64) driver.Setpoint {
		if u < t {
			return l.at(u)
		}
		return next.at(u - t)
	}}
}

// pace bounds the speed and acceleration of a move.
type pace struct {
	speed, acceleration float64
	headlong            bool // it does not slow down at the end
}

var (
	gentle = pace{speed: 0.5, acceleration: 0.7}
	brisk  = pace{speed: 0.7, acceleration: 1.5}
	urgent = pace{speed: 1, acceleration: 3}
	// blind is for robots that do not know how far the floor is.
	blind = pace{speed: 0.8, acceleration: 3, headlong: true}
)

// cover returns how long a distance takes, and the way covered at a time with two derivatives.
func (p pace) cover(distance float64) (float64, func(t float64) (s, ds, dds float64)) {
	if !p.headlong {
		duration := p.duration(distance, 0.5)
		return duration, func(t float64) (s, ds, dds float64) {
			s, ds, dds = ease(t, duration)
			return distance * s, distance * ds, distance * dds
		}
	}
	ramp := 1.5 * p.speed / p.acceleration
	return distance/p.speed + ramp/2, func(t float64) (s, ds, dds float64) {
		u := min(max(t/ramp, 0), 1)
		return p.speed * (ramp*u*u*u*(1-u/2) + max(t-ramp, 0)), p.speed * u * u * (3 - 2*u), p.speed * 6 * u * (1 - u) / ramp
	}
}

// duration is the time that [ease] needs for a distance, and at least shortest.
func (p pace) duration(distance, shortest float64) float64 {
	const peakRate, peakCurvature = 1.875, 5.774
	return max(shortest, peakRate*distance/p.speed, math.Sqrt(peakCurvature*distance/p.acceleration))
}

// ease goes from 0 to 1 within duration with the least jerk. It returns the value and two derivatives.
func ease(t, duration float64) (s, ds, dds float64) {
	u := min(max(t/duration, 0), 1)
	return u * u * u * (10 + u*(6*u-15)), 30 * u * u * (1 - u) * (1 - u) / duration, 60 * u * (1 - u) * (1 - 2*u) / (duration * duration)
}

func clone(s driver.Setpoint) driver.Setpoint {
	s.Robots = slices.Clone(s.Robots)
	return s
}

// motions lists the setpoint's bodies, in the order of motion capture.
func motions(s *driver.Setpoint) []*control.Motion {
	all := make([]*control.Motion, 0, len(s.Robots)+1)
	for i := range s.Robots {
		all = append(all, &s.Robots[i].Motion)
	}
	return append(all, &s.Payload)
}

func places(s driver.Setpoint) []r3.Vec {
	var all []r3.Vec
	for _, body := range motions(&s) {
		all = append(all, body.Position)
	}
	return all
}

// rig shapes legs for one team.
type rig struct {
	*problem.Multirotors
	kind kind.Flying
}

// rigOf reports false for a team that does not fly.
func rigOf(team problem.Team) (rig, bool) {
	if flying, ok := kinds.Of(team).(kind.Flying); ok {
		return rig{flying.Rig(), flying}, true
	}
	return rig{}, false
}

// hold stays at a setpoint that is at rest.
func hold(s driver.Setpoint, duration float64) leg {
	return leg{duration, func(float64) driver.Setpoint { return clone(s) }}
}

// glide moves every body in a straight line between two setpoints at rest. A cable that is slack at
// both ends stays slack.
func (r rig) glide(from, to driver.Setpoint, shortest float64) leg {
	const turnRate = 0.5 // rad/s, on average
	starts, ends := places(from), places(to)
	duration := shortest
	for i := range starts {
		duration = gentle.duration(r3.Norm(r3.Sub(ends[i], starts[i])), duration)
	}
	for i, robot := range from.Robots {
		duration = max(duration, math.Abs(wrap(to.Robots[i].Yaw-robot.Yaw))/turnRate)
	}
	return leg{duration, func(t float64) driver.Setpoint {
		s, ds, dds := ease(t, duration)
		now := clone(from)
		for i, body := range motions(&now) {
			way := r3.Sub(ends[i], starts[i])
			*body = control.Motion{Position: vec.Between(starts[i], ends[i], s), Velocity: r3.Scale(ds, way), Acceleration: r3.Scale(dds, way)}
		}
		for i := range now.Robots {
			robot := &now.Robots[i]
			robot.Yaw = wrap(robot.Yaw + s*wrap(to.Robots[i].Yaw-robot.Yaw))
			robot.Force = vec.Between(robot.Force, to.Robots[i].Force, s)
		}
		r.accelerate(&now, now.Payload.Acceleration)
		return now
	}}
}

// retime flies the path of a leg on another clock, which gives the leg's time and two derivatives.
func (r rig) retime(l leg, duration float64, clock func(t float64) (s, ds, dds float64)) leg {
	return leg{duration, func(t float64) driver.Setpoint {
		s, ds, dds := clock(t)
		now := l.at(s)
		planned := now.Payload.Acceleration
		const instant = 1e-4 // s
		_, _, later := clock(t + instant)
		for i := range now.Robots {
			robot := &now.Robots[i]
			jerk := r3.Add(r3.Scale(3*ds*dds, robot.Acceleration), r3.Scale((later-dds)/instant, robot.Velocity)) // of the clock's making
			robot.CableRate, robot.Rates = r3.Scale(ds, robot.CableRate), r3.Add(r3.Scale(ds*ds*ds, robot.Rates), tilting(jerk, robot.Yaw))
		}
		for _, body := range motions(&now) {
			body.Acceleration = r3.Add(r3.Scale(ds*ds, body.Acceleration), r3.Scale(dds, body.Velocity))
			body.Velocity = r3.Scale(ds, body.Velocity)
		}
		r.accelerate(&now, r3.Sub(now.Payload.Acceleration, planned))
		return now
	}}
}

// tilting is the body rates that a jerk asks of a nearly level robot.
func tilting(jerk r3.Vec, yaw float64) r3.Vec {
	return r3.Rotate(r3.Vec{X: -jerk.Y / problem.Gravity, Y: jerk.X / problem.Gravity}, -yaw, r3.Vec{Z: 1})
}

// still is a leg's setpoint at t, brought to rest.
func (r rig) still(l leg, t float64) driver.Setpoint {
	return r.retime(l, 0, func(float64) (s, ds, dds float64) { return t, 0, 0 }).at(0)
}

const shortestBraking = 0.4 // s

// brake slows a leg's clock to a halt. The team stays on the leg's path, which is known to be
// free, and covers half as much of it as the braking lasts.
func (r rig) brake(l leg, deceleration float64) leg {
	const lookAhead, spacing = 0.5, 0.1 // s
	duration := shortestBraking
	for t := 0.0; t <= lookAhead; t += spacing {
		ahead := l.at(t)
		for _, body := range motions(&ahead) {
			duration = max(duration, r3.Norm(body.Velocity)/deceleration)
		}
	}
	return r.retime(l, duration, func(t float64) (s, ds, dds float64) {
		u := min(t/duration, 1)
		return t * (1 - u*u*(1-u/2)), 1 - u*u*(3-2*u), 6 * u * (u - 1) / duration
	})
}

// creep follows a leg's path, forwards or backwards, from rest to rest and well below its speed.
func (r rig) creep(l leg, from, to float64) leg {
	duration := pace{speed: 0.7, acceleration: 1}.duration(math.Abs(to-from), Tick.Seconds())
	return r.retime(l, duration, func(t float64) (s, ds, dds float64) {
		s, ds, dds = ease(t, duration)
		return from + s*(to-from), ds * (to - from), dds * (to - from)
	})
}

// accelerate changes the cable forces to give the payload an extra acceleration, as far as cables
// that only pull can. Slack cables, which have no force, stay so.
func (r rig) accelerate(s *driver.Setpoint, extra r3.Vec) {
	const rounds = 30 // of coordinate descent on the force that is still wanting
	wanting := r3.Scale(r.PayloadMass, extra)
	tensions, directions := make([]float64, len(s.Robots)), make([]r3.Vec, len(s.Robots))
	var taut bool
	for i, robot := range s.Robots {
		tensions[i], directions[i] = r3.Norm(robot.Force), r3.Unit(r3.Sub(robot.Position, s.Payload.Position))
		taut = taut || tensions[i] > 0
	}
	if !taut || extra == (r3.Vec{}) {
		return
	}
	for range rounds {
		for i, along := range directions {
			change := max(r3.Dot(wanting, along)/2, -tensions[i])
			tensions[i], wanting = tensions[i]+change, r3.Sub(wanting, r3.Scale(change, along))
			s.Robots[i].Force = r3.Add(s.Robots[i].Force, r3.Scale(change, along))
		}
	}
}
