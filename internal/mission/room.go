package mission

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/planner/problem"
)

// obstruction returns what the team would hit on a leg that no planner has seen.
func (f *flight) obstruction(l leg) error {
	const samples = 40
	for k := range samples + 1 {
		if err := f.contact(places(l.at(l.duration * float64(k) / samples))); err != nil {
			return err
		}
	}
	return nil
}

// roomBelow reports whether the team can go straight down from a setpoint to the floor.
func (f *flight) roomBelow(s driver.Setpoint, floor []float64) bool {
	return f.obstruction(f.rig.descend(hold(s, 0), floor, gentle)) == nil
}

func (f *flight) contact(bodies []r3.Vec) error {
	robots := bodies[:len(bodies)-1]
	for i, at := range bodies {
		radius := f.rig.Radius
		if i == len(robots) {
			radius = problem.LinkRadius
		}
		for k := range f.obstacles {
			if gap(&f.obstacles[k], at) < radius {
				return fmt.Errorf("%s would touch obstacle %d", f.names[i], k+1)
			}
		}
		for j := i + 1; j < len(robots); j++ {
			if r3.Norm(r3.Sub(at, robots[j])) < 2*radius {
				return fmt.Errorf("%s would touch %s", f.names[i], f.names[j])
			}
		}
	}
	return nil
}

func gap(o *problem.Obstacle, at r3.Vec) float64 {
	p := r3.NewRotation(-o.Yaw, r3.Vec{Z: 1}).Rotate(r3.Sub(at, o.Center))
	switch o.Shape {
	case problem.Sphere:
		return r3.Norm(p) - o.Radius
	case problem.Cylinder:
		return math.Hypot(max(math.Hypot(p.X, p.Y)-o.Radius, 0), max(math.Abs(p.Z)-o.Height/2, 0))
	default:
		return r3.Norm(r3.Vec{X: max(math.Abs(p.X)-o.Size.X/2, 0), Y: max(math.Abs(p.Y)-o.Size.Y/2, 0), Z: max(math.Abs(p.Z)-o.Size.Z/2, 0)})
	}
}
