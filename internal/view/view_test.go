package view

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"pcdbcbs/internal/team/mark"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// driving is two wheeled robots that go along x at 0.25 m/s, past a pillar at x = 1.
func driving(steps int) View {
	team := &problem.Unicycles{RodLengths: []float64{0.5}, Length: 0.1, Width: 0.05, MinSpeed: -0.5, MaxSpeed: 0.5, MinTurn: -1, MaxTurn: 1, Dt: 0.1}
	plan := &problem.Plan{Dt: team.Dt, Actions: slices.Repeat([][]float64{{0.25, 0, 0.25, 0}}, steps)}
	for k := range steps + 1 {
		plan.States = append(plan.States, []float64{0.025 * float64(k), 0, 0, 0, math.Pi / 2})
	}
	return View{Plan: plan, Scene: &files.Scene{Robots: []string{"left", "right"}, Problem: &problem.Problem{
		Name: "drive", Team: team, Start: plan.States[0], Goal: plan.States[steps],
		Workspace: r3.Box{Min: r3.Vec{X: -1, Y: -1}, Max: r3.Vec{X: 1000, Y: 1}},
		Obstacles: []problem.Obstacle{{Shape: problem.Cylinder, Center: r3.Vec{X: 1, Y: -0.2}, Radius: 0.1, Height: 1}},
	}}}
}

func planned(t testing.TB, name string) View {
	scene := must(files.LoadScene(name, ""))
	return View{Scene: scene, Plan: must(planner.Solve(t.Context(), scene.Problem, planner.Options{First: true, Threads: 1, TimeLimit: 5 * time.Minute})).Plan}
}

func chartNamed(t *testing.T, m *Motion, title string) graph {
	t.Helper()
	i := slices.IndexFunc(m.Charts, func(g graph) bool { return g.Title == title })
	if i < 0 {
		t.Fatalf("there is no chart of %s", title)
	}
	return m.Charts[i]
}

func expectRange(t *testing.T, m *Motion, title string, low, high float64) {
	t.Helper()
	for _, l := range chartNamed(t, m, title).Lines {
		if least, most := slices.Min(l.Values), slices.Max(l.Values); !(math.Abs(least-low) < 1e-6 && math.Abs(most-high) < 1e-6) {
			t.Errorf("%s of %s is from %g to %g, want %g to %g", title, l.Name, least, most, low, high)
		}
	}
}

func TestChartsOfAStraightDrive(t *testing.T) {
	m := must(driving(80).Motion())
	if len(m.Faults) > 0 {
		t.Error(m.Faults)
	}
	expectRange(t, m, "Speed", 0.25, 0.25)
	expectRange(t, m, "Motor use", 50, 50)
	expectRange(t, m, "Side slip", 0, 0)
	expectRange(t, m, "Clearance", 7.5, 45) // beside the pillar, and between the robots
}

func TestChartsOfAHover(t *testing.T) {
	team := &problem.Multirotors{
		Robots: []problem.Multirotor{{Mass: 0.04, Inertia: r3.Vec{X: 1e-5, Y: 1e-5, Z: 2e-5}, CableLength: 0.5}}, PayloadMass: 0.01,
		Radius: 0.1, ArmLength: 0.046, TorquePerForce: 0.006, MaxMotor: 2, MaxSpeed: 5, MaxRate: 5, Dt: 0.01,
	}
	state := []float64{0, 0, 0, 0, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0}
	v := View{
		Scene: &files.Scene{Robots: []string{"cf"}, Problem: &problem.Problem{Team: team, Start: state, Goal: state, Workspace: r3.NewBox(-1, -1, -1, 1, 1, 1)}},
		Plan:  &problem.Plan{Dt: 0.01, States: slices.Repeat([][]float64{state}, 4), Actions: slices.Repeat([][]float64{{1.25, 1.25, 1.25, 1.25}}, 3)},
	}
	m := must(v.Motion())
	expectRange(t, m, "Cable tension", 98.1, 98.1)
	expectRange(t, m, "Motor use", 62.5, 62.5)
	if len(m.Charts) != 3 {
		t.Errorf("there are %d charts, though nothing can collide", len(m.Charts))
	}
	must(v.PNG(Figure{}))

	team.PayloadMass, team.Robots[0].Mass = 1, 4
	expectRange(t, must(v.Motion()), "Cable tension", 9.81, 9.81) // in newtons
}

func TestThinningHidesNoPeak(t *testing.T) {
	v := driving(3*maxSamples + 7)
	v.Plan.Actions[1234] = []float64{0.5, 0, 0.5, 0}
	m := must(v.Motion())
	if len(m.Plan.Frames) != maxSamples || m.Plan.Times[maxSamples-1] != v.Plan.Duration() {
		t.Errorf("%d frames end at %g s", len(m.Plan.Frames), m.Plan.Times[len(m.Plan.Times)-1])
	}
	expectRange(t, m, "Motor use", 50, 100)
	expectRange(t, m, "Clearance", 7.5, 45)
	if len(m.Faults) != 1 || !strings.Contains(m.Faults[0], "at step 1234") {
		t.Errorf("the faults are %q", m.Faults)
	}
}

func TestAPlanOfAnotherTeamIsRefused(t *testing.T) {
	v := driving(3)
	v.Scene = must(files.LoadScene("window_2robots", ""))
	if _, err := v.HTML(); err == nil {
		t.Error("there is a page")
	}
	if _, err := Between(v.Scene, v.Plan); err == nil {
		t.Error("there is a view")
	}
}

func TestObstaclesAreCutToTheRoom(t *testing.T) {
	room := r3.NewBox(-1, -1, 0, 1, 1, 1)
	slab := obstacleSolid(obstacleColour, problem.Obstacle{Size: r3.Vec{X: 1000, Y: 0.2, Z: 1000}, Yaw: math.Pi / 2}, room, true)
	above := Camera{Elevation: 90}.lens()
	for at, want := range map[mark.Point]bool{{Y: 0.9, Z: 0.5}: true, {Z: -3}: true, {Y: 1.1}: false, {X: 0.11}: false, {Z: 1.01}: false} {
		if above.hidden(at, []mark.Solid{slab}) != want {
			t.Errorf("%v is hidden: %v", at, !want)
		}
	}
	for _, shape := range []problem.Shape{problem.Box, problem.Cylinder, problem.Sphere} {
		o := problem.Obstacle{Shape: shape, Center: r3.Vec{Z: 0.5}, Size: r3.Vec{X: 0.4, Y: 0.4, Z: 0.4}, Radius: 0.2, Height: 0.4}
		if solids := []mark.Solid{obstacleSolid(obstacleColour, o, room, true)}; !above.hidden(mark.Point{X: 0.18}, solids) || above.hidden(mark.Point{X: 0.22}, solids) {
			t.Errorf("shape %d has the wrong width", shape)
		}
		if o.Center.Z = 2; obstacleSolid(obstacleColour, o, room, true) != nil || obstacleSolid(obstacleColour, o, room, false) == nil {
			t.Errorf("shape %d, high up, must show on the ground alone", shape)
		}
	}
}

// A plan need not be valid, so any numbers that a file may hold must give a page and a figure.
func TestWildPlansAreDrawn(t *testing.T) {
	views := []View{driving(3), must(Between(must(files.LoadScene("window_2robots", "")), standing("window_2robots")))}
	rapid.Check(t, func(t *rapid.T) {
		v := rapid.SampledFrom(views).Draw(t, "view")
		wild := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, -1e-300, 1e6, -1e9, 1e9}), len(v.Plan.States[0]), len(v.Plan.States[0]))
		v.Plan = &problem.Plan{Dt: v.Plan.Dt, States: [][]float64{wild.Draw(t, "first"), wild.Draw(t, "second")}, Actions: v.Plan.Actions[:1]}
		camera := Camera{rapid.SampledFrom([]float64{-90, 0, 33}).Draw(t, "azimuth"), rapid.SampledFrom([]float64{0, 20, 90}).Draw(t, "elevation")}
		must(json.Marshal(must(v.Document())))
		if svg := string(must(v.SVG(Figure{Camera: &camera}))); strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
			t.Error("the figure is not finite")
		}
	})
}

func standing(scene string) *problem.Plan {
	p := must(files.LoadProblem(scene, ""))
	return &problem.Plan{Dt: p.Team.TimeStep(), States: [][]float64{p.Start, p.Start}, Actions: [][]float64{make([]float64, p.Team.ActionSize())}}
}
