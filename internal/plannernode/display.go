package plannernode

import (
	"fmt"
	"math"
	"strings"
	"sync"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/mocap"
	"pcdbcbs/internal/msgs"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/rviz"
	"pcdbcbs/planner/problem"
)

const (
	drawingPeriod   = 50 * time.Millisecond
	drawingLifetime = 10 * drawingPeriod
	previewPause    = 1.0  // seconds at the goal before the preview starts again
	letterHeight    = 0.09 // m
	lineLetters     = 60
)

var (
	grey        = rviz.Color{R: 0.6, G: 0.6, B: 0.6, A: 0.7}
	white       = rviz.Color{R: 1, G: 1, B: 1, A: 1}
	red         = rviz.Color{R: 1, G: 0.25, B: 0.2, A: 1}
	blue        = rviz.Color{R: 0.2, G: 0.5, B: 1, A: 0.9}
	orange      = rviz.Color{R: 1, G: 0.6, B: 0.1, A: 0.8}
	faintGreen  = rviz.Color{R: 0.2, G: 0.8, B: 0.3, A: 0.35}
	faintYellow = rviz.Color{R: 1, G: 0.9, B: 0.2, A: 0.5}
)

// view is what the markers show of the latest goal.
type view struct {
	problem *problem.Problem // nil if the goal never became one
	plan    *problem.Plan
	status  string
	failure error
	since   time.Time
}

type display struct {
	mutex sync.Mutex
	view  view
}

func (d *display) get() view {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.view
}

func (d *display) set(v view) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	v.since = time.Now()
	d.view = v
}

func (d *display) conclude(plan *problem.Plan, failure error) {
	d.set(view{problem: d.get().problem, plan: plan, status: "planned", failure: failure})
}

func (n *plannerNode) publishMarkers(topic string) error {
	markers, err := ros.NewPublisher[msgs.MarkerArray](n.Node, topic, ros.Latched)
	if err != nil {
		return err
	}
	n.Every(drawingPeriod, func() {
		if markers.Subscribers() == 0 {
			return
		}
		drawing := rviz.NewDrawing(n.world.Frame, drawingLifetime)
		n.drawScene(drawing)
		n.drawGoal(drawing, n.display.get())
		if err := markers.Publish(drawing.Markers()); err != nil {
			n.Log.WarnOncef("%v", err)
		}
	})
	return nil
}

// drawScene shows the world as motion capture has it now, or why it cannot.
func (n *plannerNode) drawScene(d *rviz.Drawing) {
	d.Layer("workspace", grey).Workspace(n.scene.Problem.Workspace)
	placed, obstacleErr := n.bodies(mocap.ObstacleNames(n.scene))
	for _, obstacle := range mocap.PlaceObstacles(n.scene, placed) {
		d.Layer("obstacles", grey).Obstacle(obstacle)
	}

	var state []float64
	bodies, err := n.bodies(mocap.TeamNames(n.scene))
	if err == nil {
		state, err = mocap.Fit(n.team(), bodies, mocap.Limits{LinkError: n.settings.linkTolerance.Get(), Speed: math.Inf(1)})
	}
	if err == nil {
		d.Layer("team", blue).Team(n.team(), state)
		err = obstacleErr
	}
	if err != nil {
		d.Layer("motion capture", orange).Text(n.captionAt(2), letterHeight, wrap(err.Error()))
	}

	n.mutex.Lock()
	defer n.mutex.Unlock()
	for _, point := range n.clicked {
		d.Layer("clicked points", faintYellow).Ball(point.Point.Vec(), n.settings.viaRadius.Get())
	}
}

func (n *plannerNode) drawGoal(d *rviz.Drawing, v view) {
	if v.problem != nil {
		d.Layer("goal", faintGreen).Team(n.team(), v.problem.Goal)
		for _, via := range v.problem.Via {
			d.Layer("via points", faintGreen).Ball(via.Position, via.Radius)
		}
	}
	if v.plan != nil {
		d.Layer("paths", orange).Trails(n.team(), v.plan)
		elapsed := math.Mod(time.Since(v.since).Seconds(), v.plan.Duration()+previewPause)
		d.Layer("preview", orange).Team(n.team(), v.plan.States[min(int(elapsed/v.plan.Dt), len(v.plan.Actions))])
		v.status += fmt.Sprintf(": %.2f s", v.plan.Duration())
	}
	if v.failure != nil {
		d.Layer("status", red).Text(n.captionAt(1), letterHeight, wrap("No plan: "+v.failure.Error()))
	} else if v.status != "" {
		d.Layer("status", white).Text(n.captionAt(1), letterHeight, v.status)
	}
}

// captionAt returns a place for text, in rows above the middle of the scene's task.
func (n *plannerNode) captionAt(row float64) r3.Vec {
	const rowHeight = 5 * letterHeight
	p := n.scene.Problem
	middle := r3.Scale(0.5, r3.Add(p.Team.Anchor(p.Start), p.Team.Anchor(p.Goal)))
	middle.Z = p.Workspace.Max.Z + row*rowHeight
	return middle
}

// wrap breaks a sentence into lines, which RViz does not do.
func wrap(text string) string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(word) < lineLetters {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n")
}
