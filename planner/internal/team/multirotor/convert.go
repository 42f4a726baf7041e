package multirotor

import (
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// Encode implements [team.Team].
func (t *Team) Encode(state []float64) []float64 {
	x := make([]float64, len(t.layout.States))
	copy(x, state[:6])
	for i := range t.robots {
		at, body := 6+6*i, 6+6*t.size()+7*i
		c := newCable(geom.VecAt(state, at).Unit(), geom.VecAt(state, at+3))
		c.store(x, t.cableAt(i))
		attitude := geom.Quat{V: geom.VecAt(state, body), W: state[body+3]}
		attitude.Unit().Canonical().Rodrigues().Store(x, t.bodyAt(i))
		geom.VecAt(state, body+4).Store(x, t.bodyAt(i)+3)
	}
	return x
}

// Decode implements [team.Team].
func (t *Team) Decode(x []float64) []float64 {
	state := make([]float64, t.model.StateSize())
	copy(state, x[:6])
	for i := range t.robots {
		at, body := 6+6*i, 6+6*t.size()+7*i
		c, attitude := cableAt(x, t.cableAt(i)), geom.FromRodrigues(geom.VecAt(x, t.bodyAt(i)))
		c.s.Store(state, at)
		c.w.Store(state, at+3)
		attitude.V.Store(state, body)
		state[body+3] = attitude.W
		geom.VecAt(x, t.bodyAt(i)+3).Store(state, body+4)
	}
	return state
}

// Command implements [team.Team].
func (t *Team) Command(_, u []float64) []float64 { return u }

// Recall implements [team.Team].
func (t *Team) Recall(plan *problem.Plan) team.Trajectory {
	recalled := team.Trajectory{Step: plan.Dt, Actions: plan.Actions}
	for _, state := range plan.States {
		recalled.States = append(recalled.States, t.Encode(state))
	}
	return recalled
}

// Stack implements [team.Team].
func (t *Team) Stack(x []float64) []team.RobotState {
	robots := make([]team.RobotState, t.size())
	for i, link := range t.links {
		c := cableAt(x, t.cableAt(i))
		robots[i] = team.RobotState{
			Position: geom.VecAt(x, 0).Plus(-link.Length, c.s),
			Velocity: geom.VecAt(x, 3).Plus(-link.Length, c.w.Cross(c.s)),
			Attitude: geom.FromRodrigues(geom.VecAt(x, t.bodyAt(i))),
			Rate:     geom.VecAt(x, t.bodyAt(i)+3),
		}
	}
	return robots
}

// Locate implements [team.Structure] with the paper's payload estimate: Gauss-Newton on the cables'
// length errors, held near a prior. The prior is the last estimate, carried along with the robots
// and drawn to hang beneath them, which decides what one or two cables leave open.
func (t *Team) Locate(joints, before []geom.Vec) {
	const iterations, priorWeight, hang = 3, 0.05, 0.15
	n := t.size()
	prior, beneath := before[n], geom.Vec{}
	for i, link := range t.links {
		prior = prior.Plus(1/float64(n), joints[i].Sub(before[i]))
		beneath = beneath.Plus(1/float64(n), joints[i].Plus(-link.Length, geom.Up()))
	}
	prior = prior.Lerp(beneath, hang*math.Min(1, prior.Distance(before[n])/(0.1*t.links[0].Length)))
	payload := prior
	for range iterations {
		normal, residual := geom.Identity(priorWeight), prior.Sub(payload).Scale(priorWeight)
		for i, link := range t.links {
			s := payload.Sub(joints[i]).Unit()
			normal = normal.Add(geom.Outer(s, s))
			residual = residual.Plus(link.Length-payload.Distance(joints[i]), s)
		}
		payload = payload.Add(normal.InverseT().Apply(residual))
	}
	joints[n] = payload
}

// Assemble implements [team.Team]. Velocities are differences of positions. The robots turn
// evenly and their motors hover, as the attitudes of robots that flew alone say little about a team's.
func (t *Team) Assemble(m team.Motion, start, goal []float64) team.Trajectory {
	last, n := len(m.Joints)-1, t.size()
	guess := team.Trajectory{
		Step: m.Step, States: team.Grid[float64](last+1, len(start)), Actions: team.Grid[float64](last, 4*n),
	}
	direction := func(k, i int) geom.Vec { return m.Joints[k][n].Sub(m.Joints[k][i]).Unit() }
	for k := 1; k < last; k++ {
		x := guess.States[k]
		m.Joints[k][n].Store(x, 0)
		m.Joints[k+1][n].Sub(m.Joints[k-1][n]).Scale(0.5/m.Step).Store(x, 3)
		for i := range n {
			c := newCable(direction(k, i), direction(k-1, i).Cross(direction(k+1, i)).Scale(0.5/m.Step))
			c.store(x, t.cableAt(i))
		}
	}
	guess.States[0], guess.States[last] = slices.Clone(start), slices.Clone(goal)
	for i := range n {
		first := geom.VecAt(start, t.bodyAt(i))
		final := t.finalAttitude(first, geom.VecAt(goal, t.bodyAt(i)))
		for k, x := range guess.States {
			first.Lerp(final, float64(k)/float64(last)).Store(x, t.bodyAt(i))
		}
	}
	hover := t.hover()
	for _, u := range guess.Actions {
		for i := range u {
			u[i] = hover
		}
	}
	return guess
}

// finalAttitude returns the Rodrigues parameters in which a robot should end.
func (t *Team) finalAttitude(first, goal geom.Vec) geom.Vec {
	if !t.exactEnd {
		return geom.Vec{Z: first.Z}
	}
	// The same attitude has a second set of parameters, which is reached the other way round.
	if other := goal.Scale(-1 / goal.Norm2()); goal.Norm2() > 0.25 && other.Distance(first) < goal.Distance(first) {
		return other
	}
	return goal
}

// hover returns the motor value at which the team carries its own weight.
func (t *Team) hover() float64 {
	robots := 0.0
	for _, r := range t.robots {
		robots += r.mass
	}
	return 1 + t.model.PayloadMass/robots
}

// agility returns how fast the team can accelerate sideways without sinking, in m/s².
func (t *Team) agility() float64 {
	ratio := t.model.MaxMotor / t.hover()
	slope := tighter(math.Sqrt(max(ratio*ratio-1, 1e-4)), math.Tan(min(t.reserves.Tilt, 1.5)))
	return tighter(problem.Gravity*slope, t.reserves.Acceleration)
}
