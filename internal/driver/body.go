package driver

import (
	"time"

	"pcdbcbs/planner/problem"
)

// Body is the latest sample that motion capture gave of one body, and that counts as a sighting.
type Body struct {
	problem.Pose
	Oriented bool          // false for a single marker, whose Orientation is level
	Seen     bool          // false until the first sample
	At       time.Duration // when it arrived, on the clock of Poll
	Doubt    error         // why a later sample does not count, as the rest of a sentence about the body
}

// Fresh reports whether the sample is at most maxAge old.
func (b Body) Fresh(now, maxAge time.Duration) bool { return b.Seen && now-b.At <= maxAge }
