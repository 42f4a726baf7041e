package unicycle

import (
	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/kernel"
	"pcdbcbs/planner/internal/team"
)

// instant is the velocities in one state: the commanded ones, projected onto those that keep every
// rod's length. Each rod exchanges an impulse between its two robots, and the impulses solve a
// tridiagonal system.
type instant struct {
	headings, rods []geom.Vec // unit vectors
	velocities     []geom.Vec
	impulses       []float64
	ratios, pivots []float64 // the system's factorisation
}

func newInstant(robots int) instant {
	vectors, numbers := team.Grid[geom.Vec](3, robots), team.Grid[float64](3, robots-1)
	return instant{vectors[0], vectors[1][:robots-1], vectors[2], numbers[0], numbers[1], numbers[2]}
}

// load makes x and u the current instant.
func (t *Team) load(x, u []float64) {
	now := &t.now
	for i := range now.headings {
		now.headings[i] = geom.Heading(x[t.headingAt(i)])
		now.velocities[i] = now.headings[i].Scale(u[2*i])
	}
	for i := range now.rods {
		now.rods[i], now.pivots[i] = geom.Heading(x[t.rodAt(i)]), 2
		if i > 0 {
			coupling := now.rods[i].Dot(now.rods[i-1])
			now.ratios[i] = coupling / now.pivots[i-1]
			now.pivots[i] -= coupling * now.ratios[i]
		}
	}
	clear(now.impulses)
	now.project(now.velocities, now.impulses)
}

// project removes from velocities whatever would stretch a rod. On entry impulses holds any further
// stretch to remove, and on return the impulses that did so.
func (now *instant) project(velocities []geom.Vec, impulses []float64) {
	for i, rod := range now.rods {
		impulses[i] += rod.Dot(velocities[i+1].Sub(velocities[i]))
		if i > 0 {
			impulses[i] += now.ratios[i] * impulses[i-1]
		}
	}
	for i := len(now.rods) - 1; i >= 0; i-- {
		impulses[i] /= now.pivots[i]
		if i+1 < len(now.rods) {
			impulses[i] += now.ratios[i+1] * impulses[i+1]
		}
		velocities[i] = velocities[i].Plus(impulses[i], now.rods[i])
		velocities[i+1] = velocities[i+1].Plus(-impulses[i], now.rods[i])
	}
}

// step writes the Euler step from x, which is the current instant, to next.
func (t *Team) step(next, x, u []float64, h float64) {
	v := t.now.velocities
	next[0], next[1] = x[0]+h*v[0].X, x[1]+h*v[0].Y
	for i := range v {
		next[t.headingAt(i)] = x[t.headingAt(i)] + h*u[2*i+1]
	}
	for i := range t.links {
		next[t.rodAt(i)] = x[t.rodAt(i)] + h*t.swing(v, i)
	}
}

// swing returns the rate at which velocities turn a rod.
func (t *Team) swing(velocities []geom.Vec, rod int) float64 {
	return t.now.rods[rod].Left().Dot(velocities[rod+1].Sub(velocities[rod])) / t.links[rod].Length
}

// Advance implements [team.Dynamics].
func (t *Team) Advance(path [][]float64, u []float64, h float64) {
	for k := range len(path) - 1 {
		t.load(path[k], u)
		t.step(path[k+1], path[k], u, h)
	}
}

// sensitivity is the scratch space of Linearise.
type sensitivity struct {
	x, next    []float64
	velocities []geom.Vec
	impulses   []float64
	step       kernel.Matrix // the derivative of one step's change of state
	before     kernel.Matrix
}

func newSensitivity(robots, columns int) sensitivity {
	states := 2*robots + 1
	return sensitivity{
		x: make([]float64, states), next: make([]float64, states),
		velocities: make([]geom.Vec, robots), impulses: make([]float64, robots-1),
		step: kernel.NewMatrix(states, columns), before: kernel.NewMatrix(states, columns),
	}
}

// Linearise implements [team.Dynamics].
func (t *Team) Linearise(jacobian kernel.Matrix, x, u []float64, h float64, steps int) {
	d, states := &t.sensitivity, len(x)
	jacobian.Zero()
	for i := range x {
		jacobian.Row(i)[t.column(i)] = 1
	}
	copy(d.x, x)
	for range steps {
		t.load(d.x, u)
		t.step(d.next, d.x, u, h)
		t.differentiateStep(u, h)
		d.before.CopyFrom(jacobian)
		kernel.MulAdd(jacobian, d.step.View(0, t.column(0), states, states), d.before)
		for i := range x {
			kernel.Axpy(jacobian.Row(i)[:len(u)], 1, d.step.Row(i)[:len(u)])
			jacobian.Row(i)[t.timeColumn()] += d.next[i] - d.x[i]
		}
		d.x, d.next = d.next, d.x
	}
}

// differentiateStep fills the sensitivity's step for the current instant.
func (t *Team) differentiateStep(u []float64, h float64) {
	now, d := &t.now, &t.sensitivity
	// respond projects the change of velocities that has been set up, and writes it as a column.
	respond := func(column int) {
		now.project(d.velocities, d.impulses)
		d.step.Row(0)[column], d.step.Row(1)[column] = h*d.velocities[0].X, h*d.velocities[0].Y
		for i := range t.links {
			d.step.Row(t.rodAt(i))[column] = h * t.swing(d.velocities, i)
		}
		clear(d.velocities)
		clear(d.impulses)
	}
	for i, heading := range now.headings {
		d.velocities[i] = heading
		respond(2 * i)
		d.velocities[i] = heading.Left().Scale(u[2*i])
		respond(t.column(t.headingAt(i)))
		d.step.Row(t.headingAt(i))[2*i+1] = h
	}
	for i, rod := range now.rods {
		d.velocities[i], d.velocities[i+1] = rod.Left().Scale(now.impulses[i]), rod.Left().Scale(-now.impulses[i])
		d.impulses[i] = t.swing(now.velocities, i) * t.links[i].Length
		respond(t.column(t.rodAt(i)))
	}
}
