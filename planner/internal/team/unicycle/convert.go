package unicycle

import (
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

const fullTurn = 2 * math.Pi

// Encode implements [team.Team].
func (t *Team) Encode(state []float64) []float64 {
	x := slices.Clone(state)
	t.unwrapBends(x)
	return x
}

// unwrapBends puts each rod's angle within half a turn of the one before.
func (t *Team) unwrapBends(x []float64) {
	for rod := 1; rod < len(t.links); rod++ {
		x[t.rodAt(rod)] = geom.Unwrap(x[t.rodAt(rod)], x[t.rodAt(rod-1)])
	}
}

// Decode implements [team.Team].
func (t *Team) Decode(x []float64) []float64 {
	state := slices.Clone(x)
	for i := t.headingAt(0); i < len(state); i++ {
		state[i] = geom.Unwrap(state[i], 0)
	}
	return state
}

// Command implements [team.Team].
func (t *Team) Command(_, u []float64) []float64 { return u }

// Recall implements [team.Team]. Angles run on past a whole turn.
func (t *Team) Recall(plan *problem.Plan) team.Trajectory {
	recalled := team.Trajectory{Step: plan.Dt, States: [][]float64{t.Encode(plan.States[0])}, Actions: plan.Actions}
	for k, state := range plan.States[1:] {
		x := slices.Clone(state)
		for i := t.headingAt(0); i < len(x); i++ {
			x[i] = geom.Unwrap(x[i], recalled.States[k][i])
		}
		recalled.States = append(recalled.States, x)
	}
	return recalled
}

// Stack implements [team.Team].
func (t *Team) Stack(x []float64) []team.RobotState {
	robots := make([]team.RobotState, t.size())
	for i, joint := range team.Joints(t, x) {
		robots[i] = team.RobotState{Position: joint, Attitude: geom.Yaw(x[t.headingAt(i)])}
	}
	return robots
}

// Assemble implements [team.Team]. Each rod points from its robot to the next, and the chain keeps
// the robots' centroid. Angles keep the number of turns that the motion makes.
func (t *Team) Assemble(m team.Motion, start, goal []float64) team.Trajectory {
	last, n := len(m.Joints)-1, t.size()
	guess := team.Trajectory{
		Step: m.Step, States: team.Grid[float64](last+1, len(start)), Actions: team.Grid[float64](last, 2*n),
	}
	copy(guess.States[0], start)
	for k := 1; k < last; k++ {
		t.fit(guess.States[k], guess.States[k-1], m.Joints[k], m.Attitudes[k])
	}
	t.arrive(guess.States[last], guess.States[last-1], goal)
	for i := range n {
		t.smoothHeading(guess, i)
		for k, u := range guess.Actions {
			heading := guess.States[k][t.headingAt(i)]
			speed := m.Joints[k+1][i].Sub(m.Joints[k][i]).Dot(geom.Heading(heading)) / m.Step
			turn := (guess.States[k+1][t.headingAt(i)] - heading) / m.Step
			u[2*i] = max(t.model.MinSpeed, min(speed, t.model.MaxSpeed))
			u[2*i+1] = max(t.model.MinTurn, min(turn, t.model.MaxTurn))
		}
	}
	return guess
}

// fit writes the state that suits the robots' poses and follows on from the state before.
func (t *Team) fit(x, before []float64, joints []geom.Vec, attitudes []geom.Quat) {
	first, along := joints[0], geom.Vec{}
	for i, link := range t.links {
		rod := joints[i+1].Sub(joints[i])
		x[t.rodAt(i)] = geom.Unwrap(rod.Angle(), before[t.rodAt(i)])
		along = along.Plus(link.Length, rod.Unit())
		first = first.Add(joints[i+1].Sub(along))
	}
	x[0], x[1] = first.X/float64(t.size()), first.Y/float64(t.size())
	for i, attitude := range attitudes {
		x[t.headingAt(i)] = geom.Unwrap(attitude.Heading(), before[t.headingAt(i)])
	}
}

// arrive writes the state equivalent to goal that follows on from the state before.
func (t *Team) arrive(x, before, goal []float64) {
	copy(x, goal)
	for i := range t.size() {
		x[t.headingAt(i)] = geom.Unwrap(goal[t.headingAt(i)], before[t.headingAt(i)])
	}
	// The rods take their whole turns together, or the chain would have folded through itself.
	behind := 0.0
	for rod := range t.links {
		behind += (before[t.rodAt(rod)] - goal[t.rodAt(rod)]) / float64(len(t.links))
	}
	for rod := range t.links {
		x[t.rodAt(rod)] += geom.Unwrap(0, behind)
	}
}

// smoothHeading blurs the jumps that the search left in one robot's heading. If jumps took it a way
// that it cannot turn, it goes round the other way.
func (t *Team) smoothHeading(guess team.Trajectory, robot int) {
	at, last := t.headingAt(robot), len(guess.States)-1
	net := guess.States[last][at] - guess.States[0][at]
	missing := t.possibleTurn(net) - net
	for k, x := range guess.States {
		x[at] += missing * float64(k) / float64(last)
	}
	for range team.Passes(3*t.layout.Stage, guess.Step) {
		before := guess.States[0][at]
		for k := 1; k < last; k++ {
			here := guess.States[k][at]
			guess.States[k][at], before = (before+2*here+guess.States[k+1][at])/4, here
		}
	}
}

// possibleTurn returns the net turn nearest to the given one that ends the same and that the turn
// limits allow.
func (t *Team) possibleTurn(net float64) float64 {
	const negligible = 1e-4
	switch {
	case t.model.MinTurn >= 0 && net < -negligible:
		return net + fullTurn*math.Ceil(-(net+negligible)/fullTurn)
	case t.model.MaxTurn <= 0 && net > negligible:
		return net - fullTurn*math.Ceil((net-negligible)/fullTurn)
	}
	return net
}
