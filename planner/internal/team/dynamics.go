package team

import (
	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/kernel"
)

// Dynamics is a team as the optimiser sees it. No method allocates.
//
// Derivatives are taken with respect to z = (u, x, τ): the action, the minimal state, and the
// logarithm of the time step.
type Dynamics interface {
	Layout() *Layout

	// Advance takes Euler steps of h seconds from path[0] under u, and fills the rest of path.
	Advance(path [][]float64, u []float64, h float64)
	// Linearise writes the derivative of the state after some such steps from x into the blocks of
	// jacobian that the layout lists.
	Linearise(jacobian kernel.Matrix, x, u []float64, h float64, steps int)

	// Points writes the layout's points for the state x.
	Points(x []float64, points []geom.Vec)
	// PointGradient adds the gradient of along · points[point], where points belong to x.
	PointGradient(gradient *Gradient, x []float64, points []geom.Vec, point int, along geom.Vec)

	// Measure writes the value of each of the layout's Derived quantities.
	Measure(x, u, values []float64)
	// MeasureGradient adds the gradient of one such quantity.
	MeasureGradient(gradient *Gradient, x, u []float64, quantity int)
}

// Layout describes a team's variables and shapes.
type Layout struct {
	Actions, States []Variable
	Derived         []Limit
	Blocks          []Block // cover every entry of the dynamics' Jacobian that can differ from zero

	Dt    float64 // the model's time step
	Stage float64 // how long an action can be held, in seconds, and lose little

	Robots int
	Points int      // shapes are spanned between points
	Joints int      // the first so many points are the joints, which stay in the workspace
	Anchor []Weight // blends points into the one that passes via points
	Shapes []Shape
	Pairs  [][2]int // shapes that can hit each other
}

// Variable is one component of an action or a minimal state.
type Variable struct {
	Limit
	Scale     float64 // a change over which the dynamics stay nearly linear
	Tolerance float64 // how far a state may end from the goal; +Inf leaves it free
	Shared    bool    // it moves the whole team, not one robot or link
}

// Limit bounds a quantity. The zero value does not.
type Limit struct {
	Low, High float64
	Scale     float64 // a violation of this size is as bad as a metre of penetration
	On        Dependence
}

// Dependence is what a quantity is a function of.
type Dependence int

// The dependences.
const (
	State Dependence = iota
	Action
	Both
)

// Block is a rectangle of a Jacobian.
type Block struct{ Row, Col, Rows, Cols int }

// Weight is a point's share in a blend.
type Weight struct {
	Point int
	Share float64
}

// Blend returns the weighted sum of some of the points.
func Blend(weights []Weight, points []geom.Vec) (sum geom.Vec) {
	for _, w := range weights {
		sum = sum.Plus(w.Share, points[w.Point])
	}
	return sum
}

// Shape is the convex hull of some points, widened by a radius.
type Shape struct {
	Points []int
	Radius float64
}

// Gradient is a sparse derivative with respect to z. Entries with the same index add up.
type Gradient struct {
	Index []int
	Value []float64
}

// Reset empties g and keeps its storage.
func (g *Gradient) Reset() { g.Index, g.Value = g.Index[:0], g.Value[:0] }

// Put appends one entry.
func (g *Gradient) Put(index int, value float64) {
	g.Index = append(g.Index, index)
	g.Value = append(g.Value, value)
}

// Add appends the consecutive entries, from index on, that are not zero.
func (g *Gradient) Add(index int, values ...float64) {
	for i, value := range values {
		if value != 0 {
			g.Put(index+i, value)
		}
	}
}

// AddVec appends three consecutive entries.
func (g *Gradient) AddVec(index int, v geom.Vec) { g.Add(index, v.X, v.Y, v.Z) }
