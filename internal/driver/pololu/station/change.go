package station

import (
	"fmt"
	"time"

	"pcdbcbs/internal/driver/pololu/wire"
	"pcdbcbs/planner/problem"
)

const (
	// commitBy is how long before two plans part all robots must hold the new one. That leaves them time to confirm the change.
	commitBy = confirmBy - 10*wire.Cycle
	// answerWithin is ample for a robot to take up an upload, if its program does so while it drives.
	answerWithin = 20 * wire.Cycle
)

// change is a plan that goes to the robots while they drive. Up to some time it agrees with the one that they
// are on, so each can change over by itself until then. None does before all hold it, and all stop unless all have.
type change struct {
	run             uint8
	began           time.Duration
	since, duration time.Duration // as the station will have them
	parts           time.Duration // when the two plans do
	committed       bool
}

// Change implements [driver.Changer].
func (s *Station) Change(plan *problem.Plan, from, shared time.Duration) {
	all, err := trajectories(s.team, plan)
	if s.stage != running || s.change != nil || err != nil {
		return
	}
	s.change = &change{run: s.prepareUploads(all), began: s.now, since: s.since + from, duration: durationOf(plan), parts: s.since + shared}
}

// advanceChange fails only if the robots might go different ways.
func (s *Station) advanceChange() error {
	c := s.change
	switch {
	case c == nil:
	case c.committed:
		r := s.any(func(r *robot) bool { return r.status.Run != c.run || r.status.State == wire.Holding })
		if r == nil {
			s.change = nil
		} else if s.now >= c.parts+confirmBy {
			return fmt.Errorf("%v did not confirm the new plan, so all have stopped", r)
		}
	case s.now > c.parts+commitBy:
		s.change = nil
	case s.now-c.began > answerWithin && s.any(func(r *robot) bool { return r.status.Run != c.run }) != nil:
		s.change, s.stopsFirst = nil, true
	case s.any(func(r *robot) bool { return !r.is(c.run, wire.Holding) }) == nil:
		s.run, s.since, s.duration, c.committed = c.run, c.since, c.duration, true
		s.changes++
	}
	return nil
}
