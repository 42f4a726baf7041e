package planner

import (
	"context"
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// lead is what a team that is under way would do without a new plan. The zero value is a team at rest.
type lead struct {
	team.Trajectory
	braking float64 // how long it needs to stop on that way, s
}

func newLead(t team.Team, s *splice) lead {
	l := lead{Trajectory: t.Recall(s.ahead())}
	if len(l.Actions) > 0 {
		speed := team.Stride(team.Joints(t, l.States[0]), team.Joints(t, l.States[1])) / l.Step
		l.braking = min(speed/t.Pace().Acceleration, 2*l.Duration())
	}
	return l
}

// slowed returns the state that a team which brakes evenly has reached after a time.
func (l *lead) slowed(time float64) []float64 {
	time = min(time, l.braking)
	return l.States[int(math.Round((time-time*time/(2*l.braking))/l.Step))]
}

// restsAt returns the state from which guesses set out.
func (l *lead) restsAt(start []float64) []float64 {
	if l.braking == 0 {
		return start
	}
	return l.slowed(l.braking)
}

// overlay adds the braking to a guess that sets out from where that ends, so that the team never stops.
func (l *lead) overlay(t team.Team, m team.Motion, r team.SketchRequest) team.Motion {
	if l.braking == 0 {
		return m
	}
	m.Step *= max(1, 0.7+l.braking/m.Duration())
	if r.Attempt > 1 { // A guess that leaves no time to calm a swing stays infeasible.
		m.Step *= 1 + 1.5*r.Rand.Float64()
	}
	rest := team.Joints(t, l.slowed(l.braking))
	for k := 0; float64(k)*m.Step < l.braking && k < len(m.Joints)-1; k++ {
		for j, joint := range team.Joints(t, l.slowed(float64(k)*m.Step)) {
			m.Joints[k][j] = m.Joints[k][j].Add(joint.Sub(rest[j]))
		}
	}
	return m
}

// reuse offers the rest of the old plan if that still holds. Otherwise it bends it to the goal and repairs it,
// unless the goal has moved too far for that, or something now stands squarely in its way.
func (w *worker) reuse(ctx context.Context) {
	const furthest = 0.5 // of the way that is left
	old, last := w.lead.Trajectory, len(w.lead.Actions)
	if last == 0 {
		return
	}
	if ahead := w.splice.ahead(); ahead.Duration() >= w.options.NotBefore && w.splice.admits(ahead) {
		w.best.offer(ahead, w.optimiser.Shortfall(old))
	}
	m := team.Motion{Step: old.Step, Attitudes: team.Grid[geom.Quat](last+1, w.team.Layout().Robots)}
	way := 0.0
	for k, x := range old.States {
		m.Joints = append(m.Joints, team.Joints(w.team, x))
		way += team.Stride(m.Joints[max(k-1, 0)], m.Joints[k])
		for i, robot := range w.team.Stack(x) {
			m.Attitudes[k][i] = robot.Attitude
		}
	}
	if len(w.via) > 0 && w.best.current() == nil || team.Stride(m.Joints[last], team.Joints(w.team, w.goal)) > furthest*way {
		return
	}
	guess, goal := old, w.convert(m).States[last] // with as many whole turns as the old plan makes
	guess.States = make([][]float64, last+1)
	var hull geom.Hull
	for k, x := range old.States {
		f := float64(k) / float64(last)
		guess.States[k] = slices.Clone(x)
		for i := range x {
			guess.States[k][i] += f * f * (3 - 2*f) * (goal[i] - old.States[last][i])
		}
		hull.Points = append(hull.Points[:0], team.Blend(w.team.Layout().Anchor, team.Joints(w.team, guess.States[k])))
		if w.world.Hits(&hull, float64(k)*old.Step) {
			return
		}
	}
	if ctx.Err() == nil {
		w.optimise(ctx, guess)
	}
}
