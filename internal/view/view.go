// Package view shows scenes, plans and runs: as a web page that needs no other file, and as still figures.
//
// It reduces teams and obstacles to polygons and lines, a [Document],
// which the page's script and the figure's painter draw alike.
package view

import (
	"errors"
	"fmt"
	"slices"

	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/mark"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/internal/view/chart"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// View is what there is to show.
type View struct {
	Scene *files.Scene
	Plan  *problem.Plan // may be nil, and need not be valid
	Run   *Run          // may be nil; needs a Plan
	Also  []Frame       // for which the floor makes room
}

// Run is how a team followed the plan, in simulation or in a recording.
type Run struct {
	Name    string
	Samples []Sample // in order of time
}

// Sample is one instant of a [Run]. Distances are in metres, and NaN where they are not known.
type Sample struct {
	Time             float64 // since the plan began
	Frame            Frame
	Error, Clearance float64
}

// Document is a view as its painters see it. web/document.d.ts describes the same for the script.
type Document struct {
	Title  string  `json:"title"`
	About  string  `json:"about"`
	Stage  stage   `json:"stage"`
	Team   team    `json:"team"`
	Start  Frame   `json:"start"`
	Goal   Frame   `json:"goal"`
	Motion *Motion `json:"motion"`

	Maps []Relief `json:"maps"` // left to the caller, as they take long; nil keeps those that a page has
}

// Motion is a plan with its verdict and its charts, and perhaps a run.
type Motion struct {
	Plan   track    `json:"plan"`
	Run    *track   `json:"run"`
	Faults []string `json:"faults"`
	Charts []graph  `json:"charts"`
}

// Document describes the view. The floor is cropped to the motion, or without a plan to a wider
// part of the workspace.
func (v View) Document() (_ *Document, err error) {
	p := v.Scene.Problem
	d := &Document{
		Title: p.Name, About: kinds.Of(p.Team).About() + ", " + count(len(p.Obstacles), "obstacle"), Team: newTeam(v.Scene),
		Start: FrameOf(p.Team, p.Start), Goal: FrameOf(p.Team, p.Goal),
	}
	frames, spare := append([]Frame{d.Start, d.Goal}, v.Also...), 0.5
	if v.Plan != nil {
		if d.Motion, err = v.Motion(); err != nil {
			return nil, err
		}
		frames, spare = append(frames, d.Motion.Plan.Frames...), 0
	}
	d.Stage = newStage(v.Scene, frames, spare)
	return d, nil
}

// Motion describes the view's plan, which it must have, and its run.
func (v View) Motion() (*Motion, error) {
	p := v.Scene.Problem
	settings, err := reserves.Of(v.Scene)
	if err != nil {
		return nil, err
	}
	verdict, err := settings.Check(p, v.Plan)
	if err != nil {
		return nil, err
	}
	m := &Motion{Faults: []string{}}
	for _, fault := range verdict.Faults {
		if fault.Name == "malformed" {
			return nil, errors.New(fault.Message)
		}
		m.Faults = append(m.Faults, fault.Message)
	}
	steps := thin(len(v.Plan.States))
	m.Plan.Name = "plan"
	for _, k := range steps {
		m.Plan.add(float64(k)*v.Plan.Dt, FrameOf(p.Team, v.Plan.States[k]))
	}
	m.Charts = planGraphs(v.Scene, v.Plan, steps)
	if v.Run != nil {
		return m, m.overlay(v.Run)
	}
	return m, nil
}

func (m *Motion) overlay(run *Run) error {
	first := slices.IndexFunc(run.Samples, func(s Sample) bool { return s.Time > -1e-9 })
	if first < 0 {
		return errors.New("the run has no sample from the time of the plan")
	}
	samples := run.Samples[first:]
	kept := thin(len(samples))
	m.Run = &track{Name: run.Name}
	for _, k := range kept {
		m.Run.add(samples[k].Time, samples[k].Frame)
	}
	m.Charts = withRun(m.Charts, m.Run, samples, kept)
	return nil
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

const (
	anchorColour   = mark.AnchorColour
	runColour      = "#e11d48"
	goalColour     = "#7c3aed"
	obstacleColour = "#9aa8bd"
	floorColour    = "#f3f5f9"
	gridColour     = "#dde2ea"
	rimColour      = "#b6bfcc"
	labelColour    = "#475569"
)

func robotColour(robot int) string { return chart.Colour(robot) }
