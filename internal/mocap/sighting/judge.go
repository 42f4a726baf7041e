// Package sighting decides which of a tracker's samples to believe. It knows nothing of ROS and has
// no clock, so nodes and missions in simulated time share it.
package sighting

import (
	"errors"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// The reasons for which a sample is no sighting. Each is the rest of a sentence about the body.
var (
	ErrNotFinite = errors.New("has a position that is not a number")
	ErrAtOrigin  = errors.New("is at exactly the origin, where trackers put a hidden body")
	ErrRepeated  = errors.New("repeats its pose bit for bit, although it should be moving")
	ErrJumped    = errors.New("has jumped")
	ErrTurned    = errors.New("has turned")
	ErrMarkers   = errors.New("has lost or gained an orientation")
)

// What a body can do between two samples.
const (
	strayDistance = 0.1 // m at once, for noise and a mistaken marker; less than two robots are ever apart
	acceleration  = 10  // m/s², as in a fall
	strayAngle    = 1   // rad at once
	turnRate      = 10  // rad/s
)

const (
	// speedSpan is the least time over which arrivals tell a speed.
	speedSpan = 50 * time.Millisecond
	// longestDelay is that of a sample which has waited in some queue.
	longestDelay = 300 * time.Millisecond
	// outliers in a row are chance. More that agree with each other follow some other body.
	outliers = 2
	// settlingTime is how long a [Free] body must be seen in a place that it cannot have reached.
	settlingTime = 500 * time.Millisecond
	// A pose that has stood for provenFrozen while its body moved is no truer once the body rests.
	provenFrozen = 200 * time.Millisecond
	// hallSize is beyond what motion capture covers, in metres.
	hallSize = 100
)

// Role is what a body may be doing.
type Role int

// The roles, from the most lenient to the least.
const (
	Free    Role = iota // between runs: it may lie still, or be carried elsewhere
	Resting             // in a run: it may lie still
	Moving              // in a run, in the air or driving: no two of its poses are alike
)

// Sample is what a tracker says of a body, in metres and in the tracker's own frame.
type Sample struct {
	problem.Pose
	Oriented bool          // false for a single marker, whose Orientation is level
	At       time.Duration // when it arrived, on a clock that never pauses while the body moves
}

// Judge follows one body. The zero value is ready.
type Judge struct {
	Role Role // may change at any time

	believed track
	rival    track // the samples since the last sighting, as far as they agree with each other
	leap     error // from the first track to the second

	restedAt  time.Duration // when the pose last changed, or was allowed not to
	frozenFor time.Duration // since then
}

// Admit returns why a sample is no sighting, or nil if it is one.
func (j *Judge) Admit(s Sample) error {
	switch size := r3.Norm2(s.Position); {
	case math.IsNaN(size) || math.IsInf(size, 0):
		return ErrNotFinite
	case s.Position == r3.Vec{}:
		return ErrAtOrigin
	case j.believed.length > 0 && s.Pose == j.believed.last.Pose:
		return j.admitRepeat(s.At)
	}
	j.frozenFor, j.restedAt = 0, s.At

	// Given time, any place comes within reach. That must not make a lasting lie true.
	followsRival := j.rival.length > 0 && j.rival.leapTo(s) == nil
	if !followsRival || j.rival.length <= outliers {
		leap := j.believed.leapTo(s)
		if leap == nil {
			j.believed.extend(s)
			j.rival = track{}
			return nil
		}
		if !followsRival {
			j.rival, j.leap = track{}, leap
		}
	}
	j.rival.extend(s)
	if j.Role == Free && s.At-j.rival.began >= settlingTime {
		j.believed, j.rival = j.rival, track{}
		return nil
	}
	return j.leap
}

// admitRepeat leaves the track as it is, since the body may be moving behind a frozen pose.
func (j *Judge) admitRepeat(at time.Duration) error {
	j.rival = track{}
	if j.Role == Moving {
		j.frozenFor = at - j.restedAt
	} else if j.frozenFor < provenFrozen {
		j.restedAt = at
		return nil
	}
	return ErrRepeated
}

// track is a series of samples that one body can have given.
type track struct {
	length int
	began  time.Duration
	last   Sample
	late   time.Duration // how long last may have been under way: after a gap, samples come in a burst
	speed  float64       // m/s, up to mark
	mark   Sample
}

func (t *track) extend(s Sample) {
	if t.length == 0 {
		t.began, t.last, t.mark = s.At, s, s
	}
	gap := s.At - t.last.At
	t.length, t.last, t.late = t.length+1, s, min(max(gap, t.late-gap), longestDelay)
	if span := s.At - t.mark.At; span >= speedSpan {
		t.speed, t.mark = max(distance(s.Pose, t.mark.Pose)/span.Seconds(), t.speed/2), s // bursts make it seem to halt
	}
}

// leapTo returns why the body cannot have come to a sample, or nil.
func (t *track) leapTo(s Sample) error {
	if t.length == 0 {
		return nil
	}
	span := (s.At - t.last.At + t.late).Seconds()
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

func distance(a, b problem.Pose) float64 { return r3.Norm(r3.Sub(a.Position, b.Position)) }

// angle is that of the shortest turn between two unit quaternions.
func angle(a, b quat.Number) float64 {
	return 2 * math.Acos(min(math.Abs(quat.Mul(a, quat.Conj(b)).Real), 1))
}
