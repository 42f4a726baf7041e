package escort

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner/problem"
)

// steadier is an [Escort]'s help for the payload controller. That controller answers an error along a
// cable with forces scaled to the payload's mass, so 3 % too little thrust moves a light payload by
// decimetres; and it has no setpoint for a robot. A steadier holds each robot's height from motion
// capture, and passes each its own acceleration through the two broadcasts that there are.
type steadier struct {
	Robots         []steadied
	PayloadDamping r3.Vec // the gains on board, 1/s
	CableDamping   float64
}

type steadied struct {
	CableLength           float64
	Measured              float64 // the height's error when the robot was last seen
	Error, Rate, Integral float64 // of the height
	CableRate             r3.Vec  // as wanted a moment ago
}

// mostLift bounds every correction, m/s².
const mostLift = 3.0

// newSteadier starts from the setpoint at which the payload controller takes over.
func newSteadier(team *problem.Multirotors, wanted *control.TeamSetpoint, fixes []Fix) *steadier {
	position, cable := steadiedGains(team)
	s := &steadier{PayloadDamping: position.D, CableDamping: cable.D.X}
	for i, robot := range team.Robots {
		sag := fixes[i].below(&wanted.Robots[i])
		s.Robots = append(s.Robots, steadied{CableLength: robot.CableLength, Measured: sag, Error: sag, CableRate: wanted.Robots[i].Cable.Rate})
	}
	return s
}

// steadiedGains are the payload controller's gains on the payload and on a cable, tuned in our
// simulator for use with a steadier, which does most of the vertical work. A longer cable moves its
// robot further for the same force on the payload, so that the gains must be lower.
func steadiedGains(team *problem.Multirotors) (position, cable control.Gains) {
	scale := 1.0
	for _, robot := range team.Robots {
		scale = min(scale, 0.5/robot.CableLength)
	}
	position = control.Gains{P: vec.XYZ(14, 5), D: vec.XYZ(9.8, 6), I: vec.Uniform(1.8)}.Scaled(vec.Uniform(scale))
	return position, control.Gains{P: vec.Uniform(6.5 * (1 + scale)), D: vec.Uniform(6.4), I: vec.Uniform(1.1)}
}

// correct changes the setpoints of the payload and the cables, so that each robot gets its extra acceleration.
func (s *steadier) correct(wanted *control.TeamSetpoint, fixes []Fix, extras []r3.Vec, dt float64) {
	cables := make([]r3.Vec, len(s.Robots))
	for i := range s.Robots {
		r, want := &s.Robots[i], &wanted.Robots[i]
		// Against a setpoint that moves on, an old position would feign an error.
		if fixes[i].Fresh {
			r.Measured = fixes[i].below(want)
		}
		extras[i].Z += r.lift(dt)
		cables[i] = vec.Direction(r3.Sub(wanted.Payload.Position, want.Position))
	}

	// Every robot adds the payload's acceleration to its own. The velocity takes it
	// out of the payload's force again, where it would swing the cables.
	shared := alongCables(cables, extras)
	wanted.Payload.Acceleration = r3.Add(wanted.Payload.Acceleration, shared)
	wanted.Payload.Velocity = r3.Sub(wanted.Payload.Velocity, vec.Times(vec.XYZ(1/s.PayloadDamping.X, 1/s.PayloadDamping.Z), shared))

	// The rest lies across the cables, where a wanted rate acts through the cable's damping gain.
	for i := range s.Robots {
		r, cable := &s.Robots[i], &wanted.Robots[i].Cable
		rest := r3.Sub(extras[i], shared)
		rest = vec.AddScaled(rest, -r3.Dot(rest, cables[i]), cables[i])
		turning := r3.Scale(1/longestStep, r3.Sub(cable.Rate, r.CableRate)) // a smoothed derivative
		r.CableRate = vec.AddScaled(r.CableRate, dt, turning)
		cable.Rate = vec.AddScaled(cable.Rate, 1/s.CableDamping, vec.Shorten(vec.AddScaled(turning, -1/r.CableLength, rest), mostLift/r.CableLength))
	}
}

// Cushion changes the payload's setpoint for robots that may still run Mellinger's controller, and so take
// it for their own. They would cut their thrust to get down there, and tumble. It is raised and given a
// downward velocity, which cancel for the payload controller, and keep such a robot near its height.
// As long again with a sign of −1 undoes what the payload controller has integrated meanwhile.
func Cushion(team *problem.Multirotors, wanted *control.TeamSetpoint, sign float64) {
	const share = 0.8 // of that way; the rest shows even if a robot is straight above the payload
	payload, _ := steadiedGains(team)
	own := firmware.MellingerGains(firmware.AirframeOf(team, 0))
	var height float64
	for _, robot := range wanted.Robots {
		height += (robot.Position.Z - wanted.Payload.Position.Z) / float64(len(wanted.Robots))
	}
	sink := payload.P.Z / payload.D.Z // m/s for each metre
	rise := sign * share * height * own.P.Z / (own.P.Z - own.D.Z*sink)
	wanted.Payload.Position.Z += rise
	wanted.Payload.Velocity.Z -= sink * rise
}

// lift returns the upward acceleration that the height's error calls for.
func (r *steadied) lift(dt float64) float64 {
	// With more damping, a robot whose motors and link are slow would bob for good.
	const p, d, i, filter = 17, 8, 10, 30 // filter is the bandwidth of the rate's observer, rad/s
	surprise := r.Measured - r.Error
	r.Rate += filter * filter * dt * surprise
	r.Error += dt * (1.4*filter*surprise + r.Rate)
	r.Integral = min(max(r.Integral+i*dt*r.Measured, -mostLift/2), mostLift/2)
	return min(max(p*r.Error+d*r.Rate+r.Integral, -mostLift), mostLift)
}

// alongCables returns the acceleration whose part along each cable is most like that of its robot's
// extra. Where the cables leave it free, it is the mean extra.
func alongCables(cables, extras []r3.Vec) r3.Vec {
	const loyalty = 0.03 // to the mean
	rows, sum := [3]r3.Vec{{X: loyalty}, {Y: loyalty}, {Z: loyalty}}, r3.Vec{}
	for i, q := range cables {
		rows = [3]r3.Vec{vec.AddScaled(rows[0], q.X, q), vec.AddScaled(rows[1], q.Y, q), vec.AddScaled(rows[2], q.Z, q)}
		sum = vec.AddScaled(vec.AddScaled(sum, r3.Dot(q, extras[i]), q), loyalty/float64(len(extras)), extras[i])
	}
	inverse := control.Axes{X: r3.Cross(rows[1], rows[2]), Y: r3.Cross(rows[2], rows[0]), Z: r3.Cross(rows[0], rows[1])} // times the determinant
	return vec.Shorten(r3.Scale(1/r3.Dot(rows[0], inverse.X), inverse.ToWorld(sum)), mostLift)
}
