package crazyflie

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner/problem"
)

// The values of the firmware's form_ctrl, which say what the cable forces should stay near.
const (
	nearZero     = 0
	nearPrevious = 1
	nearPlan     = 2 // or more
)

// allocator splits the force on the payload among the cables, keeping each pair of robots on their
// own sides of a plane through the payload.
type allocator struct {
	lengths          []float64
	radius           float64 // of a robot
	formation        float64 // form_ctrl
	towardsReference float64 // lambda
	alongForce       float64 // lambda_svm: how much a plane should contain the payload's force

	walls            []wall
	forces, previous []r3.Vec
}

// wall is the demand normal · force ≤ 0 on one robot's cable, with its multiplier.
type wall struct {
	robot  int
	normal r3.Vec
	push   float64
}

func newAllocator(team *problem.Multirotors) allocator {
	n := team.Size()
	a := allocator{radius: team.Radius, towardsReference: 20, alongForce: 10, forces: make([]r3.Vec, n), previous: make([]r3.Vec, n)}
	for _, robot := range team.Robots {
		a.lengths = append(a.lengths, robot.CableLength)
	}
	return a
}

// solve minimises ½ Σ|μ|² + λ Σ|μ − reference|² over cable forces μ that add up to total and keep
// behind their walls. That is a projection, which Hildreth's method finds one demand at a time.
// The answer is valid until the next call.
func (a *allocator) solve(total, payload r3.Vec, robots []r3.Vec, plan []control.CableSetpoint) (forces []r3.Vec, ok bool) {
	const sweeps, tolerance = 200, 1e-4
	a.raiseWalls(total, payload, robots)
	weight := 2 * a.towardsReference / (1 + 2*a.towardsReference)
	for i := range a.forces {
		switch {
		case a.formation >= nearPlan:
			a.forces[i] = r3.Scale(weight, plan[i].Force)
		case a.formation == nearPrevious:
			a.forces[i] = r3.Scale(weight, a.previous[i])
		default:
			a.forces[i] = r3.Vec{}
		}
	}
	for range sweeps {
		missing := total
		for _, force := range a.forces {
			missing = r3.Sub(missing, force)
		}
		for i, force := range a.forces {
			a.forces[i] = vec.AddScaled(force, 1/float64(len(a.forces)), missing)
		}
		var moved float64
		for i := range a.walls {
			w := &a.walls[i]
			change := max(r3.Dot(w.normal, a.forces[w.robot]), -w.push)
			a.forces[w.robot], w.push = vec.AddScaled(a.forces[w.robot], -change, w.normal), w.push+change
			moved += math.Abs(change)
		}
		if moved < tolerance*vec.Length(total) {
			copy(a.previous, a.forces)
			return a.forces, true
		}
	}
	return nil, false
}

func (a *allocator) raiseWalls(total, payload r3.Vec, robots []r3.Vec) {
	a.walls = a.walls[:0]
	for i := range robots {
		for j := i + 1; j < len(robots); j++ {
			n := separatingNormal(r3.Sub(robots[i], payload), r3.Sub(robots[j], payload), r3.Scale(math.Sqrt(a.alongForce), total))
			upward := r3.Cross(vec.Direction(r3.Cross(n, vec.Up)), n)
			a.walls = append(a.walls, a.tilted(i, n, upward), a.tilted(j, r3.Scale(-1, n), upward))
		}
	}
}

// tilted leans a wall over the robot's side by the angle that leaves room for its radius.
func (a *allocator) tilted(robot int, normal, upward r3.Vec) wall {
	half := min(a.radius/(2*a.lengths[robot]), 1) // the sine of half that angle
	return wall{robot: robot, normal: vec.AddScaled(r3.Scale(1-2*half*half, normal), 2*half*math.Sqrt(1-half*half), upward)}
}

// separatingNormal returns the direction of the n that minimises |n|² + (n·f)² with n·a ≤ −1 and n·b ≥ 1.
func separatingNormal(a, b, f r3.Vec) r3.Vec {
	inverse := func(v r3.Vec) r3.Vec { return vec.AddScaled(v, -r3.Dot(f, v)/(1+r3.Norm2(f)), f) } // (I + f fᵀ)⁻¹ v
	// By duality, n lies along the point between −a and b that is nearest to zero in that metric.
	from, along := r3.Scale(-1, a), r3.Add(a, b)
	t := 0.5
	if size := r3.Dot(along, inverse(along)); size > 0 {
		t = min(max(-r3.Dot(from, inverse(along))/size, 0), 1)
	}
	return vec.Direction(inverse(vec.AddScaled(from, t, along)))
}
