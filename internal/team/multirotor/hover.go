package multirotor

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// AtRest ends each robot in the heading that it starts with, also in a formation that turns:
// yaw does nothing for the payload, and is slow.
func (t Team) AtRest(p *problem.Problem) (start, goal []float64, err error) {
	headings := make([]float64, t.Size())
	for i, pose := range t.Poses(p.Start) {
		headings[i] = 2 * math.Atan2(pose.Orientation.Kmag, pose.Orientation.Real)
	}
	if start, err = t.hover(end{"start", planner.StartInCollision}, p.Start, headings, p); err != nil {
		return nil, nil, err
	}
	goal, err = t.hover(end{"goal", planner.GoalInCollision}, p.Goal, headings, p)
	return start, goal, err
}

// end is one of a plan's two ends, as errors name it.
type end struct {
	name        string
	inCollision planner.Code
}

func (e end) String() string { return e.name }

// hover returns the equilibrium nearest to a state. Cables turn only if they must: to balance the
// payload with tension in all of them, or to part two robots that are nearer than the separation.
// The payload stays where it is, unless that turning would take a robot out of the workspace.
func (t Team) hover(end end, state, headings []float64, p *problem.Problem) ([]float64, error) {
	n, poses, anchor, r := t.Size(), t.Poses(state), t.Anchor(state), p.Reserves
	pulls := make([]r3.Vec, n)
	for i, pose := range poses {
		pulls[i] = r3.Unit(r3.Sub(pose.Position, anchor))
		for j, other := range poses[:i] {
			if depth := 2*t.Radius - r3.Norm(r3.Sub(pose.Position, other.Position)); depth > 0 { // the user's to mend
				return nil, &planner.Error{Code: end.inCollision, Message: fmt.Sprintf("at the %s, robot %d overlaps robot %d by %.3g m", end, j+1, i+1, depth)}
			}
		}
	}
	shares, balanced := t.balance(pulls, r)
	if !balanced {
		return nil, kind.Invalid("no formation near the %s's can hover with its robots %g m apart and every cable taut", end, r.Separation)
	}

	hover := make([]float64, t.StateSize())
	copy(hover, state[:3])
	for i, robot := range t.Robots {
		thrust := r3.Add(vec.Up, r3.Scale(shares[i]*t.PayloadMass/robot.Mass, pulls[i])) // in the robot's weights
		if need, usable := r3.Norm(thrust), (1-r.Thrust)*t.MaxMotor; need >= usable {
			return nil, &planner.Error{Code: planner.PayloadTooHeavy, Message: fmt.Sprintf(
				"to hover at the %s, robot %d needs %.3g times its weight in thrust, and the thrust reserve leaves it %.3g; "+
					"lighten the payload, or make the cables steeper and more even", end, i+1, need, usable)}
		}
		if tilt := math.Acos(r3.Cos(thrust, vec.Up)); r.Tilt > 0 && tilt >= r.Tilt {
			return nil, kind.Invalid("to hover at the %s, robot %d must tilt by %.3g rad, and max_tilt is %g; make the cables steeper", end, i+1, tilt, r.Tilt)
		}
		q := control.Attitude(thrust, headings[i])
		copy(hover[6+6*i:], []float64{-pulls[i].X, -pulls[i].Y, -pulls[i].Z})
		copy(hover[6+6*n+7*i:], []float64{q.Imag, q.Jmag, q.Kmag, q.Real})
	}
	const hair = 1e-3 // m; the checker's tolerance
	if back := t.wayIn(hover, p.Workspace); back != (r3.Vec{}) && r3.Norm(t.wayIn(state, p.Workspace)) < hair {
		hover = t.Place(hover, r3.Add(anchor, back), 0)
	}
	return hover, nil
}

// wayIn returns the shift that brings every robot of a state into a box.
func (t Team) wayIn(state []float64, box r3.Box) (shift r3.Vec) {
	for _, pose := range t.Poses(state) {
		at := r3.Add(pose.Position, shift)
		shift = r3.Add(shift, r3.Sub(vec.Clamp(at, box), at))
	}
	return shift
}

// balance turns the unit vectors from payload to robots by small steps down the gradient of what
// is amiss, and returns the cables' tensions as shares of the payload's weight.
func (t Team) balance(pulls []r3.Vec, r *problem.Reserves) (shares []float64, ok bool) {
	const rounds, tolerance, longestStep = 500, 1e-9, 0.05
	// Cables that lie almost in one plane, as in a gap, converge slowly. This share of the weight will do.
	const lastTolerance = 1e-4
	// A tension on its floor would leave a plan no way to begin.
	least := (r.Tension + 0.2*(1-r.Tension)) / float64(len(pulls))
	for round := range rounds {
		crowded := t.spread(pulls, r.Separation)
		shares = loadShares(pulls, make([]float64, len(pulls)), least)
		missing, squares := vec.Up, 0.0
		for i, share := range shares {
			missing, squares = r3.Sub(missing, r3.Scale(share, pulls[i])), squares+share*share
		}
		if off := r3.Norm(missing); !crowded && (off < tolerance || round == rounds-1 && off < lastTolerance) {
			return shares, true
		}
		for i, share := range shares {
			step := r3.Scale(share/squares, missing)
			pulls[i] = r3.Unit(r3.Add(pulls[i], r3.Scale(min(1, longestStep/r3.Norm(step)), step)))
		}
	}
	return nil, false
}

// spread parts each two robots that are too near to each other, and reports whether there were any.
func (t Team) spread(pulls []r3.Vec, separation float64) (crowded bool) {
	const slack = 5e-3 // m; on the separation itself, a plan would have no way to begin
	for i, a := range t.Robots {
		for j, b := range t.Robots[:i] {
			apart := r3.Sub(r3.Scale(a.CableLength, pulls[i]), r3.Scale(b.CableLength, pulls[j]))
			gap := r3.Norm(apart) - 2*t.Radius
			if gap >= separation+slack {
				continue
			}
			push := r3.Scale((separation+2*slack-gap)/2, r3.Unit(apart))
			pulls[i] = r3.Unit(r3.Add(pulls[i], r3.Scale(1/a.CableLength, push)))
			pulls[j] = r3.Unit(r3.Sub(pulls[j], r3.Scale(1/b.CableLength, push)))
			crowded = true
		}
	}
	return crowded
}

// loadShares returns the tensions, as shares of the payload's weight and none below least, with which
// cables along the unit vectors pulls (from payload to robot) come closest to holding it still.
// Where several sets do, as with four cables or more, it returns the one nearest to preferred.
func loadShares(pulls []r3.Vec, preferred []float64, least float64) []float64 {
	// Coordinate descent on |Σ t p − up|² + loyalty |t − preferred|², with loyalty fading away.
	const sweepsPerStage = 200
	shares := make([]float64, len(pulls))
	missing := vec.Up
	for _, loyalty := range [...]float64{1, 0.1, 0.01, 1e-3, 1e-4, 0} {
		for range sweepsPerStage {
			for i, pull := range pulls {
				share := max((shares[i]+r3.Dot(pull, missing)+loyalty*preferred[i])/(1+loyalty), least)
				missing, shares[i] = vec.AddScaled(missing, shares[i]-share, pull), share
			}
		}
	}
	return shares
}
