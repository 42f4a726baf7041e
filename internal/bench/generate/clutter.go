package generate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// pillars is a forest with up to three times the density of the paper's.
func pillars(d *draft) { d.litter(d.between(1, 3), d.pillar) }

// spheres float at any height.
func spheres(d *draft) { d.litter(d.between(1, 3), d.sphere) }

// clutter mixes spheres, cylinders and turned boxes, many of which can be passed above or below.
func clutter(d *draft) {
	d.litter(d.between(1.5, 3), func(at r3.Vec) problem.Obstacle {
		switch d.IntN(3) {
		case 0:
			return d.sphere(at)
		case 1:
			return problem.Obstacle{Shape: problem.Cylinder, Center: at, Radius: d.between(0.03, 0.25), Height: d.between(0.3, 3)}
		}
		size := r3.Vec{X: d.between(0.2, 0.9), Y: d.between(0.05, 0.3), Z: d.between(0.1, 2)}
		return problem.Obstacle{Center: at, Size: size, Yaw: d.within(math.Pi)}
	})
}

// litter winds a route in any direction and then draws so many obstacles for each square metre.
func (d *draft) litter(density float64, draw func(at r3.Vec) problem.Obstacle) {
	d.follow(d.wander(2+d.IntN(3), d.between(2.5, 5)+d.crew.reach(), 0.9), d.chance(0.7))
	d.widen(0.2, 0.7)
	size := d.Workspace.Size()
	d.scatter(d.Workspace, int(density*size.X*size.Y), 0, draw)
}

func (d *draft) pillar(at r3.Vec) problem.Obstacle {
	return d.upright(at, d.between(0.05, 0.2))
}

// upright returns a square pillar through the whole height of the workspace.
func (d *draft) upright(at r3.Vec, width float64) problem.Obstacle {
	at.Z = d.Workspace.Center().Z
	return problem.Obstacle{Center: at, Size: r3.Vec{X: width, Y: width, Z: d.beyond().Size().Z}}
}

func (d *draft) sphere(at r3.Vec) problem.Obstacle {
	return problem.Obstacle{Shape: problem.Sphere, Center: at, Radius: d.between(0.08, 0.35)}
}

// scatter adds up to count obstacles in a region, off the witness and with their centres some way apart.
func (d *draft) scatter(region r3.Box, count int, apart float64, draw func(at r3.Vec) problem.Obstacle) {
	const triesEach = 30
	want := len(d.Obstacles) + count
	for try := 0; try < triesEach*count && len(d.Obstacles) < want; try++ {
		at := r3.Vec{X: d.between(region.Min.X, region.Max.X), Y: d.between(region.Min.Y, region.Max.Y)}
		if d.flies {
			at.Z = d.between(region.Min.Z, region.Max.Z)
		}
		o := draw(at)
		crowds := func(other problem.Obstacle) bool { return r3.Norm(r3.Sub(o.Center, other.Center)) < apart }
		if !slices.ContainsFunc(d.Obstacles, crowds) && d.swept.clears(o, d.room) {
			d.Obstacles = append(d.Obstacles, o)
		}
	}
}
