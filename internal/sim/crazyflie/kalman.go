package crazyflie

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/planner/problem"
)

// kalman behaves as the Crazyflie's extended Kalman filter, after Mueller, Hamer and D'Andrea. It
// estimates the attitude too, and in flight it takes thrust for the only force beside gravity. Any
// other that pushes sideways, as a cable does, it therefore comes to read as a tilt.
type kalman struct {
	kalmanSettings

	position, velocity r3.Vec // the latter in the body frame
	attitude           quat.Number
	axes               control.Axes // of the attitude
	resting            quat.Number
	covariance         [9]deviation

	turned, felt r3.Vec // the sums of the sensors' readings since the last prediction
	readings     int
}

// kalmanSettings are the filter's parameters. Each noise is a standard deviation within one Tick.
type kalmanSettings struct {
	sidewaysNoise, upwardNoise float64 // m/s²
	tiltNoise, headingNoise    float64 // rad/s
	positionNoise              float64 // of motion capture, m
	attitudeNoise              float64 // likewise, rad
	firstPosition              r3.Vec  // what the filter starts with
	firstHeading               float64 // likewise, and what it returns to on the floor
	restart                    float64 // a flag
}

// deviation is an error of the position, of the velocity, and of the attitude about the body's axes.
type deviation [9]float64

// Where each part of a deviation begins.
const ofPosition, ofVelocity, ofAttitude = 0, 3, 6

func deviationOf(position, velocity, attitude r3.Vec) deviation {
	return deviation{position.X, position.Y, position.Z, velocity.X, velocity.Y, velocity.Z, attitude.X, attitude.Y, attitude.Z}
}

func (d *deviation) parts() (position, velocity, attitude r3.Vec) {
	return vec.Of(d[ofPosition:]), vec.Of(d[ofVelocity:]), vec.Of(d[ofAttitude:])
}

const (
	ticksPerPrediction = 10
	// The firmware keeps every variance between these, which outweighs a finer positionNoise.
	leastVariance, mostVariance = 1e-6, 100
	// leastTurn is the correction of the attitude below which the firmware drops it, rad.
	leastTurn = 1e-4
	// reversion is the share of the way to the first attitude that each prediction on the floor covers.
	reversion = 1e-3
	// wildestSpeed is the estimate at which the filter gives up and restarts, m/s.
	wildestSpeed = 10
)

func newKalman() *kalman {
	k := &kalman{kalmanSettings: kalmanSettings{
		sidewaysNoise: 0.5, upwardNoise: 1, tiltNoise: 0.1, headingNoise: 0.1, positionNoise: 0.01, attitudeNoise: 4.5e-3,
	}}
	k.start()
	return k
}

func (k *kalman) start() {
	*k = kalman{kalmanSettings: k.kalmanSettings, position: k.firstPosition, resting: control.Attitude(vec.Up, k.firstHeading)}
	k.restart = 0
	k.turnTo(k.resting)
	for i, variance := range deviationOf(vec.XYZ(mostVariance, 1), vec.Uniform(1e-4), vec.Uniform(1e-4)) {
		k.covariance[i][i] = variance
	}
}

func (k *kalman) turnTo(attitude quat.Number) {
	k.attitude = control.Normalised(attitude)
	k.axes = control.AxesOf(k.attitude)
}

// sense takes in one Tick's readings. The estimate only moves with every tenth.
func (k *kalman) sense(rates, specificForce r3.Vec, flying bool) {
	if v := k.velocity; k.restart != 0 || !(max(math.Abs(v.X), math.Abs(v.Y), math.Abs(v.Z)) <= wildestSpeed) {
		k.start()
	}
	k.turned, k.felt = r3.Add(k.turned, rates), r3.Add(k.felt, specificForce)
	if k.readings++; k.readings == ticksPerPrediction {
		k.predict(r3.Scale(1.0/ticksPerPrediction, k.turned), r3.Scale(1.0/ticksPerPrediction, k.felt), flying)
		k.turned, k.felt, k.readings = r3.Vec{}, r3.Vec{}, 0
	}
	push := vec.XYZ(k.sidewaysNoise*firmware.Tick, k.upwardNoise*firmware.Tick)
	for i, spread := range deviationOf(r3.Scale(firmware.Tick, push), push, vec.XYZ(k.tiltNoise*firmware.Tick, k.headingNoise*firmware.Tick)) {
		k.covariance[i][i] += spread * spread
	}
}

func (k *kalman) predict(rates, specificForce r3.Vec, flying bool) {
	const dt = ticksPerPrediction * firmware.Tick
	gravity := k.axes.ToBody(r3.Vec{Z: -problem.Gravity})
	for range 2 { // F P Fᵀ, as F is applied to the rows, and then to those of the transpose
		var carried [9]deviation
		for i := range k.covariance {
			p, v, a := k.covariance[i].parts()
			row := deviationOf(
				vec.AddScaled(p, dt, k.axes.ToWorld(r3.Add(v, r3.Cross(a, k.velocity)))),
				vec.AddScaled(v, -dt, r3.Add(r3.Cross(rates, v), r3.Cross(a, gravity))),
				vec.AddScaled(a, -dt/2, r3.Cross(rates, a)))
			for j := range row {
				carried[j][i] = row[j]
			}
		}
		k.covariance = carried
	}
	k.bound()

	if flying {
		specificForce.X, specificForce.Y = 0, 0
	}
	acceleration := r3.Add(specificForce, gravity)
	k.position = vec.AddScaled(k.position, dt, k.axes.ToWorld(vec.AddScaled(k.velocity, dt/2, acceleration)))
	k.velocity = vec.AddScaled(k.velocity, dt, r3.Sub(acceleration, r3.Cross(rates, k.velocity)))
	attitude := quat.Mul(k.attitude, control.Turn(r3.Scale(dt, rates)))
	if !flying {
		attitude = quat.Add(quat.Scale(1-reversion, attitude), quat.Scale(reversion, k.resting))
	}
	k.turnTo(attitude)
}

// locate takes in a position, as current however old it is, and an attitude unless that is zero.
func (k *kalman) locate(position r3.Vec, attitude quat.Number) {
	var correction deviation
	off := r3.Sub(position, k.position)
	for i, surprise := range [...]float64{off.X, off.Y, off.Z} {
		k.weigh(&correction, ofPosition+i, surprise-correction[ofPosition+i], k.positionNoise)
	}
	if attitude != (quat.Number{}) {
		// The firmware finds this turn about the world's axes, and takes it for one about the body's.
		q := quat.Mul(attitude, quat.Conj(k.attitude))
		for i, part := range [...]float64{q.Imag, q.Jmag, q.Kmag} {
			k.weigh(&correction, ofAttitude+i, 2*part/q.Real, k.attitudeNoise)
		}
	}
	k.bound()

	p, v, a := correction.parts()
	k.position, k.velocity = r3.Add(k.position, p), r3.Add(k.velocity, v)
	if max(math.Abs(a.X), math.Abs(a.Y), math.Abs(a.Z)) > leastTurn {
		k.turnTo(quat.Mul(k.attitude, control.Turn(a)))
	}
}

// weigh adds what a measurement of one component tells to a correction.
func (k *kalman) weigh(correction *deviation, component int, surprise, noise float64) {
	with := k.covariance[component]
	weight := 1 / (with[component] + noise*noise)
	for i := range with {
		gain, row := weight*with[i], &k.covariance[i]
		correction[i] += gain * surprise
		for j := range row {
			row[j] -= gain * with[j]
		}
	}
}

func (k *kalman) bound() {
	for i := range k.covariance {
		row := &k.covariance[i]
		for j := range i { // rounding must not build up on one side
			row[j] = min(row[j], mostVariance)
			k.covariance[j][i] = row[j]
		}
		row[i] = min(max(row[i], leastVariance), mostVariance)
	}
}

func (k *kalman) state() aerial.State {
	return aerial.State{Position: k.position, Velocity: k.axes.ToWorld(k.velocity), Attitude: k.attitude}
}
