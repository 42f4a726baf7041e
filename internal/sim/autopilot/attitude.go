package autopilot

import (
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/planner/problem"
)

// attitudeLoop is a proportional loop on the attitude around a rate loop that is tuned to the airframe.
type attitudeLoop struct {
	airframe control.Airframe
	gain     float64 // on roll and pitch, 1/s
	maxLean  float64 // m/s²
	integral r3.Vec  // of the rate error
}

func (l *attitudeLoop) update(s *aerial.State, d demand, yaw float64) [4]float64 {
	const (
		yawGain               = 2.8       // 1/s
		rateGain, yawRateGain = 15.0, 6.0 // 1/s
		integralGain          = 1.3       // 1/s, relative to those
	)
	if d.lift <= 0 {
		l.integral = r3.Vec{}
		return [4]float64{}
	}
	direction := r3.Add(vec.Shorten(d.lean, l.maxLean), r3.Vec{Z: problem.Gravity})
	turn := quat.Mul(quat.Conj(s.Attitude), control.Attitude(direction, yaw))
	if turn.Real < 0 {
		turn = quat.Scale(-1, turn)
	}
	rateError := r3.Sub(r3.Vec{X: 2 * l.gain * turn.Imag, Y: 2 * l.gain * turn.Jmag, Z: 2 * yawGain * turn.Kmag}, s.Rates)
	l.integral = vec.Shorten(r3.Add(l.integral, r3.Scale(integralGain*cycle, rateError)), 0.5)
	e, j := r3.Add(rateError, l.integral), l.airframe.Inertia
	return aerial.Mix(l.airframe, aerial.Wrench{
		Thrust: l.airframe.Mass * d.lift * r3.Norm(direction) / problem.Gravity,
		Torque: r3.Vec{X: j.X * rateGain * e.X, Y: j.Y * rateGain * e.Y, Z: j.Z * yawRateGain * e.Z},
	})
}

// fullLift is the thrust of all motors over the mass.
func (l *attitudeLoop) fullLift() float64 { return 4 * l.airframe.MaxForce / l.airframe.Mass }
