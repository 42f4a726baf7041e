package unicycle

import (
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// cruise is the share of the top speed at which a sketch moves.
const cruise = 0.9

// steer gives a sketch its pace and its headings. Each robot points along its track as far as its
// turn limits allow, and makes a number of whole turns that the optimiser cannot change later.
func (t *Team) steer(m *team.Motion, r team.SketchRequest) {
	if patience := t.patience(r); patience > 0 {
		*m = t.dwell(*m, r, patience)
	}
	last, duration := len(m.Joints)-1, 4*t.layout.Stage
	turns := t.netTurns(*m, r)
	for i := range turns {
		length := 0.0
		for k := range last {
			length += m.Joints[k+1][i].Distance(m.Joints[k][i])
		}
		rate := max(t.model.MaxTurn*math.Copysign(1, turns[i]), t.model.MinTurn*math.Copysign(1, turns[i]), 1e-2)
		duration = max(duration, length/(cruise*t.topSpeed()), math.Abs(turns[i])/(0.95*rate))
	}
	m.Step = duration / float64(last) * (1 + 0.02*r.Rand.Float64()) // No two seeds give one guess.
	t.head(*m, r, turns)
}

func (t *Team) netTurns(m team.Motion, r team.SketchRequest) []float64 {
	turns := make([]float64, t.size())
	for i := range turns {
		turns[i] = t.netTurn(m, i, r)
	}
	return turns
}

// head sets each robot's headings, which add up to its net turn.
func (t *Team) head(m team.Motion, r team.SketchRequest, turns []float64) {
	last := len(m.Joints) - 1
	for i, turn := range turns {
		first := r.Start[t.headingAt(i)]
		heading, align, wander := first, 0.6, 0.0
		if r.Attempt > 1 {
			align, wander = min(1, 1.5*r.Rand.Float64()), 0.7*r.Rand.NormFloat64()
		}
		m.Attitudes[0][i] = geom.Yaw(first)
		for k := 1; k <= last; k++ {
			f, left := float64(k)/float64(last), float64(last-k)*m.Step
			even := first + f*turn + wander*math.Sin(math.Pi*f)
			want := even + align*(t.facing(m, k, i, heading)-even)
			heading += max(t.model.MinTurn*m.Step, min(want-heading, t.model.MaxTurn*m.Step))
			heading = max(first+turn-t.model.MaxTurn*left, min(heading, first+turn-t.model.MinTurn*left))
			m.Attitudes[k][i] = geom.Yaw(heading)
		}
	}
}

func (t *Team) reversible() bool { return t.model.MinSpeed < 0 && t.model.MaxSpeed > 0 }
func (t *Team) oneWay() bool     { return t.model.MinTurn >= 0 || t.model.MaxTurn <= 0 }

// patience returns the share of each turn that a sketch waits for. With none, the rods must drag
// robots that face the wrong way; with all, every robot could follow the sketch alone.
func (t *Team) patience(r team.SketchRequest) float64 {
	switch {
	case t.oneWay():
		return 0
	case t.gripping || !t.reversible():
		return (1 + r.Rand.Float64()) / 2
	case r.Attempt < 2:
		return 0
	}
	return max(0, 2*r.Rand.Float64()-0.8)
}

// dwell slows a motion wherever a robot must turn to follow its track, and at both ends.
func (t *Team) dwell(m team.Motion, r team.SketchRequest, patience float64) team.Motion {
	last := len(m.Joints) - 1
	joints := slices.Concat(m.Joints[:1], m.Joints, m.Joints[last:])
	times, headings := make([]float64, len(joints)), slices.Clone(r.Start[t.headingAt(0):t.rodAt(0)])
	for k := 1; k < len(joints); k++ {
		turn := 1e-6
		for i, heading := range headings {
			if headings[i] = t.facing(m, min(k, last), i, heading); k > last+1 {
				headings[i] = geom.Unwrap(r.Goal[t.headingAt(i)], heading)
			}
			turn = max(turn, math.Abs(headings[i]-heading))
		}
		times[k] = times[k-1] + max(team.Stride(joints[k-1], joints[k])/(cruise*t.topSpeed()), patience*turn/(t.topTurn()+1e-2))
	}
	return team.Resample(joints, times, t.layout.Stage, t.size())
}

// facing returns the heading nearest to the given one in which a robot can follow its track.
func (t *Team) facing(m team.Motion, k, robot int, heading float64) float64 {
	const lookAhead, maxSamples = 3, 40 // the first in spacings
	var ahead geom.Vec
	for j := k; j < min(k+maxSamples, len(m.Joints)) && ahead.Norm() < lookAhead*t.spacing(); j++ {
		ahead = m.Joints[j][robot].Sub(m.Joints[k-1][robot])
	}
	switch {
	case ahead.Norm() < 1e-3*t.spacing():
		return heading
	case t.model.MinSpeed >= 0:
		return geom.Unwrap(ahead.Angle(), heading)
	case t.model.MaxSpeed <= 0:
		return geom.Unwrap(ahead.Angle()+math.Pi, heading)
	}
	return geom.Unwrap(2*ahead.Angle(), 2*heading) / 2
}

// netTurn chooses how far a robot turns between start and goal.
func (t *Team) netTurn(m team.Motion, robot int, r team.SketchRequest) float64 {
	first, final := r.Start[t.headingAt(robot)], r.Goal[t.headingAt(robot)]
	heading, stray := first, 0.0
	for k := 1; k < len(m.Joints); k++ {
		heading = t.facing(m, k, robot, heading)
		stray = max(stray, math.Abs(heading-first))
	}
	if t.reversible() { // The track only breaks a tie between turning left and right.
		heading = first + max(-0.5, min(heading-first, 0.5))
	}
	net := t.possibleTurn(geom.Unwrap(final, heading) - first)

	// Turning one way only, a robot needs a whole turn to have pointed every way that it must go.
	if t.oneWay() {
		extra := math.Copysign(fullTurn, t.model.MaxTurn+t.model.MinTurn)
		if math.Abs(net) < math.Pi && stray > 0.05 && (r.Attempt < 2 || r.Rand.IntN(4) > 0) {
			net += extra
		}
		if r.Attempt > 3 && r.Attempt%4 == 0 {
			net += extra
		}
	}
	return net
}
