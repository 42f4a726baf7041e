package mavlink

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/mavlink/wire"
)

const (
	repeatPeriod = 300 * time.Millisecond
	// reasonPatience is how long after a refusal its reason may come. In that time the vehicle may
	// also show that it obeyed a first command whose answer was lost, and only refused the repeat.
	reasonPatience = 500 * time.Millisecond
)

// step is one thing that a vehicle must do. What it reports of its state confirms the step; an
// acknowledgement only ends the repeats, or tells of a refusal.
type step struct {
	task     string // completes "did not" and "refuses to"
	patience time.Duration
	begin    func(*vehicle) error         // optional
	command  func(*vehicle) *wire.Command // optional; may return nil for none, or none just now
	done     func(*vehicle) bool
	finish   func(*vehicle) // optional
	insist   bool           // the command is repeated whatever the answer, even to a released vehicle
}

// progress is how far one vehicle is in a sequence.
type progress struct {
	step    int
	begun   bool
	began   time.Duration
	repeats metronome
	sent    latest[wire.Command]
	answer  latest[wire.Result]
}

func (p *progress) acknowledge(ack wire.CommandAck, now time.Duration) {
	if p.sent.heard && ack.Action == p.sent.message.Action && !p.answer.heard {
		p.answer.set(ack.Result, now)
	}
}

// sequence takes every vehicle through the same steps. The zero value has ended.
type sequence struct {
	steps   []step
	outcome driver.Phase
	// together makes each vehicle wait for the others after each step, and any failure the end for
	// all. Otherwise a vehicle that fails drops out, and the others go on.
	together bool
	slowest  int // the first step that some vehicle has not done
}

func (s *sequence) running() bool { return s.slowest < len(s.steps) }

// advance returns the first failure of this tick.
func (s *sequence) advance(vehicles []*vehicle) (failure error) {
	slowest := len(s.steps)
	for _, v := range vehicles {
		if p := &v.progress; p.step < len(s.steps) && (!s.together || p.step == s.slowest) {
			done, err := v.perform(&s.steps[p.step])
			switch {
			case err != nil && s.together:
				return fmt.Errorf("%s %w", v.name, err)
			case err != nil:
				failure, *p = cmp.Or(failure, fmt.Errorf("%s %w", v.name, err)), progress{step: len(s.steps)}
			case done:
				*p = progress{step: p.step + 1}
			}
		}
		slowest = min(slowest, v.progress.step)
	}
	s.slowest = slowest
	return failure
}

func (v *vehicle) perform(s *step) (done bool, err error) {
	p := &v.progress
	if v.dialect == nil || v.released && !s.insist {
		return true, nil
	}
	if !p.begun {
		p.begun, p.began = true, v.now
		if s.begin != nil {
			if err := s.begin(v); err != nil {
				return false, err
			}
		}
	}
	answered := p.answer.heard && !s.insist
	refused := answered && p.answer.message != wire.Accepted && p.answer.message != wire.InProgress
	switch {
	case s.done(v):
		if s.finish != nil {
			s.finish(v)
		}
		return true, nil
	case refused && v.now-p.answer.at >= reasonPatience:
		return false, fmt.Errorf("refuses to %s (%v)%s", s.task, p.answer.message, v.texts.warnings(p.began))
	case v.now-p.began > s.patience:
		return false, fmt.Errorf("did not %s within %v%s", s.task, s.patience, v.texts.warnings(p.began))
	case s.command != nil && !answered:
		v.repeat(s.command(v))
	}
	return false, nil
}

func (v *vehicle) repeat(c *wire.Command) {
	p := &v.progress
	if c == nil || !p.repeats.strikes(v.now, repeatPeriod) {
		return
	}
	if p.sent.heard {
		c.Attempt = min(p.sent.message.Attempt, math.MaxUint8-1) + 1
	}
	p.sent.set(*c, v.now)
	v.command(*c)
}
