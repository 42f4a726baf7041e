package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/problem"
)

const maxViaPoints = 100

// problemFor turns a goal into a problem in the scene as it is now.
func (n *plannerNode) problemFor(ctx context.Context, goal *msgs.PlanGoal) (_ *problem.Problem, err error) {
	if err := n.validate(goal); err != nil {
		return nil, err
	}
	p := *n.scene.Problem
	if p.Start, p.Obstacles, err = n.awaitObservation(ctx, goal.StartState); err != nil {
		return nil, err
	}
	if len(goal.StartState) == 0 {
		p.Start = intoWorkspace(&p, n.settings.linkTolerance.Get())
	}
	return &p, n.aim(&p, goal)
}

// aim gives a problem that has its start a goal and its via points.
func (n *plannerNode) aim(p *problem.Problem, goal *msgs.PlanGoal) (err error) {
	if !goal.UseSceneGoal {
		if p.Goal, err = n.goalState(goal.Goal, p.Team.Anchor(p.Start).Z); err != nil {
			return fmt.Errorf("the goal: %w", err)
		}
	}
	if len(goal.Via) > 0 {
		p.Via = make([]problem.Via, len(goal.Via))
	}
	for i, point := range goal.Via {
		p.Via[i].Radius = cmp.Or(goal.ViaRadius, n.settings.viaRadius.Get())
		if p.Via[i].Position, err = n.locate(point, p.Team.Anchor(p.Goal).Z); err != nil {
			return fmt.Errorf("via point %d: %w", i+1, err)
		}
	}
	return nil
}

// intoWorkspace shifts a measured start that is outside by at most tolerance. A team that was sent
// to the workspace's edge is seen beyond it half of the time.
func intoWorkspace(p *problem.Problem, tolerance float64) []float64 {
	var up, down r3.Vec
	for _, body := range p.Team.Bodies(p.Start) {
		below, above := r3.Sub(p.Workspace.Min, body.Position), r3.Sub(p.Workspace.Max, body.Position)
		up = r3.Vec{X: max(up.X, below.X), Y: max(up.Y, below.Y), Z: max(up.Z, below.Z)}
		down = r3.Vec{X: min(down.X, above.X), Y: min(down.Y, above.Y), Z: min(down.Z, above.Z)}
	}
	shift := r3.Add(up, down)
	if p.Team.Planar() {
		shift.Z = 0
	}
	if distance := r3.Norm(shift); distance == 0 || distance > tolerance {
		return p.Start
	}
	return p.Team.Place(p.Start, r3.Add(p.Team.Anchor(p.Start), shift), 0)
}

func (n *plannerNode) validate(goal *msgs.PlanGoal) error {
	notFinite := func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
	switch size := n.team().StateSize(); {
	case len(goal.StartState) != 0 && len(goal.StartState) != size:
		return fmt.Errorf("%w: start_state has %d numbers, but a state of this team has %d", errInvalidRequest, len(goal.StartState), size)
	case slices.ContainsFunc(goal.StartState, notFinite):
		return fmt.Errorf("%w: start_state is not finite", errInvalidRequest)
	case notFinite(goal.TimeLimit) || goal.TimeLimit < 0 || goal.TimeLimit > maxTimeLimit:
		return fmt.Errorf("%w: time_limit must be from 0 to %v s, not %v", errInvalidRequest, maxTimeLimit, goal.TimeLimit)
	case notFinite(goal.ViaRadius) || goal.ViaRadius < 0:
		return fmt.Errorf("%w: via_radius must be 0 or more, not %v", errInvalidRequest, goal.ViaRadius)
	case len(goal.Via) > maxViaPoints:
		return fmt.Errorf("%w: there are %d via points, and at most %d are allowed", errInvalidRequest, len(goal.Via), maxViaPoints)
	}
	return nil
}

// goalState puts the scene's goal formation at a pose.
func (n *plannerNode) goalState(goal msgs.PoseStamped, height float64) ([]float64, error) {
	position, err := n.locate(msgs.PointStamped{Header: goal.Header, Point: goal.Pose.Position}, height)
	if err != nil {
		return nil, err
	}
	toWorld, err := n.world.From(goal.Header.FrameID)
	if err != nil {
		return nil, err
	}
	pose, oriented := tf.FromPose(goal.Pose)
	if !oriented && goal.Pose.Orientation != (msgs.Quaternion{}) {
		return nil, fmt.Errorf("%w: %v is no orientation", errInvalidRequest, goal.Pose.Orientation)
	}
	return n.team().Place(n.scene.Problem.Goal, position, vec.Heading(toWorld.After(pose).Rotation)), nil
}

// locate returns a point in the world frame. RViz's tools click on the plane z = 0, so a point
// there is put at the given height instead.
func (n *plannerNode) locate(point msgs.PointStamped, height float64) (r3.Vec, error) {
	if !tf.Finite(point.Point.Vec()) {
		return r3.Vec{}, fmt.Errorf("%w: the position is not finite", errInvalidRequest)
	}
	toWorld, err := n.world.From(point.Header.FrameID)
	if err != nil {
		return r3.Vec{}, err
	}
	position := toWorld.Apply(point.Point.Vec())
	if point.Point.Z == 0 {
		position.Z = height
	}
	return position, nil
}

// awaitObservation gives motion capture and maps a moment to recover from a gap, or to be discovered. It
// also waits out a motion, in which the team may only seem to rest. That alone refuses no goal, since
// an executor that was killed leaves its last state behind.
func (n *plannerNode) awaitObservation(ctx context.Context, given []float64) ([]float64, []problem.Obstacle, error) {
	const retryPeriod, silence = 20 * time.Millisecond, 500 * time.Millisecond
	began, patience, explained := time.Now(), seconds(n.settings.patience.Get()), false
	for {
		state, obstacles, err := n.observe(given)
		if err == nil && (len(given) > 0 || !n.underWay.Load()) || time.Since(began) > patience {
			return state, obstacles, err
		}
		if !explained && time.Since(began) > silence {
			explained = true
			n.Log.Infof("the goal waits for up to %v: %v", patience, cmp.Or(err, errors.New("the executor is moving the team")))
		}
		if ros.Sleep(ctx, retryPeriod) != nil {
			return nil, nil, errCanceled
		}
	}
}

// observe returns the obstacles where they are now, and the team's state unless that is given.
func (n *plannerNode) observe(given []float64) (state []float64, obstacles []problem.Obstacle, err error) {
	var team []string
	if len(given) == 0 {
		team = kind.Names(n.scene)
	}
	bodies, err := n.bodies(slices.Concat(team, mocap.ObstacleNames(n.scene)))
	if err != nil {
		return nil, nil, err
	}
	if state = given; len(given) == 0 {
		limits := mocap.Limits{LinkError: n.settings.linkTolerance.Get(), Speed: n.settings.maxSpeed.Get()}
		state, err = mocap.Fit(n.team(), bodies[:len(team)], limits)
	}
	if err == nil {
		obstacles, err = n.maps.Maps()
	}
	return state, append(mocap.PlaceObstacles(n.scene, bodies), obstacles...), err
}

func (n *plannerNode) bodies(names []string) ([]mocap.Body, error) {
	return n.tracker.Bodies(names, n.Now(), seconds(n.settings.maxAge.Get()))
}

func place(p r3.Vec) string { return fmt.Sprintf("(%.2f, %.2f, %.2f)", p.X, p.Y, p.Z) }
