// Package multirotor models multirotors that carry a point payload on cables.
//
// A minimal state is the payload's position and velocity; four numbers for each cable (see cable);
// and each robot's modified Rodrigues parameters and body rates. The joints are the robots and then
// the payload.
package multirotor

import (
	"math"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// Team implements [team.Team].
type Team struct {
	model  *problem.Multirotors
	robots []robot
	links  []problem.Link
	layout team.Layout

	reserves problem.Reserves
	gauges   []gauge // the derived quantities after the cables'
	exactEnd bool    // the goal's attitudes count

	now         instant
	sensitivity sensitivity
	responses   [3]response
	oldest      int // of the responses, less one
}

// New returns the team for a valid model and its reserves, which may be nil.
func New(model *problem.Multirotors, reserves *problem.Reserves) *Team {
	t := &Team{model: model, links: model.Links(), exactEnd: reserves != nil}
	if reserves != nil {
		model = derate(model, *reserves)
		t.model, t.reserves = model, *reserves
	}
	for _, r := range model.Robots {
		t.robots = append(t.robots, newRobot(model, r))
	}
	t.layout = team.Layout{
		Dt: model.Dt, Stage: max(model.Dt, min(0.4/tighter(model.MaxRate, t.reserves.BodyRate), 0.1)),
		Robots: t.size(), Points: t.size() + 1, Joints: t.size() + 1,
		Anchor: []team.Weight{{Point: t.size(), Share: 1}},
	}
	t.now.members = make([]member, t.size())
	t.describeVariables()
	t.describeGauges()
	t.describeBlocks()
	t.describeShapes()
	t.sensitivity = newSensitivity(t.size(), t.timeColumn()+1)
	return t
}

// Layout implements [team.Dynamics].
func (t *Team) Layout() *team.Layout { return &t.layout }

// Links implements [team.Structure].
func (t *Team) Links() []problem.Link { return t.links }

// Robots implements [team.Structure].
func (t *Team) Robots() []team.Robot {
	robots := make([]team.Robot, t.size())
	for i, r := range t.robots {
		robots[i] = r
	}
	return robots
}

func (t *Team) size() int { return len(t.robots) }

// cableAt and bodyAt are offsets in a minimal state, and column turns those into offsets in z.
func (t *Team) cableAt(robot int) int { return 6 + 4*robot }
func (t *Team) bodyAt(robot int) int  { return 6 + 4*t.size() + 6*robot }
func (t *Team) column(state int) int  { return 4*t.size() + state }
func (t *Team) timeColumn() int       { return t.column(t.bodyAt(t.size())) }

// Each cable has these derived quantities: three components of its rate, and its tension.
const (
	tensionQuantity    = 3
	quantitiesPerCable = 4
)

func (t *Team) describeVariables() {
	m, l := t.model, &t.layout
	add := func(list *[]team.Variable, count int, v team.Variable) {
		for range count {
			*list = append(*list, v)
		}
	}
	// The goal is met within 0.01 in the Euclidean norm, whatever the attitudes.
	tolerance := 0.006 / math.Sqrt(float64(6+7*t.size()))
	attitudeTolerance := math.Inf(1)
	if t.exactEnd {
		attitudeTolerance = 5e-4
	}
	bodyRate := within(tighter(m.MaxRate, t.reserves.BodyRate))
	weight, cableRate := m.PayloadMass*problem.Gravity, within(tighter(m.MaxRate, t.reserves.CableRate))
	tension := team.Limit{Low: t.reserves.Tension * weight / float64(t.size()), High: math.Inf(1), Scale: 30 * weight, On: team.Both}

	add(&l.Actions, 4*t.size(), team.Variable{Scale: 1, Limit: team.Limit{High: m.MaxMotor, Scale: 3, On: team.Action}})
	add(&l.States, 3, team.Variable{Scale: 0.5, Tolerance: tolerance, Shared: true})
	add(&l.States, 3, team.Variable{Scale: 2, Tolerance: tolerance, Shared: true, Limit: within(m.MaxSpeed)})
	for range t.size() {
		add(&l.States, 2, team.Variable{Scale: 0.25, Tolerance: tolerance / 2})
		add(&l.States, 2, team.Variable{Scale: min(3, 2*cableRate.High), Tolerance: tolerance})
		l.Derived = append(l.Derived, cableRate, cableRate, cableRate, tension)
	}
	for range t.size() {
		add(&l.States, 3, team.Variable{Scale: 0.2, Tolerance: attitudeTolerance})
		add(&l.States, 3, team.Variable{Scale: min(8, 2*bodyRate.High), Tolerance: tolerance, Limit: bodyRate})
	}
}

// describeBlocks records that a robot's rotation depends on nothing but itself and its motors.
func (t *Team) describeBlocks() {
	l, coupled := &t.layout, t.bodyAt(0)
	l.Blocks = []team.Block{{Rows: coupled, Cols: t.timeColumn() + 1}}
	for i := range t.size() {
		l.Blocks = append(l.Blocks,
			team.Block{Row: t.bodyAt(i), Rows: 6, Col: 4 * i, Cols: 4},
			team.Block{Row: t.bodyAt(i), Rows: 6, Col: t.column(t.bodyAt(i)), Cols: 6})
	}
	l.Blocks = append(l.Blocks, team.Block{Row: coupled, Rows: 6 * t.size(), Col: t.timeColumn(), Cols: 1})
}

func (t *Team) describeShapes() {
	l, n := &t.layout, t.size()
	for i := range n {
		l.Shapes = append(l.Shapes, team.Shape{Points: []int{i}, Radius: t.model.Radius})
	}
	for i := range n {
		l.Shapes = append(l.Shapes, team.Shape{Points: []int{i, n}, Radius: problem.LinkRadius})
		for j := range n {
			if j < i {
				l.Pairs = append(l.Pairs, [2]int{j, i})
			}
			if j != i && t.canTouchCable(i, j) {
				l.Pairs = append(l.Pairs, [2]int{i, n + j})
			}
		}
	}
}

// canTouchCable reports whether robot i can reach the cable of robot j before it hits that robot.
func (t *Team) canTouchCable(i, j int) bool {
	a, b, apart := t.links[i].Length, t.links[j].Length, 2*t.model.Radius+t.reserves.Separation
	cos := (a*a + b*b - apart*apart) / (2 * a * b)
	if cos >= 1 {
		return a < b
	}
	cos = max(cos, 0)
	return a*math.Sqrt(1-cos*cos) < 1.1*(t.model.Radius+problem.LinkRadius+t.reserves.Separation)
}

// Points implements [team.Dynamics].
func (t *Team) Points(x []float64, points []geom.Vec) {
	payload := geom.VecAt(x, 0)
	for i, link := range t.links {
		points[i] = payload.Plus(-link.Length, directionAt(x, t.cableAt(i)))
	}
	points[t.size()] = payload
}

// PointGradient implements [team.Dynamics].
func (t *Team) PointGradient(g *team.Gradient, x []float64, _ []geom.Vec, point int, along geom.Vec) {
	g.AddVec(t.column(0), along)
	if point < t.size() {
		c := cableAt(x, t.cableAt(point))
		d := c.pullBack(along.Scale(-t.links[point].Length), geom.Vec{})
		g.Add(t.column(t.cableAt(point)), d[:2]...)
	}
}
