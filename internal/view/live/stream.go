package live

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/view"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

const framePeriod = time.Second / 30

// status is what changes all the time.
type status struct {
	job
	State       string     `json:"state"`
	Notice      string     `json:"notice"`
	Warnings    []string   `json:"warnings"`
	Team        view.Frame `json:"team"`
	AutoExecute *bool      `json:"autoExecute"`
}

// tab is a browser's stream of server-sent events, and what it has been told.
type tab struct {
	w        http.ResponseWriter
	scene    *files.Scene
	document *view.Document
	maps     []problem.Obstacle
	plan     *problem.Plan
	way      []view.Frame // of the latest plan that the floor had to grow for
}

// stream sends the newest of everything, so a slow tab skips frames and holds up nobody.
func (s *session) stream(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	ticker := time.NewTicker(framePeriod)
	defer ticker.Stop()
	for t := (&tab{w: w}); t.update(s) == nil && http.NewResponseController(w).Flush() == nil; {
		select {
		case <-ticker.C:
		case <-r.Context().Done():
			return
		}
	}
}

func (t *tab) update(s *session) error {
	now := s.team.Observe()
	job, plan := s.shown(now.Plan)
	first := t.scene == nil
	if first || !slices.EqualFunc(now.Obstacles, t.scene.Problem.Obstacles, unmoved) {
		scene, p := *s.scene, *s.scene.Problem
		p.Obstacles, scene.Problem, t.scene = now.Obstacles, &p, &scene
		if err := t.sendDocument(); err != nil {
			return err
		}
	}
	if first || plan != t.plan {
		t.plan = plan
		if err := t.sendMotion(); err != nil {
			return err
		}
	}
	current := status{job: job, State: now.State, Notice: now.Notice, Warnings: now.Warnings, AutoExecute: now.AutoExecute}
	if now.Bodies != nil {
		current.Team = view.Measured(s.scene.Problem.Team, now.Bodies)
	}
	return t.send("status", current)
}

func (t *tab) sendDocument() (err error) {
	if t.document, err = (view.View{Scene: t.scene, Also: t.way}).Document(); err != nil {
		return err
	}
	maps := slices.DeleteFunc(slices.Clone(t.scene.Problem.Obstacles), func(o problem.Obstacle) bool { return o.Map == nil })
	if t.maps == nil || !slices.EqualFunc(maps, t.maps, unmoved) {
		t.maps, t.document.Maps = maps, t.document.Reliefs(maps)
	}
	return t.send("document", t.document)
}

// sendMotion sends null without a plan for this team.
func (t *tab) sendMotion() error {
	var motion *view.Motion
	if t.plan != nil {
		if v, err := view.Between(t.scene, t.plan); err == nil {
			motion, _ = v.Motion()
		}
	}
	if motion != nil && !t.document.Shows(motion.Plan.Frames) {
		t.way = motion.Plan.Frames
		if err := t.sendDocument(); err != nil {
			return err
		}
	}
	return t.send("motion", motion)
}

func (t *tab) send(event string, content any) error {
	data, err := json.Marshal(content)
	if err == nil {
		_, err = fmt.Fprintf(t.w, "event: %s\ndata: %s\n\n", event, data)
	}
	return err
}

// unmoved overlooks the noise of motion capture.
func unmoved(a, b problem.Obstacle) bool {
	const metres, radians = 0.005, 0.01
	return a.Map == b.Map && r3.Norm(r3.Sub(a.Center, b.Center)) < metres && math.Abs(a.Yaw-b.Yaw) < radians
}
