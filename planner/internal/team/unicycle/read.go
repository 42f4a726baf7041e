package unicycle

import (
	"fmt"
	"math"

	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// Read implements [team.Kind].
func (Kind) Read(v yamldoc.Value) problem.Team {
	v.Only("type", "robots", "rod_length", "length", "width", "min_speed", "max_speed", "min_turn_rate", "max_turn_rate", "dt")
	n := yamldoc.Members(v.Get("robots"), 2, team.MaxRobots)
	model := smallUnicycles(n)
	if rods := v.Get("rod_length"); rods.Given() {
		model.RodLengths = yamldoc.OneOrEach(rods, n-1, yamldoc.Value.Positive)
	}
	yamldoc.Optional(&model.Length, v.Get("length"), yamldoc.Value.Positive)
	yamldoc.Optional(&model.Width, v.Get("width"), yamldoc.Value.Positive)
	yamldoc.Optional(&model.Dt, v.Get("dt"), yamldoc.Value.Positive)
	readRange(v, "speed", &model.MinSpeed, &model.MaxSpeed, yamldoc.Value.Number)
	readRange(v, "turn_rate", &model.MinTurn, &model.MaxTurn, yamldoc.Value.Angle)
	return model
}

// readRange reads min_name and max_name. A positive maximum that stands alone holds both ways.
func readRange(v yamldoc.Value, name string, low, high *float64, read func(yamldoc.Value) float64) {
	yamldoc.Optional(high, v.Get("max_"+name), read)
	if *high > 0 {
		*low = -*high
	}
	yamldoc.Optional(low, v.Get("min_"+name), read)
	yamldoc.RequireOrder(v, "min_"+name, "max_"+name, *low, *high)
}

// ReadDynobench implements [team.Kind].
func (Kind) ReadDynobench(v yamldoc.Value) problem.Team {
	v.Known("num_robots", "size", "min_vel", "max_vel", "min_angular_vel", "max_angular_vel", "dt")
	rods := make([]float64, v.Get("num_robots").Count(2, team.MaxRobots)-1)
	for i := range rods {
		rods[i] = v.Get(fmt.Sprint("l", i+1)).Positive()
	}
	size := v.Get("size").Numbers(2)
	yamldoc.RequirePositive(v.Get("size"), 2)
	model := &problem.Unicycles{
		RodLengths: rods,
		Length:     size[0], Width: size[1],
		MinSpeed: v.Get("min_vel").Number(), MaxSpeed: v.Get("max_vel").Number(),
		MinTurn: v.Get("min_angular_vel").Number(), MaxTurn: v.Get("max_angular_vel").Number(),
		Dt: v.Get("dt").Positive(),
	}
	yamldoc.RequireOrder(v, "min_vel", "max_vel", model.MinSpeed, model.MaxSpeed)
	yamldoc.RequireOrder(v, "min_angular_vel", "max_angular_vel", model.MinTurn, model.MaxTurn)
	return model
}

// ReadState implements [team.Model].
func (m Model) ReadState(v yamldoc.Value) []float64 { return v.Numbers(m.StateSize()) }

// ReadFormation implements [team.Model].
func (m Model) ReadFormation(v yamldoc.Value) []float64 {
	n, state := m.Size(), m.defaultChain()
	if v.Given() {
		v.Only("heading", "rod_angle")
	}
	if heading := v.Get("heading"); heading.Given() {
		copy(state[2:], yamldoc.OneOrEach(heading, n, yamldoc.Value.Angle))
	}
	if angle := v.Get("rod_angle"); angle.Given() {
		copy(state[2+n:], yamldoc.OneOrEach(angle, n-1, yamldoc.Value.Angle))
	}
	return state
}

// defaultChain returns a straight chain at the origin that heads along x. The robots stand abreast,
// the first on the left, unless they are so wide that they only fit one behind the other.
func (m Model) defaultChain() []float64 {
	angle := -math.Pi / 2
	for _, rod := range m.RodLengths {
		if rod <= m.Width && m.Length < m.Width {
			angle = math.Pi
		}
	}
	state := make([]float64, m.StateSize())
	for i := 2 + m.Size(); i < len(state); i++ {
		state[i] = angle
	}
	return state
}
