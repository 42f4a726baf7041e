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
	Margin float64 // by which it is larger on every side then, as a prediction is to allow for doubt
}

// At returns the obstacle standing where it is at a time.
func (o Obstacle) At(time float64) Obstacle {
	m := o.Motion
	if m == nil {
		return o
	}
	o.Motion, time = nil, time+m.Elapsed
	margin := 0.0
	switch next := sort.Search(len(m.Path), func(i int) bool { return m.Path[i].Time > time }); {
	case len(m.Path) == 0:
		o.Center = r3.Add(o.Center, r3.Scale(time, m.Velocity))
	case next == 0 || next == len(m.Path):
		o.Center, margin = m.Path[max(next-1, 0)].Center, m.Path[max(next-1, 0)].Margin
	default:
		from, to := m.Path[next-1], m.Path[next]
		share := (time - from.Time) / (to.Time - from.Time)
		o.Center, margin = r3.Add(from.Center, r3.Scale(share, r3.Sub(to.Center, from.Center))), from.Margin+share*(to.Margin-from.Margin)
	}
	if o.Shape == Box {
		o.Size = r3.Add(o.Size, r3.Vec{X: 2 * margin, Y: 2 * margin, Z: 2 * margin})
	} else {
		o.Radius, o.Height = o.Radius+margin, o.Height+2*margin
	}
	return o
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
