// Package mocap turns motion capture, with its noise, gaps, bursts and lies, into the state of a team.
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

	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/problem"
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
	kind.Body
	Speed float64 // m/s; zero until the samples span enough time to tell
	Doubt error   // from [Tracker.Latest]: why a later sample is no sighting, as the rest of a sentence
}

// Poses returns that of each body.
func Poses(bodies []Body) (poses []problem.Pose) {
	for _, body := range bodies {
		poses = append(poses, body.Pose)
	}
	return poses
}

// Tracker keeps the recent sightings of every body. It goes by the time of arrival, since the stamps
// come from another computer's clock. The zero value is ready, and safe for concurrent use.
type Tracker struct {
	mutex     sync.Mutex
	histories map[string]*history
	given     int
}

type history struct {
	judge   sighting.Judge
	samples []sample // that it has admitted, oldest first
	doubt   error    // why it has refused the latest one
}

type sample struct {
	kind.Body
	arrived time.Time
}

func (t *Tracker) history(name string) *history {
	if t.histories == nil {
		t.histories = map[string]*history{}
	}
	if t.histories[name] == nil {
		t.histories[name] = new(history)
	}
	return t.histories[name]
}

// Expect says what a body may be doing from now on. Until then it is [sighting.Free].
func (t *Tracker) Expect(name string, role sighting.Role) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.history(name).judge.Role = role
}

// Observe records a sample if it is a sighting, and reports whether it is.
func (t *Tracker) Observe(name string, s sighting.Sample, toWorld tf.Transform, now time.Time) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.given++
	if t.histories[name] == nil && len(t.histories) >= maxBodies {
		return false
	}
	h := t.history(name)
	if h.doubt = h.judge.Admit(s); h.doubt != nil {
		return false
	}
	body, inWorld := kind.Body{Pose: s.Pose, Name: name, Oriented: s.Oriented}, toWorld.After(tf.Transform{Translation: s.Position, Rotation: s.Orientation})
	if body.Position = inWorld.Translation; s.Oriented { // a single marker stays level, however the source's frame lies
		body.Orientation = inWorld.Rotation
	}
	// Samples from the future remain when simulated time starts again.
	recent := slices.DeleteFunc(h.samples, func(s sample) bool { return s.arrived.After(now) || now.Sub(s.arrived) > window })
	recent = append(recent, sample{body, now})
	h.samples = recent[max(0, len(recent)-maxSamples):]
	return true
}

// Doubt records that a sample was found to be no sighting before it came here.
func (t *Tracker) Doubt(name string, doubt error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.given++; t.histories[name] != nil || len(t.histories) < maxBodies {
		t.history(name).doubt = doubt
	}
}

// Samples counts all that have come, sightings or not.
func (t *Tracker) Samples() int {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.given
}

// Latest returns a body's newest sighting as it came, for those who cannot wait for an estimate.
// One that was never seen has only its name and any doubt.
func (t *Tracker) Latest(name string) (body Body, arrived time.Time, seen bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	h := t.history(name)
	if len(h.samples) == 0 {
		return Body{Body: kind.Body{Name: name}, Doubt: h.doubt}, time.Time{}, false
	}
	newest := h.samples[len(h.samples)-1]
	return Body{Body: newest.Body, Doubt: h.doubt}, newest.arrived, true
}

// Bodies estimates the named bodies. If one has no sighting within maxAge, the error lists the
// bodies expected, seen and missing.
func (t *Tracker) Bodies(names []string, now time.Time, maxAge time.Duration) ([]Body, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	var bodies []Body
	var missing []string
	reason := ErrStale
	for _, name := range names {
		h, because := t.history(name), ""
		if h.doubt != nil {
			because = "; it " + h.doubt.Error()
		}
		switch {
		case h.samples == nil:
			missing, reason = append(missing, fmt.Sprintf("%s (never seen%s)", name, because)), ErrMissing
		case h.age(now) > maxAge:
			missing = append(missing, fmt.Sprintf("%s (last seen %.1f s ago%s)", name, h.age(now).Seconds(), because))
		default:
			bodies = append(bodies, estimate(h.samples))
		}
	}
	if missing == nil {
		return bodies, nil
	}
	seen := slices.DeleteFunc(slices.Sorted(maps.Keys(t.histories)), func(name string) bool {
		h := t.histories[name]
		return h.samples == nil || h.age(now) > maxAge
	})
	return nil, fmt.Errorf("%w: expected %s; seen %s; missing %s", reason, list(names), list(seen), list(missing))
}

func (h *history) age(now time.Time) time.Duration {
	return now.Sub(h.samples[len(h.samples)-1].arrived).Abs()
}

func list(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, ", ")
}

// estimate compares the medians of the window's two halves, never neighbouring samples: frames
// come in bunches, and now and then one is far off.
func estimate(samples []sample) Body {
	newest, half := samples[len(samples)-1], len(samples)/2
	position, at := median(samples[half:])
	body := Body{Body: newest.Body}
	if body.Position = position; half > 0 {
		if before, then := median(samples[:half]); at.Sub(then) >= minSpeedSpan {
			body.Speed = r3.Norm(r3.Sub(position, before)) / at.Sub(then).Seconds()
		}
	}
	return body
}

func median(samples []sample) (position r3.Vec, arrived time.Time) {
	var x, y, z []float64
	for _, s := range samples {
		p := s.Position
		x, y, z = append(x, p.X), append(y, p.Y), append(z, p.Z)
	}
	slices.Sort(x)
	slices.Sort(y)
	slices.Sort(z)
	middle := len(samples) / 2
	return r3.Vec{X: x[middle], Y: y[middle], Z: z[middle]}, samples[middle].arrived
}
