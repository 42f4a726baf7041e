package rviz

import (
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func load(t *testing.T, name string) *files.Scene {
	t.Helper()
	scene, err := files.LoadScene(name, "")
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

func draw(paint func(Layer)) []msgs.Marker {
	d := NewDrawing("world", r3.NewBox(0, 0, 0, 4, 3, 0), time.Second)
	paint(d.Layer("layer", Color{A: 1}))
	return d.Markers().Markers
}

func spans(m msgs.Marker, bottom, top float64) bool {
	return math.Abs(m.Pose.Position.Z-m.Scale.Z/2-bottom) < 1e-9 && math.Abs(m.Pose.Position.Z+m.Scale.Z/2-top) < 1e-9
}

func TestTheFloorLiesUnderTheWholeWorkspaceWhereGoalsAreClicked(t *testing.T) {
	floor := draw(func(l Layer) { l.Floor(r3.NewBox(-1, 0, 0.3, 5, 2, 1.4)) })[0]
	if p, size := floor.Pose.Position, floor.Scale; floor.Type != msgs.MarkerCube || p.X != 2 || p.Y != 1 || size.X != 6 || size.Y != 2 {
		t.Errorf("the floor is %+v", floor)
	}
	if top := floor.Pose.Position.Z + floor.Scale.Z/2; top >= 0 || top < -0.005 || floor.Scale.Z <= 0 {
		t.Errorf("the floor's top is at %v", top)
	}
}

func TestObstaclesAreCutToTheHeightsThatTheTeamCanReach(t *testing.T) {
	flying, rolling := load(t, "window_3robots_exp"), load(t, "window_4robots_unicycle")
	floorless := *flying
	floorless.Floor = nil
	tall := problem.Obstacle{Shape: problem.Box, Size: r3.Vec{X: 1, Y: 1, Z: 9}}
	post := problem.Obstacle{Shape: problem.Cylinder, Center: r3.Vec{Z: 0.3}, Radius: 0.1, Height: 0.2}
	ball := problem.Obstacle{Shape: problem.Sphere, Center: r3.Vec{Z: 1}, Radius: 0.5}
	for name, c := range map[string]struct {
		scene       *files.Scene
		obstacle    problem.Obstacle
		kind        int32
		bottom, top float64
	}{
		"a tall box":             {flying, tall, msgs.MarkerCube, -0.4, 1.1},
		"a tall box, no floor":   {&floorless, tall, msgs.MarkerCube, -0.2, 1.1},
		"a short post":           {flying, post, msgs.MarkerCylinder, 0.2, 0.4},
		"a ball":                 {flying, ball, msgs.MarkerSphere, 0.5, 1.5},
		"a tall box, for wheels": {rolling, tall, msgs.MarkerCube, 0, flatHeight},
		"a ball, for wheels":     {rolling, ball, msgs.MarkerCylinder, 0, flatHeight},
	} {
		if m := draw(func(l Layer) { l.Obstacle(c.scene, c.obstacle) })[0]; m.Type != c.kind || !spans(m, c.bottom, c.top) {
			t.Errorf("%s is drawn as %+v", name, m)
		}
	}
	post.Center.Z = 5
	if markers := draw(func(l Layer) { l.Obstacle(flying, post) }); len(markers) != 0 {
		t.Errorf("a post out of reach is drawn as %+v", markers)
	}
}

func TestWheeledRobotsStandOnTheFloorWhereverTheirMarkersAre(t *testing.T) {
	p := load(t, "window_4robots_unicycle").Problem
	poses := p.Team.Poses(p.Start)
	poses[0].Position.Z = 0.3
	for _, robot := range draw(func(l Layer) { l.Team(p.Team, poses) })[:len(poses)] {
		if !spans(robot, 0, unicycleHeight) {
			t.Errorf("a robot is drawn as %+v", robot)
		}
	}
}

func TestNoLineIsThinnerThanAPixel(t *testing.T) {
	const pixelsAcross = 750 // the shorter side of the layout's view
	for _, name := range []string{"window_3robots_lab", "forest_16robots", "forest_16robots_unicycle"} {
		p := load(t, name).Problem
		d := NewDrawing("world", p.Workspace, time.Second)
		l := d.Layer("lines", Color{A: 1})
		l.Workspace(p.Workspace)
		l.Plumb(r3.Vec{Z: 1})
		l.Team(p.Team, p.Team.Bodies(p.Start))
		l.Trails(p.Team, &problem.Plan{States: [][]float64{p.Start, p.Goal}})
		for _, m := range d.Markers().Markers {
			if len(m.Points) > 0 && m.Scale.X < r3.Norm(p.Workspace.Size())/pixelsAcross {
				t.Errorf("in %s a line is %v m wide", name, m.Scale.X)
			}
		}
	}
}
