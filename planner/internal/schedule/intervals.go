package schedule

import (
	"cmp"
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
)

// interval is a span of time.
type interval struct{ from, until float64 }

// safe returns, in order, the times in which the team can be at a place.
func (s *search) safe(p place) []interval {
	intervals, known := s.intervals[p]
	if known {
		return intervals
	}
	if s.cover(p); s.shift(p) == (geom.Vec{}) || s.fits() {
		var taken []interval
		for i := range s.World.Movers {
			taken = s.appendTaken(taken, i)
		}
		slices.SortFunc(taken, func(a, b interval) int { return cmp.Compare(a.from, b.from) })
		free := 0.0
		for _, t := range append(taken, interval{math.Inf(1), math.Inf(1)}) {
			// The first moments are spared, as the team cannot be gone earlier than at once.
			if until := max(t.from-s.early, t.from/2); until > free {
				intervals = append(intervals, interval{free, until})
			}
			free = max(free, t.until+s.early)
		}
	}
	s.intervals[p] = intervals
	return intervals
}

// appendTaken adds the times in which a mover is too near to the balls. It skips ahead by as long as the
// mover needs to close the gap, or to open it.
func (s *search) appendTaken(taken []interval, mover int) []interval {
	const (
		horizon  = 600 // s after a mover's last change
		recovery = 0.2 // m/s at which a team that starts too near must gain room
	)
	m := &s.World.Movers[mover]
	since := math.NaN() // the place has been taken
	for time, before := 0.0, 0.0; time < m.Settles()+horizon; {
		leg, excused := m.Leg(time), s.startAt[mover]-0.1*s.stride+recovery*time
		wanted := s.Clearance + s.room*s.stride + s.heed*m.Margin(time)
		spare, closing := s.gap(m, time)-min(wanted, excused), leg.Velocity.Norm()+math.Abs(leg.Growth)+1e-9
		if excused < wanted {
			closing += recovery
		}
		switch {
		case spare < 0 && math.IsNaN(since):
			since = (before + 3*time) / 4
		case spare >= 0 && !math.IsNaN(since):
			taken, since = append(taken, interval{since, time}), math.NaN()
		}
		before = time + math.Abs(spare)/closing
		time = min(time+max(math.Abs(spare), s.stride/2)/closing, leg.Until)
		before = min(before, time)
	}
	if !math.IsNaN(since) {
		taken = append(taken, interval{since, math.Inf(1)})
	}
	return taken
}
