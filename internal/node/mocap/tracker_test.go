package mocap

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/planner/problem"
)

func noise(random *rand.Rand, size float64) r3.Vec {
	return r3.Scale(size, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
}

func at(milliseconds int) time.Time { return time.UnixMilli(int64(milliseconds)) }

func see(tracker *Tracker, name string, position r3.Vec, now time.Time) {
	marker := problem.Pose{Position: position, Orientation: tf.Identity.Rotation}
	tracker.Observe(name, sighting.Sample{Pose: marker, At: now.Sub(at(0))}, tf.Identity, now)
}

func TestSpeedSurvivesBurstsNoiseAndOutliers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, bunch := range []int{1, 4, 10} {
		for _, speed := range []float64{0, 0.5} {
			var tracker Tracker
			for frame := range 200 { // at 100 Hz; a bunch arrives within microseconds
				position := r3.Add(r3.Vec{X: speed * float64(frame) / 100}, noise(random, 0.002))
				if frame%37 == 36 {
					position.Y += 0.5
				}
				arrived := at((frame/bunch + 1) * bunch * 10).Add(time.Duration(frame%bunch) * time.Microsecond)
				see(&tracker, "cf1", position, arrived)
				if frame < 50 {
					continue
				}
				bodies, err := tracker.Bodies([]string{"cf1"}, arrived, time.Second)
				if err != nil || (bodies[0].Speed > 0.15) != (speed > 0) || math.Abs(bodies[0].Position.Y) > 0.005 {
					t.Fatalf("bunches of %d at %v m/s, frame %d: %+v, %v", bunch, speed, frame, bodies, err)
				}
			}
		}
	}
}

func TestAbsentBodiesAreListed(t *testing.T) {
	var tracker Tracker
	see(&tracker, "cf1", r3.Vec{X: 1}, at(0))
	see(&tracker, "cf2", r3.Vec{X: 1}, at(2000))
	see(&tracker, "load", r3.Vec{X: 1}, at(2000))
	see(&tracker, "payload", r3.Vec{X: math.NaN()}, at(2000))

	_, err := tracker.Bodies([]string{"cf1", "cf2", "payload"}, at(2100), time.Second)
	const want = "bodies are missing from motion capture: expected cf1, cf2, payload; seen cf2, load; " +
		"missing cf1 (last seen 2.1 s ago), payload (never seen; it has a position that is not a number)"
	if !errors.Is(err, ErrMissing) || err.Error() != want {
		t.Errorf("got %v", err)
	}
	if _, err := tracker.Bodies([]string{"cf1", "cf2"}, at(2100), time.Second); !errors.Is(err, ErrStale) {
		t.Errorf("a body that dropped out gives %v", err)
	}
	if _, err := tracker.Bodies([]string{"cf2"}, at(0), time.Second); !errors.Is(err, ErrStale) {
		t.Errorf("a clock that started again gives %v", err)
	}
}
