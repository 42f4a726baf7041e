// Package planner offers the planner as a ROS 2 node: goals and motion capture in, plans out.
package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/react"
	"pcdbcbs/internal/node/maptopic"
	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// clickError is how far from z = 0 a click on RViz's grid may land, in metres. Publish Point reads
// the depth of a pixel, and is never exact.
const clickError = 0.02

type plannerNode struct {
	*ros.Node
	settings settings
	scene    *files.Scene
	world    tf.World
	tracker  *mocap.Tracker
	maps     *maptopic.Feed
	display  display

	teamPlan   *ros.Publisher[msgs.TeamPlan]
	rehearsal  *ros.Publisher[msgs.Rehearsal]
	trajectory *ros.Publisher[msgs.MultiDOFJointTrajectory]
	path       *ros.Publisher[msgs.Path]

	proposals *ros.Publisher[msgs.Proposal]

	course   courseFeed
	underWay atomic.Bool // the executor says that it is moving the team

	solving sync.Mutex    // held by the job that has the cores
	reactor react.Reactor // theirs too

	mutex     sync.Mutex
	replace   context.CancelCauseFunc // ends the latest job
	jobs      int                     // that have or await the cores
	interrupt context.CancelFunc      // ends the latest step of the reactor between jobs
	clicked   []msgs.PointStamped     // via points for the next goal, in the world frame
}

// Start makes node the planner, until it is closed.
func Start(node *ros.Node) (err error) {
	n := &plannerNode{Node: node, interrupt: func() {}}
	name, models, frame := mocap.DeclareScene(node)
	if n.scene, err = mocap.LoadScene(node, name, models); err != nil {
		return err
	}
	if n.settings, err = declareSettings(node, n.scene); err != nil {
		return err
	}
	maps := maptopic.DeclareInput(node)
	if err := node.CheckParameters(); err != nil {
		return err
	}
	if n.world, n.tracker, err = n.settings.input.Watch(node, frame, n.bodyNames()); err != nil {
		return err
	}
	if n.maps, err = maps.Watch(node, n.scene, n.world, n.tracker); err != nil {
		return err
	}
	if err := n.serve(); err != nil {
		return err
	}
	n.Log.Infof("ready for goals in the scene %s, with %s", n.scene.Problem.Name, strings.Join(n.bodyNames(), ", "))
	return nil
}

func (n *plannerNode) bodyNames() []string {
	return slices.Concat(kind.Names(n.scene), mocap.ObstacleNames(n.scene))
}

func (n *plannerNode) serve() (err error) {
	if n.teamPlan, err = ros.NewPublisher[msgs.TeamPlan](n.Node, "pcdbcbs/team_plan", ros.Latched); err != nil {
		return err
	}
	// A client may follow a plan from the feedback, so the rehearsals of earlier ones are kept.
	if n.rehearsal, err = ros.NewPublisher[msgs.Rehearsal](n.Node, "pcdbcbs/rehearsal", ros.QoS{Reliable: true, Latched: true, Depth: 100}); err != nil {
		return err
	}
	if n.trajectory, err = ros.NewPublisher[msgs.MultiDOFJointTrajectory](n.Node, "pcdbcbs/trajectory", ros.Latched); err != nil {
		return err
	}
	if n.path, err = ros.NewPublisher[msgs.Path](n.Node, "pcdbcbs/path", ros.Latched); err != nil {
		return err
	}
	_, clickErr := ros.Subscribe(n.Node, "clicked_point", ros.Reliable, n.onClickedPoint)
	_, goalErr := ros.Subscribe(n.Node, "goal_pose", ros.Reliable, n.onGoalPose)
	_, stateErr := ros.Subscribe(n.Node, "pcdbcbs/state", ros.Latched, n.onState)
	return errors.Join(clickErr, goalErr, stateErr, n.startReacting(),
		n.publishMarkers("pcdbcbs/markers"),
		n.publishMaps("pcdbcbs/map_markers"),
		ros.Serve(n.Node, "pcdbcbs/check_poses", msgs.Trigger, n.onCheckPoses),
		ros.Serve(n.Node, "pcdbcbs/clear_via_points", msgs.Trigger, n.onClearViaPoints),
		ros.ServeAction(n.Node, "pcdbcbs/plan", msgs.Plan, func(goal *msgs.PlanGoal) (execution, error) {
			return n.accept(goal), nil // a bad goal is accepted too, since only a result can say why it is bad
		}))
}

func (n *plannerNode) onGoalPose(pose *msgs.PoseStamped) {
	execute := n.accept(&msgs.PlanGoal{Goal: *pose})
	n.Go(func(ctx context.Context) {
		_, _ = execute(ctx, func(*msgs.PlanFeedback) {}) // it logs and publishes its own outcome
	})
}

func (n *plannerNode) onState(state *msgs.String) {
	atRest := []string{mission.Idle.String(), mission.Hovering.String(), mission.Emergency.String()}
	n.underWay.Store(!slices.Contains(atRest, state.Data))
}

func (n *plannerNode) onClickedPoint(point *msgs.PointStamped) {
	// A click means a place in the world as it is now, even if its frame moves on.
	position, err := n.locate(*point, 0)
	if math.Abs(point.Point.Z) < clickError {
		position.Z = 0
	}
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if err == nil && len(n.clicked) == maxViaPoints {
		err = fmt.Errorf("there are %d already", maxViaPoints)
	}
	if err != nil {
		n.Log.Warnf("the clicked point is ignored: %v", err)
		return
	}
	n.clicked = append(n.clicked, msgs.PointStamped{Point: msgs.Point(position)})
	n.Log.Infof("via point %d of the next goal is at %s", len(n.clicked), place(position))
}

func (n *plannerNode) onClearViaPoints(*msgs.TriggerRequest) *msgs.TriggerResponse {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	message := fmt.Sprintf("via points removed: %d", len(n.clicked))
	n.clicked = nil
	return &msgs.TriggerResponse{Success: true, Message: message}
}

func (n *plannerNode) onCheckPoses(*msgs.TriggerRequest) *msgs.TriggerResponse {
	state, _, err := n.observe(nil)
	if err != nil {
		return &msgs.TriggerResponse{Message: err.Error()}
	}
	return &msgs.TriggerResponse{Success: true, Message: fmt.Sprintf("seen %s; the team is at rest at %s",
		strings.Join(n.bodyNames(), ", "), place(n.team().Anchor(state)))}
}

func (n *plannerNode) team() problem.Team { return n.scene.Problem.Team }
