// Package sighting decides which of a tracker's samples to believe. It knows nothing of ROS and has
// no clock, so nodes and missions in simulated time share it.
package sighting

import (
	"errors"
	"fmt"
	"math"
	"time"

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

const (
	// outliers in a row are chance. More that agree with each other follow some other body.
	outliers = 2
	// settlingTime is how long a [Free] body must be seen in a place that it cannot have reached.
	settlingTime = 500 * time.Millisecond
	// A pose that has stood for provenFrozen while its body moved is no truer once the body rests.
	provenFrozen = 200 * time.Millisecond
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
	rival    rival

	restedAt  time.Duration // when the pose last changed, or was allowed not to
	frozenFor time.Duration // since then
}

// rival is the samples since the last sighting, as far as they agree with each other.
type rival struct {
	track
	leap    error // by which it began
	began   time.Duration
	carried bool // it began between runs, and so may be true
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
	return j.admitChange(s)
}

// admitChange follows a body that leaps as a rival. Given time, any place comes within reach, and
// that must not make a lasting lie true.
func (j *Judge) admitChange(s Sample) error {
	if j.Role == Free && s.At-j.rival.last.At >= settlingTime { // it was covered, or the tracker restarted
		j.rival = rival{}
	}
	followsRival := j.rival.length > 0 && j.rival.leapTo(s) == nil
	if !followsRival || j.rival.length <= outliers && j.believed.heads(s) {
		leap := j.believed.leapTo(s)
		if leap == nil {
			j.believed.extend(s)
			j.rival = rival{}
			return nil
		}
		if !followsRival {
			j.rival = rival{leap: leap, began: s.At, carried: j.Role == Free}
		}
	}
	j.rival.extend(s)
	switch {
	case j.Role == Free && !j.rival.carried:
		return fmt.Errorf("%w; if it is truly there, cover it for a second", j.rival.leap)
	case j.Role == Free && s.At-j.rival.began >= settlingTime:
		j.believed, j.rival = j.rival.track, rival{}
		return nil
	}
	return j.rival.leap
}

// admitRepeat leaves the track as it is, since the body may be moving behind a frozen pose.
func (j *Judge) admitRepeat(at time.Duration) error {
	j.rival = rival{}
	if j.Role == Moving {
		j.frozenFor = at - j.restedAt
	} else if j.frozenFor < provenFrozen {
		j.restedAt = at
		return nil
	}
	return ErrRepeated
}
