package react

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"pcdbcbs/planner/problem"
)

// Memory is for how long a sighting helps to predict a body, in seconds.
const Memory = 0.25

// Sighting is where a body was some seconds ago.
type Sighting struct {
	Age      float64
	Position r3.Vec
}

// sinceLeap leaves out what came before a leap that no body makes, as when a tracker has taken another for it.
func sinceLeap(seen []Sighting) []Sighting {
	const leap, fastest = 0.1, 5 // m and m/s
	seen = slices.SortedStableFunc(slices.Values(seen), func(a, b Sighting) int { return cmp.Compare(a.Age, b.Age) })
	for i := 1; i < len(seen); i++ {
		if r3.Norm(r3.Sub(seen[i].Position, seen[i-1].Position)) > leap+fastest*(seen[i].Age-seen[i-1].Age) {
			return seen[:i]
		}
	}
	return seen
}

// Predict returns an obstacle that keeps the velocity of its sightings, of which there is at least one. As it
// may turn, it gets a margin that grows with the time ahead and with its speed. One that stands still gets none.
func Predict(o problem.Obstacle, seen []Sighting) problem.Obstacle {
	const (
		leastSpan, leastSpeed = 0.05, 0.08 // s and m/s, below which motion is not told from noise
		doubt, reaction       = 0.5, 1.0   // the margin over the way that it goes, and the seconds that count as gone at once
		growing, horizon      = 1.0, 60.0  // s
	)
	var times []float64
	var coordinates [3][]float64
	for _, s := range sinceLeap(seen) {
		times = append(times, -s.Age)
		for axis, value := range [3]float64{s.Position.X, s.Position.Y, s.Position.Z} {
			coordinates[axis] = append(coordinates[axis], value)
		}
	}
	var velocity, now r3.Vec
	now.X, velocity.X = stat.LinearRegression(times, coordinates[0], nil, false)
	now.Y, velocity.Y = stat.LinearRegression(times, coordinates[1], nil, false)
	now.Z, velocity.Z = stat.LinearRegression(times, coordinates[2], nil, false)
	if speed := r3.Norm(velocity); slices.Max(times)-slices.Min(times) > leastSpan && speed > leastSpeed {
		o.Center, o.Motion = now, new(problem.Motion)
		for _, time := range []float64{-horizon, 0, growing, horizon} {
			stop := problem.Stop{Time: time, Center: r3.Add(now, r3.Scale(time, velocity)), Margin: doubt * speed * (reaction + min(max(time, 0), growing))}
			o.Motion.Path = append(o.Motion.Path, stop)
		}
		return o
	}
	// It has a motion all the same, as it may yet leave a goal that it stands on.
	o.Center = r3.Vec{X: stat.Mean(coordinates[0], nil), Y: stat.Mean(coordinates[1], nil), Z: stat.Mean(coordinates[2], nil)}
	o.Motion = new(problem.Motion)
	return o
}
