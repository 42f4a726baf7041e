package mocap

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

var limits = Limits{LinkError: 0.03, Speed: 0.15}

func loadScene(t *testing.T, name string) *files.Scene {
	t.Helper()
	scene, err := files.LoadScene(name, "")
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

func measure(scene *files.Scene, state []float64) []Body {
	var bodies []Body
	for i, pose := range scene.Problem.Team.Bodies(state) {
		bodies = append(bodies, Body{Body: kind.Body{Name: kind.Names(scene)[i], Pose: pose, Oriented: true}})
	}
	return bodies
}

// misfit is the sum of squared distances between a state's bodies and the measured ones.
func misfit(team problem.Team, state []float64, bodies []Body) (sum float64) {
	for i, pose := range team.Bodies(state) {
		sum += r3.Norm2(r3.Sub(pose.Position, bodies[i].Position))
	}
	return sum
}

func TestFitIsTheNearestState(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, name := range []string{"window_2robots", "forest_6robots", "window_2robots_unicycle", "wall_6robots_unicycle"} {
		scene := loadScene(t, name)
		team := scene.Problem.Team
		for range 20 {
			truth := team.Place(scene.Problem.Start, noise(random, 1), 2*math.Pi*random.Float64())
			bodies := measure(scene, truth)
			exact, err := Fit(team, bodies, limits)
			if err != nil || misfit(team, exact, bodies) > 1e-18 {
				t.Fatalf("%s: exact poses give %v, %v", name, exact, err)
			}
			for i, pose := range team.Poses(exact) {
				if turned := vec.Heading(pose.Orientation) - vec.Heading(bodies[i].Orientation); math.Cos(turned) < 1-1e-12 {
					t.Fatalf("%s: robot %d is turned by %v", name, i, turned)
				}
			}

			for i := range bodies {
				bodies[i].Position = r3.Add(bodies[i].Position, noise(random, 0.003))
			}
			fitted, err := Fit(team, bodies, limits)
			if err != nil || len(fitted) != team.StateSize() {
				t.Fatalf("%s: noisy poses give %v, %v", name, fitted, err)
			}
			for i := range 2 * len(fitted) {
				nudged := slices.Clone(fitted)
				nudged[i/2] += 1e-5 * float64(2*(i%2)-1)
				if misfit(team, nudged, bodies) < misfit(team, fitted, bodies)-1e-15 {
					t.Fatalf("%s: moving component %d gives a nearer state", name, i/2)
				}
			}
		}
	}
}

func TestFittedCablesHaveUnitDirections(t *testing.T) {
	scene := loadScene(t, "window_2robots")
	bodies := measure(scene, scene.Problem.Start)
	bodies[0].Position.Z += 0.01
	state, err := Fit(scene.Problem.Team, bodies, limits)
	if err != nil || math.Abs(floats.Norm(state[6:9], 2)-1) > 1e-12 {
		t.Errorf("got %v, %v", state, err)
	}
}

func TestFitRefuses(t *testing.T) {
	for _, c := range []struct {
		scene string
		spoil func([]Body)
		want  error
		words string
	}{
		{"window_2robots", func(b []Body) { b[2].Position.Z += 0.2 }, ErrInconsistent, "cf1 and payload are"},
		{"window_2robots", func(b []Body) { b[0].Position.Z = b[2].Position.Z }, ErrInconsistent, "take off first"},
		{"window_2robots", func(b []Body) { b[1].Speed = 1 }, ErrMoving, "cf2 has 1.00 m/s"},
		{"window_3robots_unicycle", func(b []Body) { b[0], b[1] = b[1], b[0] }, ErrInconsistent, "the rod between them is 0.500 m"},
		{"window_3robots_unicycle", func(b []Body) { b[1].Oriented = false }, ErrInconsistent, "robot2 has no orientation"},
	} {
		scene := loadScene(t, c.scene)
		bodies := measure(scene, scene.Problem.Start)
		c.spoil(bodies)
		if _, err := Fit(scene.Problem.Team, bodies, limits); !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got %v, want %q", err, c.words)
		}
	}
}
