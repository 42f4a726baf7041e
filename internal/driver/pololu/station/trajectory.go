package station

import (
	"errors"
	"fmt"
	"math"
	"time"

	"pcdbcbs/internal/driver/pololu/wire"
	"pcdbcbs/planner/problem"
)

// step is the time between two points of an uploaded trajectory.
const step = 100 * time.Millisecond

// WheelTrack is the distance between the wheels of a 3pi+, in metres.
const WheelTrack = 0.0852

// Reference is where one robot should be at one instant.
type Reference struct{ X, Y, Heading float64 }

// ReferenceAt returns what each robot follows at a time in seconds, which may lie outside the plan.
//
// A step of a plan is a straight line along the heading at its start, whereas a robot drives an
// arc. So the headings are taken half a step late, when each arc is parallel to its line.
func ReferenceAt(team *problem.Unicycles, plan *problem.Plan, seconds float64) []Reference {
	around := func(seconds float64) (before, after []float64, share float64) {
		last := len(plan.States) - 1
		index, share := math.Modf(min(max(seconds/plan.Dt, 0), float64(last)))
		return plan.States[int(index)], plan.States[min(int(index)+1, last)], share
	}
	before, after, share := around(seconds)
	from, to := team.Poses(before), team.Poses(after)
	before, after, turned := around(seconds - plan.Dt/2)

	references := make([]Reference, team.Size())
	for i := range references {
		a, b := from[i].Position, to[i].Position
		references[i] = Reference{
			X:       a.X + share*(b.X-a.X),
			Y:       a.Y + share*(b.Y-a.Y),
			Heading: before[2+i] + turned*math.Remainder(after[2+i]-before[2+i], 2*math.Pi),
		}
	}
	return references
}

// trajectories returns the bytes that each robot must hold to follow a plan.
func trajectories(team *problem.Unicycles, plan *problem.Plan) ([][]byte, error) {
	if len(plan.States) == 0 || !(plan.Dt > 0) {
		return nil, errors.New("the plan is empty")
	}
	dt := step.Seconds()
	steps := math.Ceil((plan.Duration() + plan.Dt/2) / dt)
	if steps >= wire.MaxPoints {
		return nil, fmt.Errorf("the plan lasts %.1f s, but a robot holds less than %.0f s; go there in stages",
			plan.Duration(), wire.MaxPoints*dt)
	}
	all := make([][]byte, team.Size())
	for k := range int(steps) + 1 {
		t := float64(k) * dt
		before, after := ReferenceAt(team, plan, t-dt/2), ReferenceAt(team, plan, t+dt/2)
		for i, at := range ReferenceAt(team, plan, t) {
			sin, cos := math.Sincos(at.Heading)
			speed, slowEnough := wire.Thousandths(((after[i].X-before[i].X)*cos + (after[i].Y-before[i].Y)*sin) / dt)
			pose, nearEnough := wire.NewPose(at.X, at.Y, at.Heading)
			if !slowEnough || !nearEnough {
				return nil, fmt.Errorf("at %.1f s the plan is beyond what the link can say: 32 m from the origin, and 32 m/s", t)
			}
			all[i] = wire.AppendPoint(all[i], wire.Point{Pose: pose, Speed: speed})
		}
	}
	return all, nil
}
