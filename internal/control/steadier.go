package control

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Steadier is the host's help for the payload controller. That controller answers an error along a
// cable with forces scaled to the payload's mass, so 3 % too little thrust moves a light payload by
// decimetres; and it is told neither how the cables accelerate nor how the robots tilt. A Steadier
// holds each robot's height from motion capture and feeds both forward, through the same two broadcasts.
type Steadier struct {
	robots  []steadied
	running bool

	payloadDamping, cableDamping float64 // the gains on board, 1/s
	tiltLag, tiltRecovery        float64 // the attitude loop's D and I gains over its P gain: s, and 1/s
}

type steadied struct {
	cableLength           float64
	seen                  r3.Vec
	measured              float64 // the height's error when that was seen
	error, rate, integral float64 // of the height
	cableRate, jerk       r3.Vec  // as wanted a moment ago
}

// NewSteadier returns one that starts afresh, as it should each time the payload controller takes over.
func NewSteadier(team *problem.Multirotors) *Steadier {
	position, cable := steadiedGains(team)
	attitude := flownAttitudeGains(team.Size())
	s := &Steadier{
		payloadDamping: position.D.X, cableDamping: cable.D.X,
		tiltLag: attitude.D.X / attitude.P.X, tiltRecovery: attitude.I.X / attitude.P.X,
	}
	for _, robot := range team.Robots {
		s.robots = append(s.robots, steadied{cableLength: robot.CableLength})
	}
	return s
}

// steadiedGains are the payload controller's gains on the payload and on a cable, tuned in our
// simulator for use with a Steadier, which does most of the vertical work. A longer cable moves its
// robot further for the same force on the payload, so that the gains must be lower.
func steadiedGains(team *problem.Multirotors) (position, cable Gains) {
	scale := 1.0
	for _, robot := range team.Robots {
		scale = min(scale, 0.5/robot.CableLength)
	}
	return Gains{xyz(12, 8), xyz(17, 9), uniform(3.5)}.scaled(uniform(scale)), Gains{uniform(6 + 6*scale), uniform(9.2), uniform(1)}
}

// Correct changes the setpoints of the payload and the cables. seen holds the robots' latest
// measured positions, and dt is the time since the last call.
func (s *Steadier) Correct(wanted *TeamSetpoint, seen []r3.Vec, dt float64) {
	dt = min(dt, longestStep)
	extras, cables := make([]r3.Vec, len(s.robots)), make([]r3.Vec, len(s.robots))
	for i := range s.robots {
		r, want := &s.robots[i], &wanted.Robots[i]
		// A position that repeats is old. Against a setpoint that moves on, it would feign an error.
		if seen[i] != r.seen || !s.running {
			r.seen, r.measured = seen[i], want.Position.Z-seen[i].Z
		}
		if !s.running {
			r.error, r.cableRate = r.measured, want.Cable.Rate
		}
		// The attitude trails a new rate of tilt until its integral has caught up, so ask for it early.
		lead := r3.Sub(want.tiltingJerk(), r.jerk)
		r.jerk = addScaled(r.jerk, s.tiltRecovery*dt, lead)
		extras[i] = addScaled(r3.Vec{Z: r.lift(dt)}, s.tiltLag, lead)
		cables[i] = direction(r3.Sub(wanted.Payload.Position, want.Position))
	}
	s.running = true

	// Every robot adds the payload's acceleration to its own. The velocity takes its horizontal
	// part out of the payload's force again, where it would swing the cables.
	shared := alongCables(cables, extras)
	wanted.Payload.Acceleration = r3.Add(wanted.Payload.Acceleration, shared)
	wanted.Payload.Velocity = addScaled(wanted.Payload.Velocity, -1/s.payloadDamping, r3.Vec{X: shared.X, Y: shared.Y})

	// The rest lies across the cables, where a wanted rate acts through the cable's damping gain.
	for i := range s.robots {
		r, cable := &s.robots[i], &wanted.Robots[i].Cable
		rest := r3.Sub(extras[i], shared)
		rest = addScaled(rest, -r3.Dot(rest, cables[i]), cables[i])
		turning := r3.Scale(1/longestStep, r3.Sub(cable.Rate, r.cableRate)) // a smoothed derivative
		r.cableRate = addScaled(r.cableRate, dt, turning)
		cable.Rate = addScaled(cable.Rate, 1/s.cableDamping, shorten(addScaled(turning, -1/r.cableLength, rest), mostLift/r.cableLength))
	}
}

const (
	longestStep = 0.025 // s; the filters are stable up to this
	mostLift    = 3.0   // m/s²
)

// lift returns the upward acceleration that the height's error calls for.
func (r *steadied) lift(dt float64) float64 {
	const p, d, i, filter = 14, 8, 22, 30 // filter is the bandwidth of the rate's observer, rad/s
	surprise := r.measured - r.error
	r.rate += filter * filter * dt * surprise
	r.error += dt * (1.4*filter*surprise + r.rate)
	r.integral = min(max(r.integral+i*dt*r.measured, -mostLift/2), mostLift/2)
	return min(max(p*r.error+d*r.rate+r.integral, -mostLift), mostLift)
}

// tiltingJerk is the rate at which the setpoint's body rates turn its thrust, m/s³.
func (s *Setpoint) tiltingJerk() r3.Vec {
	thrust := r3.Add(s.Acceleration, upwardG)
	axes := axesAlong(thrust, s.Yaw)
	return r3.Cross(axes.ToWorld(s.Rates), thrust)
}

// alongCables returns the acceleration whose part along each cable is most like that of its robot's
// extra. Where the cables leave it free, it is the mean extra.
func alongCables(cables, extras []r3.Vec) r3.Vec {
	const loyalty = 0.03 // to the mean
	rows, sum := [3]r3.Vec{{X: loyalty}, {Y: loyalty}, {Z: loyalty}}, r3.Vec{}
	for i, q := range cables {
		rows = [3]r3.Vec{addScaled(rows[0], q.X, q), addScaled(rows[1], q.Y, q), addScaled(rows[2], q.Z, q)}
		sum = addScaled(addScaled(sum, r3.Dot(q, extras[i]), q), loyalty/float64(len(extras)), extras[i])
	}
	inverse := Axes{r3.Cross(rows[1], rows[2]), r3.Cross(rows[2], rows[0]), r3.Cross(rows[0], rows[1])} // times the determinant
	return shorten(r3.Scale(1/r3.Dot(rows[0], inverse.X), inverse.ToWorld(sum)), mostLift)
}
