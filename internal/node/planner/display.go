package planner

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/node/maptopic"
	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/view/rviz"
	"pcdbcbs/planner/problem"
)

const (
	drawingPeriod   = 50 * time.Millisecond
	drawingLifetime = 10 * drawingPeriod
	previewPause    = 1.0  // seconds at the goal before the preview starts again
	letterShare     = 0.02 // a letter's height over the workspace's diagonal, to which the camera is fitted
	lineLetters     = 60
)

var (
	grey        = rviz.Color{R: 0.8, G: 0.8, B: 0.8, A: 0.7}
	white       = rviz.Color{R: 1, G: 1, B: 1, A: 1}
	red         = rviz.Color{R: 1, G: 0.45, B: 0.4, A: 1}
	blue        = rviz.Color{R: 0.2, G: 0.5, B: 1, A: 0.9}
	orange      = rviz.Color{R: 1, G: 0.6, B: 0.1, A: 0.8}
	faintBlue   = rviz.Color{R: 0.6, G: 0.7, B: 0.9, A: 0.25}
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

// previewed returns the time of the plan that the preview has reached.
func (v *view) previewed() float64 {
	if v.plan == nil {
		return 0
	}
	return min(math.Mod(time.Since(v.since).Seconds(), v.plan.Duration()+previewPause), v.plan.Duration())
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
		drawing := rviz.NewDrawing(n.world.Frame, n.scene.Problem.Workspace, drawingLifetime)
		v := n.display.get()
		n.drawScene(drawing, v.previewed())
		n.drawGoal(drawing, v)
		if err := markers.Publish(drawing.Markers()); err != nil {
			n.Log.WarnOncef("%v", err)
		}
	})
	return nil
}

// publishMaps draws the maps when they have changed, and for each viewer that joins.
func (n *plannerNode) publishMaps(topic string) error {
	markers, err := ros.NewPublisher[msgs.MarkerArray](n.Node, topic, ros.Latched)
	if err != nil {
		return err
	}
	var drawn []problem.Obstacle
	viewers := 0
	n.Every(maptopic.ShowingPeriod, func() {
		before := viewers
		if viewers = markers.Subscribers(); viewers == 0 {
			return
		}
		published, _ := n.maps.Maps() // a goal tells what is wrong
		if obstacles := slices.Concat(n.scene.Problem.Obstacles, published); viewers > before || !slices.Equal(obstacles, drawn) {
			drawn = obstacles
			if err := markers.Publish(rviz.Maps(n.world.Frame, n.scene, obstacles)); err != nil {
				n.Log.WarnOncef("%v", err)
			}
		}
	})
	return nil
}

// drawScene shows the world as motion capture has it now, or why it cannot. What moves by itself is shown at a time of the plan.
func (n *plannerNode) drawScene(d *rviz.Drawing, time float64) {
	d.Layer("workspace", grey).Workspace(n.scene.Problem.Workspace)
	d.Layer("floor", faintBlue).Floor(n.scene.Problem.Workspace)
	placed, obstacleErr := n.bodies(mocap.ObstacleNames(n.scene))
	for _, obstacle := range mocap.PlaceObstacles(n.scene, placed) {
		d.Layer("obstacles", grey).Obstacle(n.scene, obstacle.At(time))
	}

	bodies, err := n.bodies(kind.Names(n.scene))
	if err == nil {
		d.Layer("team", blue).Team(n.team(), mocap.Poses(bodies))
		_, err = mocap.Fit(n.team(), bodies, mocap.Limits{LinkError: n.settings.linkTolerance.Get(), Speed: math.Inf(1)})
	}
	if err = cmp.Or(err, obstacleErr); err != nil {
		n.caption(d.Layer("motion capture", orange), 2, err.Error())
	}

	n.mutex.Lock()
	defer n.mutex.Unlock()
	for _, point := range n.clicked {
		d.Layer("clicked points", faintYellow).Ball(point.Point.Vec(), n.settings.viaRadius.Get())
	}
}

func (n *plannerNode) drawGoal(d *rviz.Drawing, v view) {
	if v.problem != nil {
		d.Layer("goal", faintGreen).Team(n.team(), n.team().Bodies(v.problem.Goal))
		for _, via := range v.problem.Via {
			layer := d.Layer("via points", faintYellow)
			layer.Ball(via.Position, via.Radius)
			layer.Plumb(via.Position)
		}
	}
	if v.plan != nil {
		d.Layer("paths", orange).Trails(n.team(), v.plan)
		state := v.plan.States[int(math.Round(v.previewed()/v.plan.Dt))]
		d.Layer("preview", orange).Team(n.team(), n.team().Bodies(state))
		v.status += fmt.Sprintf(": %.2f s", v.plan.Duration())
	}
	if v.failure != nil {
		n.caption(d.Layer("status", red), 1, "No plan: "+v.failure.Error())
	} else if v.status != "" {
		n.caption(d.Layer("status", white), 1, v.status)
	}
}

// caption writes in rows above the workspace's far edge, where the words cover nothing.
func (n *plannerNode) caption(layer rviz.Layer, row float64, text string) {
	const rowLetters = 5 // room for three lines, seen from above at an angle
	box := n.scene.Problem.Workspace
	letter := letterShare * r3.Norm(box.Size())
	layer.Text(r3.Vec{X: box.Center().X, Y: box.Max.Y, Z: box.Max.Z + row*rowLetters*letter}, letter, wrap(text))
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
