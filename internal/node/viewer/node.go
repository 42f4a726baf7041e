// Package viewer connects the live page to the planner and the executor, as any ROS 2 client could.
package viewer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"pcdbcbs/internal/node/maptopic"
	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/view/live"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

const (
	usualPort = 8473
	// maxPoseAge is that of a pose which the page still shows without a warning.
	maxPoseAge = time.Second

	shownWarnings = 3
	warningLife   = 20 * time.Second
)

type warning struct {
	text string
	at   time.Time
}

// team implements [live.Team].
type team struct {
	*ros.Node
	scene   *files.Scene
	frame   string
	tracker *mocap.Tracker
	states  *ros.Subscription
	clients

	mutex       sync.Mutex
	state       string
	trouble     string // the executor's
	warnings    []warning
	plan        *problem.Plan
	maps        []problem.Obstacle // from topics
	autoExecute *bool
}

// Start makes node serve the page, until it is closed.
func Start(node *ros.Node) (err error) {
	name, models, frame := mocap.DeclareScene(node)
	input, maps := mocap.DeclareInput(node), maptopic.DeclareInput(node)
	port := ros.Declare(node, "port", int64(0), fmt.Sprintf("The page's port on 127.0.0.1; 0 is %d, or any other if that is taken.", usualPort),
		ros.ReadOnly, ros.Between[int64](0, 65535)).Get()
	if err := node.CheckParameters(); err != nil {
		return err
	}
	t := &team{Node: node, frame: frame}
	if t.scene, err = files.LoadScene(name, models); err != nil {
		return err
	}
	if err := errors.Join(t.listen(input, maps), t.connect()); err != nil {
		return err
	}

	server, err := live.Listen(int(cmp.Or(port, usualPort)), t.scene, t)
	if port == 0 && errors.Is(err, syscall.EADDRINUSE) {
		server, err = live.Listen(0, t.scene, t)
	}
	if err != nil {
		return err
	}
	node.Go(func(ctx context.Context) {
		if err := server.Serve(ctx); err != nil {
			node.Log.Errorf("%v", err)
		}
	})
	node.Log.Infof("watch the team and click goals at %s", server.URL())
	return nil
}

func (t *team) listen(input mocap.Input, maps maptopic.Input) error {
	world, tracker, err := input.Watch(t.Node, t.frame, slices.Concat(kind.Names(t.scene), mocap.ObstacleNames(t.scene)))
	if err != nil {
		return err
	}
	t.tracker = tracker
	feed, err := maps.Watch(t.Node, t.scene, world, tracker)
	if err != nil {
		return err
	}
	t.Every(maptopic.ShowingPeriod, func() {
		published, _ := feed.Maps() // the planner and the executor tell what is wrong
		t.locked(func() { t.maps = published })
	})
	var failed [4]error
	t.states, failed[0] = ros.Subscribe(t.Node, "pcdbcbs/state", ros.Latched, func(state *msgs.String) {
		t.locked(func() { t.state = state.Data })
	})
	if _, err := ros.Subscribe(t.Node, "pcdbcbs/course", ros.Latched, func(course *msgs.Course) {
		t.locked(func() { t.plan = course.Plan.Plan() })
	}); err != nil {
		return err
	}
	_, failed[1] = ros.Subscribe(t.Node, "pcdbcbs/team_plan", ros.Latched, func(plan *msgs.TeamPlan) {
		t.locked(func() { t.plan = plan.Plan() })
	})
	_, failed[2] = ros.Subscribe(t.Node, "/diagnostics", ros.Reliable, t.onDiagnostics)
	_, failed[3] = ros.Subscribe(t.Node, "/rosout", ros.Reliable, t.onLog)
	return errors.Join(failed[:]...)
}

func (t *team) locked(change func()) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	change()
}

func (t *team) onDiagnostics(array *msgs.DiagnosticArray) {
	for _, status := range array.Status {
		if status.Name == "pcdbcbs: executor" {
			t.locked(func() {
				if t.trouble = status.Message; status.Level == msgs.DiagnosticStatusOk {
					t.trouble = ""
				}
			})
		}
	}
}

// onLog finds what has no reply to travel in: the refusal of a goal from a topic or of an automatic
// execution, and a plan's caveats. The executor's errors are in its diagnostics.
func (t *team) onLog(entry *msgs.Log) {
	if entry.Level == msgs.LogWarn && (strings.HasSuffix(entry.Name, executor) || strings.HasSuffix(entry.Name, planner)) {
		t.locked(func() {
			t.warnings = slices.DeleteFunc(t.warnings, func(w warning) bool { return w.text == entry.Msg })
			t.warnings = append(t.warnings[max(len(t.warnings)+1-shownWarnings, 0):], warning{entry.Msg, time.Now()})
		})
	}
}

// Observe implements [live.Team].
func (t *team) Observe() (now live.Observation) {
	t.locked(func() {
		if now.Plan, now.Obstacles = t.plan, t.maps; t.states.Publishers() > 0 {
			now.State, now.Notice, now.AutoExecute = t.state, t.trouble, t.autoExecute
		}
		for _, w := range t.warnings {
			if time.Since(w.at) < warningLife {
				now.Warnings = append(now.Warnings, w.text)
			}
		}
	})
	var lost []string
	latest := func(names []string) (bodies []mocap.Body) {
		for _, name := range names {
			body, arrived, seen := t.tracker.Latest(name)
			if seen {
				bodies = append(bodies, body)
			}
			switch {
			case seen && t.Now().Sub(arrived) <= maxPoseAge:
			case body.Doubt != nil:
				lost = append(lost, fmt.Sprintf("%s (it %v)", name, body.Doubt))
			default:
				lost = append(lost, name)
			}
		}
		return bodies
	}
	names := kind.Names(t.scene)
	if bodies := latest(names); len(bodies) == len(names) {
		now.Bodies = mocap.Poses(bodies)
	}
	now.Obstacles = append(mocap.PlaceObstacles(t.scene, latest(mocap.ObstacleNames(t.scene))), now.Obstacles...)
	if len(lost) > 0 && now.Notice == "" {
		now.Notice = "motion capture does not see " + strings.Join(lost, ", ")
	}
	return now
}
