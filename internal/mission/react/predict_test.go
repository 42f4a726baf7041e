package react_test

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/mission/react"
	"pcdbcbs/planner/problem"
)

func TestPredictionKeepsTheVelocityAndGrowsMoreDoubtful(t *testing.T) {
	noise := rand.New(rand.NewPCG(1, 1))
	for _, velocity := range []r3.Vec{{}, {X: 0.3}, {X: -0.6, Y: 0.8}} {
		var seen []react.Sighting
		for age := 0.0; age < react.Memory; age += 0.01 {
			seen = append(seen, react.Sighting{Age: age, Position: r3.Add(r3.Scale(-age, velocity), r3.Vec{X: 0.001 * noise.NormFloat64()})})
		}
		o := react.Predict(problem.Obstacle{Shape: problem.Sphere, Radius: 0.2}, seen)
		if miss := r3.Norm(r3.Sub(o.At(2).Center, r3.Scale(2, velocity))); miss > 0.02 {
			t.Errorf("at %v m/s it is %.3f m off after 2 s", velocity, miss)
		}
		now, later := o.Stop(0).Margin, o.Stop(1).Margin
		if moves := velocity != (r3.Vec{}); moves != (now > 0) || moves != (later > now) {
			t.Errorf("at %v m/s the margin goes from %.2f to %.2f m", velocity, now, later)
		}
	}
}

func TestALeapIsNoMotion(t *testing.T) {
	seen := []react.Sighting{{Age: 0.2}, {Age: 0.11}, {Age: 0.1, Position: r3.Vec{X: 2}}, {Position: r3.Vec{X: 2}}}
	if o := react.Predict(problem.Obstacle{Shape: problem.Sphere, Radius: 0.2}, seen); o.At(1).Center.X != 2 {
		t.Errorf("in a second it is at %v", o.At(1).Center)
	}
}
