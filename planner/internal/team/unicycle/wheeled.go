package unicycle

import (
	"math"
	"slices"

	"pcdbcbs/planner/internal/kernel"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// Wheeled is a chain whose wheels cannot slide sideways or change speed at once. It implements
// [team.Team] on top of the paper's model: a state is followed by that model's action, and an action
// is the rate at which that changes.
type Wheeled struct {
	*Team
	layout team.Layout
	track  float64 // half the distance between a robot's wheels

	inner        [][]float64 // two states of the paper's model
	command      []float64
	step, before kernel.Matrix
}

// Each robot has these derived quantities, after the chain's bends.
const (
	slipQuantity = iota
	leftSpeed
	rightSpeed
	leftAcceleration
	rightAcceleration
	quantitiesPerRobot
)

// NewWheeled returns the team for a valid model and its reserves.
func NewWheeled(model *problem.Unicycles, r problem.Reserves) *Wheeled {
	derated := *model
	if r.WheelSpeed > 0 {
		derated.MinSpeed, derated.MaxSpeed = max(model.MinSpeed, -r.WheelSpeed), min(model.MaxSpeed, r.WheelSpeed)
	}
	w := &Wheeled{Team: New(&derated), track: r.WheelTrack / 2}
	w.clearance, w.gripping = r.Clearance, r.SideSlip > 0
	w.describe(r)
	states, actions := model.StateSize(), model.ActionSize()
	w.inner, w.command = team.Grid[float64](2, states), make([]float64, actions)
	w.step = kernel.NewMatrix(states, actions+states+1)
	w.before = kernel.NewMatrix(states+actions, 2*actions+states+1)
	return w
}

func (w *Wheeled) describe(r problem.Reserves) {
	inner := &w.Team.layout
	w.layout = *inner
	l := &w.layout
	l.Actions, l.States, l.Derived = nil, slices.Clone(inner.States), slices.Clone(inner.Derived)
	rest := 0.004 * w.topSpeed() // The last state may be this far from rest.
	if r.WheelAcceleration > 0 {
		rest = min(rest, 0.03*r.WheelAcceleration*l.Dt)
	}
	for _, v := range inner.Actions {
		rate := (v.High - v.Low + 1e-3) / l.Dt
		l.Actions = append(l.Actions, team.Variable{
			Scale: v.Scale / l.Stage, Limit: team.Limit{Low: -rate, High: rate, Scale: 3 * rate, On: team.Action},
		})
		v.On, v.Tolerance = team.State, rest
		l.States = append(l.States, v)
	}
	within := func(limit, scale float64) team.Limit {
		return team.Limit{Low: -limit, High: limit, Scale: scale * limit}
	}
	acceleration := within(max(0, r.WheelAcceleration-1.3*rest*(1+w.track)/l.Dt), 3)
	acceleration.On = team.Action
	for range w.size() {
		l.Derived = append(l.Derived, within(r.SideSlip, 50), within(r.WheelSpeed, 3), within(r.WheelSpeed, 3), acceleration, acceleration)
	}
	l.Blocks = []team.Block{{Rows: len(l.States), Cols: len(l.Actions) + len(l.States) + 1}}
}

// Layout implements [team.Dynamics].
func (w *Wheeled) Layout() *team.Layout { return &w.layout }

// split returns the paper's state and action within x.
func (w *Wheeled) split(x []float64) (state, action []float64) {
	return x[:w.model.StateSize()], x[w.model.StateSize():]
}

// Encode implements [team.Team]. The robots are at rest.
func (w *Wheeled) Encode(state []float64) []float64 {
	return append(w.Team.Encode(state), make([]float64, w.model.ActionSize())...)
}

// Decode implements [team.Team].
func (w *Wheeled) Decode(x []float64) []float64 { return w.Team.Decode(x[:w.model.StateSize()]) }

// Command implements [team.Team].
func (w *Wheeled) Command(x, _ []float64) []float64 {
	command := slices.Clone(x[w.model.StateSize():])
	for i, v := range w.Team.layout.Actions {
		command[i] = max(v.Low, min(command[i], v.High))
	}
	return command
}

// Recall implements [team.Team]. After its last action the chain is at rest.
func (w *Wheeled) Recall(plan *problem.Plan) team.Trajectory {
	recalled, commands := w.Team.Recall(plan), append(slices.Clip(plan.Actions), make([]float64, w.model.ActionSize()))
	recalled.Actions = team.Grid[float64](len(plan.Actions), w.model.ActionSize())
	for k, command := range commands {
		recalled.States[k] = append(recalled.States[k], command...)
		for i := 0; i < len(command) && k > 0; i++ {
			recalled.Actions[k-1][i] = (command[i] - commands[k-1][i]) / plan.Dt
		}
	}
	return recalled
}

// Sketch implements [team.Team].
func (w *Wheeled) Sketch(r team.SketchRequest) (team.Motion, bool) {
	r.Start, _ = w.split(r.Start)
	r.Goal, _ = w.split(r.Goal)
	return w.Team.Sketch(r)
}

// Assemble implements [team.Team].
func (w *Wheeled) Assemble(m team.Motion, start, goal []float64) team.Trajectory {
	guess := w.Team.Assemble(m, start[:w.model.StateSize()], goal[:w.model.StateSize()])
	for k, x := range guess.States {
		guess.States[k] = append(x, make([]float64, w.model.ActionSize())...)
		if 0 < k && k < len(guess.Actions) {
			copy(guess.States[k][len(x):], guess.Actions[k])
		}
	}
	copy(guess.States[0], start)
	for _, u := range guess.Actions {
		clear(u)
	}
	return guess
}

// Advance implements [team.Dynamics].
func (w *Wheeled) Advance(path [][]float64, u []float64, h float64) {
	for k := range len(path) - 1 {
		state, action := w.split(path[k])
		next, nextAction := w.split(path[k+1])
		w.load(state, action)
		w.Team.step(next, state, action, h)
		copy(nextAction, action)
		kernel.Axpy(nextAction, h, u)
	}
}

// Linearise implements [team.Dynamics].
func (w *Wheeled) Linearise(jacobian kernel.Matrix, x, u []float64, h float64, steps int) {
	states, actions, columns := w.model.StateSize(), len(u), jacobian.Cols
	jacobian.Zero()
	for i := range x {
		jacobian.Row(i)[actions+i] = 1
	}
	copy(w.inner[0], x)
	copy(w.command, x[states:])
	for range steps {
		w.Team.Linearise(w.step, w.inner[0], w.command, h, 1)
		w.before.CopyFrom(jacobian)
		top := jacobian.View(0, 0, states, columns)
		top.Zero()
		kernel.MulAdd(top, w.step.View(0, actions, states, states), w.before.View(0, 0, states, columns))
		kernel.MulAdd(top, w.step.View(0, 0, states, actions), w.before.View(states, 0, actions, columns))
		for i := range states {
			top.Row(i)[columns-1] += w.step.Row(i)[actions+states]
		}
		for i, rate := range u {
			jacobian.Row(states + i)[i] += h
			jacobian.Row(states + i)[columns-1] += h * rate
		}
		w.Team.Advance(w.inner, w.command, h)
		w.inner[0], w.inner[1] = w.inner[1], w.inner[0]
		kernel.Axpy(w.command, h, u)
	}
}

// Measure implements [team.Dynamics].
func (w *Wheeled) Measure(x, u, values []float64) {
	state, action := w.split(x)
	bends := len(w.Team.layout.Derived)
	w.Team.Measure(state, action, values[:bends])
	w.load(state, action)
	for i, heading := range w.now.headings {
		robot := values[bends+quantitiesPerRobot*i:]
		robot[slipQuantity] = heading.Left().Dot(w.now.velocities[i])
		robot[leftSpeed], robot[rightSpeed] = action[2*i]-w.track*action[2*i+1], action[2*i]+w.track*action[2*i+1]
		robot[leftAcceleration], robot[rightAcceleration] = u[2*i]-w.track*u[2*i+1], u[2*i]+w.track*u[2*i+1]
	}
}

// MeasureGradient implements [team.Dynamics].
func (w *Wheeled) MeasureGradient(g *team.Gradient, x, u []float64, quantity int) {
	bends := len(w.Team.layout.Derived)
	if quantity < bends {
		w.Team.MeasureGradient(g, x, u, quantity)
		return
	}
	robot, part := (quantity-bends)/quantitiesPerRobot, (quantity-bends)%quantitiesPerRobot
	side := math.Copysign(w.track, float64(1-2*(part%2))) // The left wheel's parts are odd.
	switch part {
	case slipQuantity:
		w.slipGradient(g, x, robot)
	case leftSpeed, rightSpeed:
		g.Add(w.commandColumn(robot), 1, side)
	default:
		g.Add(2*robot, 1, side)
	}
}

func (w *Wheeled) commandColumn(robot int) int { return w.column(w.model.StateSize()) + 2*robot }

// slipGradient projects the robot's sideways direction, since a projection is its own transpose.
func (w *Wheeled) slipGradient(g *team.Gradient, x []float64, robot int) {
	state, action := w.split(x)
	w.load(state, action)
	now, by, impulses := &w.now, w.sensitivity.velocities, w.sensitivity.impulses
	by[robot] = now.headings[robot].Left()
	now.project(by, impulses)
	g.Add(w.column(w.headingAt(robot)), -now.headings[robot].Dot(now.velocities[robot]))
	for i, heading := range now.headings {
		g.Add(w.commandColumn(i), by[i].Dot(heading))
		g.Add(w.column(w.headingAt(i)), action[2*i]*by[i].Dot(heading.Left()))
	}
	for i, rod := range now.rods {
		turned := by[i].Sub(by[i+1]).Scale(now.impulses[i]).Plus(impulses[i], now.velocities[i].Sub(now.velocities[i+1]))
		g.Add(w.column(w.rodAt(i)), rod.Left().Dot(turned))
	}
	clear(by)
	clear(impulses)
}
