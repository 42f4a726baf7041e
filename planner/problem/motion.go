package problem

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/spatial/r3"
)

// Motion is how an obstacle moves, without turning. Time 0 is a plan's first state.
type Motion struct {
	Velocity r3.Vec // from the obstacle's Center; used only without a Path
	Path     []Stop // at rising times; it is followed in straight lines, and its ends are held

	Elapsed float64 // how much of the motion has passed at time 0, s
}

// Stop is where an obstacle's centre is at a time.
type Stop struct {
	Time   float64
	Center r3.Vec

	// Margin is further room to give it then, as to a prediction that may be wrong. The planner gives
	// up time for as much of that as it can get, and no rule demands it.
	Margin float64
}

// At returns the obstacle standing where it is at a time.
func (o Obstacle) At(time float64) Obstacle {
	if o.Motion != nil {
		o.Center, o.Motion = o.Stop(time).Center, nil
	}
	return o
}

// Stop returns where an obstacle is at a time, and its margin then.
func (o Obstacle) Stop(time float64) Stop {
	m := o.Motion
	if m == nil {
		return Stop{Time: time, Center: o.Center}
	}
	since := time + m.Elapsed
	switch next := sort.Search(len(m.Path), func(i int) bool { return m.Path[i].Time > since }); {
	case len(m.Path) == 0:
		return Stop{Time: time, Center: r3.Add(o.Center, r3.Scale(since, m.Velocity))}
	case next == 0 || next == len(m.Path):
		return Stop{time, m.Path[max(next-1, 0)].Center, m.Path[max(next-1, 0)].Margin}
	default:
		from, to := m.Path[next-1], m.Path[next]
		share := (since - from.Time) / (to.Time - from.Time)
		return Stop{time, r3.Add(from.Center, r3.Scale(share, r3.Sub(to.Center, from.Center))), from.Margin + share*(to.Margin-from.Margin)}
	}
}

// Moves reports whether any of the obstacles does.
func Moves(obstacles []Obstacle) bool {
	return slices.ContainsFunc(obstacles, func(o Obstacle) bool { return o.Motion != nil })
}

// After returns the obstacles as a plan sees them that begins so many seconds later. They keep their order.
func After(obstacles []Obstacle, seconds float64) []Obstacle {
	return changeMoving(obstacles, func(o *Obstacle) {
		later := *o.Motion
		later.Elapsed, o.Motion = later.Elapsed+seconds, &later
	})
}

// Standing returns the obstacles with an empty map in place of each that moves, so that the rest keep their numbers.
func Standing(obstacles []Obstacle) []Obstacle {
	return changeMoving(obstacles, func(o *Obstacle) { *o = Obstacle{Shape: Mapped, Map: new(Map)} })
}

func changeMoving(obstacles []Obstacle, change func(*Obstacle)) []Obstacle {
	if !Moves(obstacles) {
		return obstacles
	}
	obstacles = slices.Clone(obstacles)
	for i := range obstacles {
		if obstacles[i].Motion != nil {
			change(&obstacles[i])
		}
	}
	return obstacles
}
