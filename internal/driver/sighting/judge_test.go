package sighting

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

const frame = 10 * time.Millisecond

// camera shows a judge a body that moves along x, with 0.3 mm of noise.
type camera struct {
	Judge
	random *rand.Rand
	speed  float64
	now    time.Duration
	latest Sample
}

func newCamera(role Role, speed float64) *camera {
	c := &camera{Judge: Judge{Role: role}, random: rand.New(rand.NewPCG(1, 1)), speed: speed}
	c.run(time.Second, truly)
	return c
}

func (c *camera) take() Sample {
	c.now += frame
	position := r3.Vec{X: 1 + c.speed*c.now.Seconds() + 3e-4*c.random.NormFloat64(), Z: 1}
	return Sample{problem.Pose{Position: position, Orientation: quat.Number{Real: 1}}, true, c.now}
}

// show returns how many samples were admitted, and the verdict on the last.
func (c *camera) show(length time.Duration, change func(*Sample)) (admitted int, verdict error) {
	for range length / frame {
		s := c.take()
		change(&s)
		if c.latest, verdict = s, c.Admit(s); verdict == nil {
			admitted++
		}
	}
	return admitted, verdict
}

func (c *camera) run(length time.Duration, change func(*Sample)) { _, _ = c.show(length, change) }

func truly(*Sample)   {}
func aside(s *Sample) { s.Position.Y += 0.3 }

func (c *camera) frozen(s *Sample) { s.Pose = c.latest.Pose }

func TestLiesAreNeverAdmittedInARun(t *testing.T) {
	for _, speed := range []float64{0, 1.5} {
		c := newCamera(Moving, speed)
		for want, lie := range map[error]func(*Sample){
			ErrAtOrigin:  func(s *Sample) { s.Position = r3.Vec{} },
			ErrNotFinite: func(s *Sample) { s.Position.Y = math.NaN() },
			ErrRepeated:  c.frozen,
			ErrJumped:    aside,
			ErrTurned:    func(s *Sample) { s.Orientation = quat.Number{Kmag: 1} },
			ErrMarkers:   func(s *Sample) { s.Oriented = false },
		} {
			for _, length := range []time.Duration{frame, 50 * time.Millisecond, 300 * time.Millisecond, 20 * time.Second} {
				if length > time.Second {
					c.now += 5 * frame // it begins in a drop-out
				}
				if admitted, verdict := c.show(length, lie); admitted > 0 || !errors.Is(verdict, want) {
					t.Errorf("%v for %v at %v m/s: %d admitted, and then %v", want, length, speed, admitted, verdict)
				}
				if admitted, verdict := c.show(time.Second, truly); admitted < 100 {
					t.Errorf("after %v for %v at %v m/s: %d of 100 admitted, and then %v", want, length, speed, admitted, verdict)
				}
			}
		}
	}
}

func TestASwapStaysFalseThroughADropOut(t *testing.T) {
	c := newCamera(Resting, 0)
	c.run(5*frame, aside)
	c.now += time.Second
	if admitted, _ := c.show(time.Second, aside); admitted > 0 {
		t.Errorf("%d were admitted", admitted)
	}
}

// Just after a drop-out, a fast body's reach grows past its neighbour within a few frames.
func TestASwapJustAfterADropOutStaysFalse(t *testing.T) {
	c := newCamera(Moving, 1.5)
	c.now += 10 * frame
	c.run(2*frame, truly)
	if admitted, _ := c.show(time.Second, func(s *Sample) { s.Position.Y += 0.35 }); admitted > 0 {
		t.Errorf("%d were admitted", admitted)
	}
}

func TestAnOutlierBeforeADropOutIsForgotten(t *testing.T) {
	c := newCamera(Moving, 1.5)
	c.run(frame, func(s *Sample) { s.Position.X += 0.2 })
	c.now += 10 * frame
	if admitted, verdict := c.show(time.Second, truly); admitted < 100 {
		t.Errorf("%d of 100 admitted, and then %v", admitted, verdict)
	}
}

func TestABodyMayBeCarriedElsewhereBetweenRuns(t *testing.T) {
	c := newCamera(Free, 0)
	if admitted, _ := c.show(settlingTime, aside); admitted > 0 {
		t.Errorf("%d were admitted before it had settled", admitted)
	}
	if admitted, verdict := c.show(time.Second, aside); admitted < 100 {
		t.Errorf("%d of 100 admitted, and then %v", admitted, verdict)
	}
}

func TestALieFromARunOutlastsItUntilTheBodyIsCovered(t *testing.T) {
	c := newCamera(Moving, 0)
	c.run(time.Second, aside)
	c.Role = Free
	if admitted, _ := c.show(time.Minute, aside); admitted > 0 {
		t.Errorf("%d were admitted", admitted)
	}
	c.now += time.Second
	if _, verdict := c.show(frame, aside); verdict != nil {
		t.Error(verdict)
	}
}

func TestRepeatsAreHonestUntilTheyWereNot(t *testing.T) {
	for _, role := range []Role{Free, Resting} {
		c := newCamera(role, 0)
		if admitted, verdict := c.show(time.Minute, c.frozen); admitted < 6000 {
			t.Errorf("a body that lies still: %v", verdict)
		}
		for length, want := range []error{nil, ErrRepeated} { // as it touches down, and for a whole second
			c.Role = Moving
			c.run(frame+time.Duration(length)*time.Second, c.frozen)
			c.Role = role
			if _, verdict := c.show(frame, c.frozen); !errors.Is(verdict, want) {
				t.Errorf("after %d s of repeats in motion: %v", length, verdict)
			}
		}
		if _, verdict := c.show(frame, truly); verdict != nil {
			t.Errorf("once it has thawed: %v", verdict)
		}
	}
}

// Frames come late and in bunches, of which a short queue keeps only the first and the last.
func TestBadTimingIsNoJump(t *testing.T) {
	for _, speed := range []float64{0, 1, 2} {
		c := newCamera(Moving, speed)
		for range 1000 {
			bunch := []Sample{c.take()}
			for range c.random.IntN(25) {
				bunch = append(bunch[:1], c.take())
			}
			for _, s := range bunch {
				s.At = c.now
				if err := c.Admit(s); err != nil {
					t.Fatalf("at %v m/s, after %v: %v", speed, c.now, err)
				}
			}
		}
	}
}

func TestAFallAndATumbleAreNoJump(t *testing.T) {
	c := newCamera(Moving, 0)
	began := c.now
	if admitted, verdict := c.show(time.Second, func(s *Sample) {
		t := (s.At - began).Seconds()
		s.Position.Z -= problem.Gravity * t * t / 2
		s.Orientation = quat.Number(r3.NewRotation(30*t, r3.Vec{X: 1}))
	}); admitted < 100 {
		t.Errorf("%d of 100 admitted, and then %v", admitted, verdict)
	}
}

func TestNoiseInMillimetresIsNamed(t *testing.T) {
	c := &camera{random: rand.New(rand.NewPCG(1, 1))}
	c.run(frame, func(s *Sample) { s.Position = r3.Vec{X: 1000} })
	if _, verdict := c.show(frame, func(s *Sample) { s.Position = r3.Vec{X: 1000.3} }); verdict == nil || !strings.Contains(verdict.Error(), "millimetres") {
		t.Errorf("got %v", verdict)
	}
}
