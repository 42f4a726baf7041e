// Package unicycle models a chain of wheeled robots that are joined by rods.
//
// A minimal state is the state of package problem, with angles that are never wrapped: the first
// robot's position, the headings, and the rods' angles. The joints are the robots.
package unicycle

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// Team implements [team.Team].
type Team struct {
	model  *problem.Unicycles
	links  []problem.Link
	layout team.Layout

	clearance float64 // that the reserves ask for
	gripping  bool    // wheels must not slide sideways, so sketches keep to the robots' headings

	now         instant
	sensitivity sensitivity
}

// New returns the team for a valid model.
func New(model *problem.Unicycles) *Team {
	t := &Team{model: model, links: model.Links()}
	n := t.size()
	t.layout = team.Layout{
		Dt: model.Dt, Stage: 0.25 * floats.Min(model.RodLengths) / t.topSpeed(),
		Robots: n, Points: (1 + corners) * n, Joints: n,
		Blocks: []team.Block{{Rows: model.StateSize(), Cols: t.timeColumn() + 1}},
	}
	t.describeVariables()
	t.describeShapes()
	t.describeAnchor()
	t.now, t.sensitivity = newInstant(n), newSensitivity(n, t.timeColumn()+1)
	return t
}

// Layout implements [team.Dynamics].
func (t *Team) Layout() *team.Layout { return &t.layout }

// Links implements [team.Structure].
func (t *Team) Links() []problem.Link { return t.links }

// Locate implements [team.Structure]. A chain has no passive joints.
func (t *Team) Locate(_, _ []geom.Vec) {}

// Robots implements [team.Structure].
func (t *Team) Robots() []team.Robot {
	robots := make([]team.Robot, t.size())
	for i := range robots {
		robots[i] = t.newRobot()
	}
	return robots
}

func (t *Team) size() int { return len(t.links) + 1 }

// headingAt and rodAt are offsets in a minimal state, and column turns those into offsets in z.
func (t *Team) headingAt(robot int) int { return 2 + robot }
func (t *Team) rodAt(rod int) int       { return 2 + t.size() + rod }
func (t *Team) column(state int) int    { return 2*t.size() + state }
func (t *Team) timeColumn() int         { return t.column(t.model.StateSize()) }

func (t *Team) topSpeed() float64 { return max(t.model.MaxSpeed, -t.model.MinSpeed) }
func (t *Team) topTurn() float64  { return max(t.model.MaxTurn, -t.model.MinTurn) }

func (t *Team) describeVariables() {
	m, l, n := t.model, &t.layout, t.size()
	action := func(low, high float64) team.Variable {
		scale := max(high, -low, 1e-3)
		return team.Variable{Scale: scale, Limit: team.Limit{Low: low, High: high, Scale: 3 * scale, On: team.Action}}
	}
	for range n {
		l.Actions = append(l.Actions, action(m.MinSpeed, m.MaxSpeed), action(m.MinTurn, m.MaxTurn))
	}
	// The goal is met when the distance plus half the sum of the angles' errors is within 0.01.
	position := team.Variable{Scale: 0.5, Tolerance: 0.0015, Shared: true}
	l.States = []team.Variable{position, position}
	for range 2*n - 1 {
		l.States = append(l.States, team.Variable{Scale: 1, Tolerance: 0.01 / float64(2*n-1)})
	}
	// Each bend between two rods is a derived quantity: the chain cannot fold through itself.
	for range n - 2 {
		l.Derived = append(l.Derived, team.Limit{Low: -math.Pi, High: math.Pi, Scale: 3})
	}
}

// corners is the number of points on each robot's outline. They follow the joints.
const corners = 4

func (t *Team) describeShapes() {
	l, n := &t.layout, t.size()
	for i := range n {
		at := n + corners*i
		l.Shapes = append(l.Shapes, team.Shape{Points: []int{at, at + 1, at + 2, at + 3}})
		for j := range i {
			if j < i-1 || t.links[j].Length < 1.1*math.Hypot(t.model.Length, t.model.Width) {
				l.Pairs = append(l.Pairs, [2]int{j, i})
			}
		}
	}
	for rod := range t.links {
		l.Shapes = append(l.Shapes, team.Shape{Points: []int{rod, rod + 1}, Radius: problem.LinkRadius})
		for i := range n {
			if i != rod && i != rod+1 {
				l.Pairs = append(l.Pairs, [2]int{i, n + rod})
			}
		}
		for other := range rod - 1 {
			l.Pairs = append(l.Pairs, [2]int{n + other, n + rod})
		}
	}
}

func (t *Team) describeAnchor() {
	left := floats.Sum(t.model.RodLengths) / 2
	for i, link := range t.links {
		if share := left / link.Length; share <= 1 {
			t.layout.Anchor = []team.Weight{{Point: i, Share: 1 - share}, {Point: i + 1, Share: share}}
			return
		}
		left -= link.Length
	}
}

// Points implements [team.Dynamics].
func (t *Team) Points(x []float64, points []geom.Vec) {
	n, at := t.size(), geom.Vec{X: x[0], Y: x[1]}
	for i := range n {
		if i > 0 {
			at = at.Plus(t.links[i-1].Length, geom.Heading(x[t.rodAt(i-1)]))
		}
		heading := geom.Heading(x[t.headingAt(i)])
		front, side := heading.Scale(t.model.Length/2), heading.Left().Scale(t.model.Width/2)
		outline := points[n+corners*i:]
		outline[0], outline[1] = at.Add(front).Add(side), at.Add(front).Sub(side)
		outline[2], outline[3] = at.Sub(front).Sub(side), at.Sub(front).Add(side)
		points[i] = at
	}
}

// PointGradient implements [team.Dynamics].
func (t *Team) PointGradient(g *team.Gradient, _ []float64, points []geom.Vec, point int, along geom.Vec) {
	robot := point
	if point >= t.size() {
		robot = (point - t.size()) / corners
		g.Add(t.column(t.headingAt(robot)), along.Dot(points[point].Sub(points[robot]).Left()))
	}
	g.Add(t.column(0), along.X, along.Y)
	for rod := range robot {
		g.Add(t.column(t.rodAt(rod)), along.Dot(points[rod+1].Sub(points[rod]).Left()))
	}
}

// Measure implements [team.Dynamics].
func (t *Team) Measure(x, _, values []float64) {
	for bend := range values {
		values[bend] = x[t.rodAt(bend+1)] - x[t.rodAt(bend)]
	}
}

// MeasureGradient implements [team.Dynamics].
func (t *Team) MeasureGradient(g *team.Gradient, _, _ []float64, bend int) {
	g.Add(t.column(t.rodAt(bend)), -1, 1)
}
