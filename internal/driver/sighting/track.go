package sighting

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// What a body can do between two samples.
const (
	strayDistance = 0.1 // m at once, for noise and a mistaken marker; less than two robots are ever apart
	acceleration  = 10  // m/s², as in a fall
	strayAngle    = 1   // rad at once
	turnRate      = 5   // rad/s
)

const (
	// speedSpan is the least time over which arrivals tell a speed.
	speedSpan = 50 * time.Millisecond
	// longestDelay is that of a sample which has waited in some queue.
	longestDelay = 300 * time.Millisecond
)

// track is a series of samples that one body can have given.
type track struct {
	length int
	last   Sample
	late   time.Duration // how long last may have been under way: after a gap, samples come in a burst
	speed  float64       // m/s, up to mark
	course r3.Vec        // its way just before mark
	mark   Sample
}

func (t *track) extend(s Sample) {
	if t.length == 0 {
		t.last, t.mark = s, s
	}
	gap := s.At - t.last.At
	t.length, t.last, t.late = t.length+1, s, min(max(gap, t.late-gap), longestDelay)
	if span := s.At - t.mark.At; span >= speedSpan {
		t.course = r3.Sub(s.Position, t.mark.Position)
		t.speed, t.mark = max(distance(s.Pose, t.mark.Pose)/span.Seconds(), t.speed/2), s // bursts make it seem to halt
	}
}

// leapTo returns why the body cannot have come to a sample, or nil.
func (t *track) leapTo(s Sample) error {
	if t.length == 0 {
		return nil
	}
	span := t.spanTo(s)
	if way := distance(s.Pose, t.last.Pose); way > strayDistance+(t.speed+acceleration*span/2)*span {
		if r3.Norm(t.last.Position) > hallSize {
			return fmt.Errorf("%w by %.2f m, far from the origin: %s", ErrJumped, way, millimetresAdvice)
		}
		return fmt.Errorf("%w by %.2f m, as when the tracker takes one body for another", ErrJumped, way)
	}
	if s.Oriented != t.last.Oriented {
		return ErrMarkers
	}
	if turn := angle(s.Orientation, t.last.Orientation); turn > strayAngle+turnRate*span {
		return fmt.Errorf("%w by %.0f° at once, as a body with symmetric markers seems to", ErrTurned, turn*180/math.Pi)
	}
	return nil
}

// spanTo is the most time, in seconds, that the body has had to come to a sample.
func (t *track) spanTo(s Sample) float64 { return (s.At - t.last.At + t.late).Seconds() }

// heads reports whether a sample lies where the body was going, as one does that has only come early.
func (t *track) heads(s Sample) bool {
	way, span := r3.Sub(s.Position, t.last.Position), t.spanTo(s)
	if ahead := r3.Dot(way, t.course); ahead > 0 {
		way = r3.Sub(way, r3.Scale(ahead/r3.Norm2(t.course), t.course))
	}
	return r3.Norm(way) <= strayDistance+acceleration*span*span/2
}

func distance(a, b problem.Pose) float64 { return r3.Norm(r3.Sub(a.Position, b.Position)) }

// angle is that of the shortest turn between two unit quaternions.
func angle(a, b quat.Number) float64 {
	return 2 * math.Acos(min(math.Abs(quat.Mul(a, quat.Conj(b)).Real), 1))
}
