// Package mocap turns motion capture, with its noise, gaps and bursts, into the state of a team.
package mocap

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros/tf"
)

// The reasons for which motion capture gives no state.
var (
	ErrMissing      = errors.New("bodies are missing from motion capture")
	ErrStale        = errors.New("motion capture is stale")
	ErrInconsistent = errors.New("motion capture does not fit the team")
	ErrMoving       = errors.New("the team is moving")
)

const (
	window       = 250 * time.Millisecond // of samples behind one estimate
	minSpeedSpan = 50 * time.Millisecond  // over less, arrival times say nothing of speed
	maxSamples   = 256                    // of one body
	maxBodies    = 1024
)

// Body is the estimate of one tracked body, in the world frame.
type Body struct {
	Name     string
	Pose     tf.Transform
	Oriented bool    // false for a single marker, whose pose has no rotation
	Speed    float64 // m/s; zero until the samples span enough time to tell
}

// Tracker keeps the recent samples of every body. It goes by the time of arrival, since the stamps
// come from another computer's clock. The zero value is ready, and safe for concurrent use.
type Tracker struct {
	mutex   sync.Mutex
	samples map[string][]sample // oldest first
}

type sample struct {
	pose     tf.Transform
	oriented bool
	arrived  time.Time
}

// Observe records a sample. One without a finite position counts as not seen.
func (t *Tracker) Observe(name string, pose tf.Transform, oriented bool, now time.Time) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if !tf.Finite(pose.Translation) || (t.samples[name] == nil && len(t.samples) >= maxBodies) {
		return
	}
	if t.samples == nil {
		t.samples = map[string][]sample{}
	}
	// Samples from the future remain when simulated time starts again.
	recent := slices.DeleteFunc(t.samples[name], func(s sample) bool { return s.arrived.After(now) || now.Sub(s.arrived) > window })
	recent = append(recent, sample{pose, oriented, now})
	t.samples[name] = recent[max(0, len(recent)-maxSamples):]
}

// Latest returns a body's newest sample as it came, for those who cannot wait for an estimate.
func (t *Tracker) Latest(name string) (body Body, arrived time.Time, seen bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	samples := t.samples[name]
	if len(samples) == 0 {
		return Body{}, time.Time{}, false
	}
	newest := samples[len(samples)-1]
	return Body{Name: name, Pose: newest.pose, Oriented: newest.oriented}, newest.arrived, true
}

// Bodies estimates the named bodies. If one has no sample within maxAge, the error lists the
// bodies expected, seen and missing.
func (t *Tracker) Bodies(names []string, now time.Time, maxAge time.Duration) ([]Body, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	age := func(name string) time.Duration {
		samples := t.samples[name]
		return now.Sub(samples[len(samples)-1].arrived).Abs()
	}
	var bodies []Body
	var missing []string
	reason := ErrStale
	for _, name := range names {
		switch {
		case t.samples[name] == nil:
			missing, reason = append(missing, name+" (never seen)"), ErrMissing
		case age(name) > maxAge:
			missing = append(missing, fmt.Sprintf("%s (last seen %.1f s ago)", name, age(name).Seconds()))
		default:
			bodies = append(bodies, estimate(name, t.samples[name]))
		}
	}
	if missing == nil {
		return bodies, nil
	}
	seen := slices.DeleteFunc(slices.Sorted(maps.Keys(t.samples)), func(name string) bool { return age(name) > maxAge })
	return nil, fmt.Errorf("%w: expected %s; seen %s; missing %s", reason, list(names), list(seen), list(missing))
}

func list(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, ", ")
}

// estimate compares the medians of the window's two halves, never neighbouring samples: frames
// come in bunches, and now and then one is far off.
func estimate(name string, samples []sample) Body {
	newest, half := samples[len(samples)-1], len(samples)/2
	position, at := median(samples[half:])
	body := Body{Name: name, Pose: tf.Transform{Translation: position, Rotation: newest.pose.Rotation}, Oriented: newest.oriented}
	if half > 0 {
		if before, then := median(samples[:half]); at.Sub(then) >= minSpeedSpan {
			body.Speed = r3.Norm(r3.Sub(position, before)) / at.Sub(then).Seconds()
		}
	}
	return body
}

func median(samples []sample) (position r3.Vec, arrived time.Time) {
	var x, y, z []float64
	for _, s := range samples {
		p := s.pose.Translation
		x, y, z = append(x, p.X), append(y, p.Y), append(z, p.Z)
	}
	slices.Sort(x)
	slices.Sort(y)
	slices.Sort(z)
	middle := len(samples) / 2
	return r3.Vec{X: x[middle], Y: y[middle], Z: z[middle]}, samples[middle].arrived
}
