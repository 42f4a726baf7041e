package view

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/mark"
)

const (
	shadowOpacity = 0.13
	linkPieces    = 6 // so that a link can be partly hidden
)

// Figure says how to draw a still.
type Figure struct {
	Camera    *Camera // nil looks at multirotors obliquely, and at wheeled robots from above
	Snapshots int     // how often the team is drawn; zero is as often as it fits
}

// exposure collects a motion in one picture.
type exposure struct {
	*Document
	lens
	shadows, trails, bodies []mark.Mark
	captions                []caption
}

type caption struct {
	under mark.Point
	text  string
}

func (v View) draw(f Figure) (*Sheet, error) {
	d, err := v.Document()
	if err != nil {
		return nil, err
	}
	camera := d.Stage.Camera
	if f.Camera != nil {
		camera = *f.Camera
	} else if !d.Team.Flies {
		camera = Camera{Azimuth: -90, Elevation: 90}
	}
	e := &exposure{Document: d, lens: camera.lens(), bodies: slices.Clone(d.Stage.Via)}
	if d.Motion == nil {
		e.addTeam(d.Start, 1, "start")
		e.addTeam(d.Goal, 0.55, "goal")
		e.addMovers(0, 0, "0 s")
	} else {
		e.addMotion(d.Motion, f.Snapshots)
	}
	shown := layers{d.Stage.Ground, d.Reliefs(v.Scene.Problem.Obstacles), d.Stage.shown, e.backToFront()}
	return layOut(e.lens, shown, d.Stage.Rulers, e.captions, e.legend()), nil
}

func (e *exposure) addMotion(m *Motion, count int) {
	if m.Run != nil { // wider and beneath, so that both show where they agree
		for i := range m.Run.Frames[0][1:] {
			e.addTrail(m.Run, 1+i, mark.Stroke(runColour, 0, 1.6).Faded(0.3))
		}
		e.addTrail(m.Run, 0, mark.Stroke(runColour, 0, 2.6).Faded(0.75))
	}
	for i, b := range e.Team.Bodies[1:] {
		e.addTrail(&m.Plan, 1+i, mark.Stroke(b.Colour, 0, 1).Faded(0.9))
	}
	e.addTrail(&m.Plan, 0, mark.Stroke(anchorColour, 0, 1.4))
	before := 0.0
	for _, k := range snapshots(m.Plan.Frames, count) {
		time := m.Plan.Times[k]
		e.addTeam(m.Plan.Frames[k], 1, fmt.Sprintf("%.3g s", time))
		e.addMovers(time, before, fmt.Sprintf("%.3g s", time))
		before = time
	}
}

// snapshots picks frames at even distances along the robots' way, with the first and the last.
func snapshots(frames []Frame, count int) []int {
	way := make([]float64, len(frames))
	for k := 1; k < len(frames); k++ {
		way[k] = way[k-1]
		for i, body := range frames[k] {
			way[k] += r3.Norm(r3.Sub(body.at, frames[k-1][i].at)) / float64(len(frames[k]))
		}
	}
	last := len(frames) - 1
	if count == 0 {
		var radius float64
		for _, body := range frames[0] {
			radius = max(radius, r3.Norm(r3.Sub(body.at, frames[0][0].at)))
		}
		count = 2 + int(min(way[last]/(2*radius+1e-9), 6))
	}
	var picked []int
	for i := range count - 1 {
		k, _ := slices.BinarySearch(way, way[last]*float64(i)/float64(count-1))
		picked = append(picked, k)
	}
	return slices.Compact(append(picked, last))
}

// addTrail breaks a body's path where it goes behind an obstacle or comes out again.
func (e *exposure) addTrail(t *track, body int, style mark.Mark) {
	var path []mark.Point
	for _, frame := range t.Frames {
		path = append(path, mark.Point(frame[body].at))
	}
	for from, k := 0, 1; k < len(path); k++ {
		if k == len(path)-1 || e.hidden(path[k], e.Stage.Obstacles) != e.hidden(path[from], e.Stage.Obstacles) {
			style.Points, from = path[from:k+1], k
			e.trails = append(e.trails, style)
		}
	}
	if style.Points = path; body == 0 {
		e.addShadow(style)
	}
}

func (e *exposure) addTeam(frame Frame, opacity float64, text string) {
	var marks []mark.Mark
	for i, at := range frame {
		for _, m := range e.Team.Bodies[i].Marks {
			marks = append(marks, at.place(m))
		}
	}
	for _, link := range e.Team.Links {
		piece := e.Team.Link
		a, b := frame[link[0]].carry(piece.Points[0]), frame[link[1]].carry(piece.Points[1])
		for i := range linkPieces {
			piece.Points = []mark.Point{between(a, b, float64(i)/linkPieces), between(a, b, float64(i+1)/linkPieces)}
			marks = append(marks, piece)
		}
	}
	for _, m := range marks {
		e.bodies = append(e.bodies, m.Faded(opacity))
		e.addShadow(m)
	}

	under := mark.Point(slices.MaxFunc(frame, func(a, b pose) int {
		return cmp.Compare(e.across(mark.Point(a.at)).Y, e.across(mark.Point(b.at)).Y)
	}).at)
	if anchor := mark.Point(frame[0].at); e.Team.Flies {
		e.trails = append(e.trails, mark.Stroke(anchorColour, 0, 0.6, anchor, anchor.AtHeight(e.Stage.Floor)).Faded(0.3))
		if foot := anchor.AtHeight(e.Stage.Floor); e.across(foot).Y > e.across(anchor).Y+1e-6 {
			under = foot
		}
	}
	e.captions = append(e.captions, caption{under, text})
}

func (e *exposure) addShadow(m mark.Mark) {
	if !e.Team.Flies {
		return
	}
	m.Points = slices.Clone(m.Points)
	for i, p := range m.Points {
		m.Points[i] = p.AtHeight(e.Stage.Floor)
	}
	if m.Stroke = anchorColour; m.Fill != "" {
		m.Fill, m.Stroke = anchorColour, ""
	}
	e.shadows = append(e.shadows, m.Faded(shadowOpacity))
}

// backToFront paints what obstacles hide, then the obstacles, which are translucent, then the rest.
func (e *exposure) backToFront() []mark.Mark {
	byDistance := func(a, b mark.Mark) int { return cmp.Compare(e.nearness(centreOf(a)), e.nearness(centreOf(b))) }
	faces := slices.Concat(e.Stage.Obstacles...)
	slices.SortStableFunc(faces, byDistance)
	slices.SortStableFunc(e.bodies, byDistance)

	var behind, before []mark.Mark
	for i, m := range slices.Concat(e.trails, e.bodies) {
		probe := m.Points[0]
		if i >= len(e.trails) {
			probe = centreOf(m)
		}
		if e.hidden(probe, e.Stage.Obstacles) {
			behind = append(behind, m)
		} else {
			before = append(before, m)
		}
	}
	return slices.DeleteFunc(slices.Concat(e.shadows, behind, faces, before), func(m mark.Mark) bool {
		return m.Normal != nil && e.nearness(*m.Normal) < 1e-6
	})
}

func (e *exposure) legend() []body {
	entries := slices.Concat(e.Team.Bodies[1:], e.Team.Bodies[:1])
	if e.Motion != nil && e.Motion.Run != nil {
		entries = append(entries, body{Name: e.Motion.Run.Name, Colour: runColour})
	}
	return entries
}

// carry takes a point from the body's frame to the world's.
func (p pose) carry(local mark.Point) mark.Point {
	return mark.Point(r3.Add(p.at, p.turn.Rotate(r3.Vec(local))))
}

func (p pose) place(m mark.Mark) mark.Mark {
	m.Points = slices.Clone(m.Points)
	for i, local := range m.Points {
		m.Points[i] = p.carry(local)
	}
	if m.Normal != nil {
		m.Normal = new(mark.Point(p.turn.Rotate(r3.Vec(*m.Normal))))
	}
	return m
}
