package files

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/config/scenes"
	"pcdbcbs/planner/internal/check"
	"pcdbcbs/planner/problem"
)

const inTheAir = `version: 1
team:
  type: multirotors
  robots: [left, right]
  payload: parcel
  mass: [0.0356, 0.0712]
  cable_length: 0.6
workspace: {min: [-2, -2, 0], max: [2, 2, 2]}
obstacles:
  - {type: box, center: [0, 1, 1], size: [0.2, 0.4, 2], yaw: 90deg, body: door}
  - {type: Sphere, center: [0, -1, 1], radius: .3, name: lamp}
  - {type: CYLINDER, center: [1, 1, 1], radius: 1e-1, height: 2}
start: [-1, 0, 0.5]
via: [[0, 0, 1], {position: [0.5, 0, 1], radius: 0.3}]
goal:
  position: [1, 0, 0.5]
  yaw: 90deg
  formation: {azimuth: [0, 180deg], elevation: 30deg}
`

const onTheGround = `version: 1
team: {type: unicycles, robots: 3, rod_length: [0.4, 0.6], max_speed: 1, min_turn_rate: 0}
workspace: {min: [-2, -2], max: [2, 2]}
obstacles:
start: [-1, 0]
goal: {position: [1, 0], formation: {heading: [1, 2, 3], rod_angle: 0}}
`

var nearly = cmpopts.EquateApprox(0, 1e-12)

func sceneOf(t *testing.T, text string) *Scene {
	t.Helper()
	scene, err := parseScene("s.yaml", []byte(text), nil)
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, nearly); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

// mistake is a change to a good file, and a part of the error that it must cause.
type mistake struct{ good, bad, want string }

func wantMistakes(t *testing.T, text string, mistakes []mistake) {
	t.Helper()
	for _, m := range mistakes {
		_, err := parseScene("s.yaml", []byte(strings.Replace(text, m.good, m.bad, 1)), nil)
		wantError(t, err, m.want)
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestSceneInTheAir(t *testing.T) {
	team := builtInModel("point_2").(*problem.Multirotors)
	team.Robots[0].CableLength = 0.6
	team.Robots[1] = problem.Multirotor{Mass: 0.0712, Inertia: r3.Scale(2, team.Robots[0].Inertia), CableLength: 0.6}
	out, up, flat, half := math.Cos(1), math.Sin(1), math.Sqrt(3)/2, math.Sqrt(0.5)
	wantEqual(t, sceneOf(t, inTheAir), &Scene{
		Files:  []string{"s.yaml"},
		Robots: []string{"left", "right"}, Payload: "parcel", Tracked: map[int]string{0: "door"},
		Problem: &problem.Problem{
			Name: "s", Team: team,
			Workspace: r3.Box{Min: r3.Vec{X: -2, Y: -2}, Max: r3.Vec{X: 2, Y: 2, Z: 2}},
			Obstacles: []problem.Obstacle{
				{Name: "door", Shape: problem.Box, Center: r3.Vec{Y: 1, Z: 1}, Size: r3.Vec{X: 0.2, Y: 0.4, Z: 2}, Yaw: math.Pi / 2},
				{Name: "lamp", Shape: problem.Sphere, Center: r3.Vec{Y: -1, Z: 1}, Radius: 0.3},
				{Shape: problem.Cylinder, Center: r3.Vec{X: 1, Y: 1, Z: 1}, Radius: 0.1, Height: 2},
			},
			Start: []float64{
				-1, 0, 0.5, 0, 0, 0,
				0, -out, -up, 0, 0, 0, 0, out, -up, 0, 0, 0,
				0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0,
			},
			Goal: []float64{
				1, 0, 0.5, 0, 0, 0,
				0, -flat, -0.5, 0, 0, 0, 0, flat, -0.5, 0, 0, 0,
				0, 0, half, half, 0, 0, 0, 0, 0, half, half, 0, 0, 0,
			},
			Via: []problem.Via{{Position: r3.Vec{Z: 1}, Radius: 0.1}, {Position: r3.Vec{X: 0.5, Z: 1}, Radius: 0.3}},
		},
	})
}

func TestSceneOnTheGround(t *testing.T) {
	scene := sceneOf(t, onTheGround)
	wantEqual(t, scene.Robots, []string{"robot1", "robot2", "robot3"})
	wantEqual[problem.Team](t, scene.Problem.Team, &problem.Unicycles{
		RodLengths: []float64{0.4, 0.6}, Length: 0.1, Width: 0.05, MinSpeed: -1, MaxSpeed: 1, MaxTurn: 0.5, Dt: 0.1,
	})
	wantEqual(t, scene.Problem.Start, []float64{-1, 0.5, 0, 0, 0, -math.Pi / 2, -math.Pi / 2})
	wantEqual(t, scene.Problem.Goal, []float64{0.5, 0, 1, 2, 3, 0, 0})
}

func TestMistakesInOurLayout(t *testing.T) {
	wantMistakes(t, inTheAir, []mistake{
		{"version: 1", "version: 2", "s.yaml:1: version: expected 1"},
		{"version: 1", "", "version: missing"},
		{"obstacles", "obstacle", `s.yaml:9: obstacle: unknown key; did you mean "obstacles"?`},
		{"team:", "taem:", `s.yaml:2: taem: unknown key; did you mean "team"?`},
		{"cable_length", "rod_length", "s.yaml:7: team.rod_length: unknown key"},
		{"multirotors", "multirotor", `s.yaml:3: team.type: expected multirotors or unicycles, found "multirotor"; did you mean "multirotors"?`},
		{"[left, right]", "65", "team.robots: expected a whole number from 1 to 64"},
		{"[left, right]", "2.5", "team.robots: expected a whole number"},
		{"[left, right]", "[left, left]", `team.robots[2]: another body is already named "left"`},
		{"door", "parcel", `s.yaml:10: obstacles[1].body: another body is already named "parcel"`},
		{"0.0712]", "0.07, 0.07]", "s.yaml:6: team.mass: expected a list of 2 numbers, or one number for all, found a list of 3"},
		{"0.0712", "-1", "team.mass[2]: expected a number above 0"},
		{"0.6", "0,6", `s.yaml:7: team.cable_length: expected a finite number, found "0,6"; write decimals with a point`},
		{"0.6", "", "team.cable_length: expected a number, found nothing"},
		{"radius: .3", "radius: 1,3", "s.yaml:11: obstacles[2].3: unknown key; write decimals with a point"},
		{"[-1, 0, 0.5]", "[-1, 0, 0,5]", "s.yaml:13: start: expected a list of 3 numbers, found a list of 4; write decimals"},
		{"[-1, 0, 0.5]", "[-1, 0,5]", `start: "0,5" is ambiguous`},
		{"[-1, 0, 0.5]", "[-1, 0]", "start: expected a list of 3 numbers, found a list of 2"},
		{"[-1, 0, 0.5]", "[-1, .nan, 0]", "s.yaml:13: start[2]: expected a finite number"},
		{"max: [2, 2, 2]", "max: [2, 2, 0]", "s.yaml:8: workspace.max: expected z above that of min"},
		{"radius: .3", "radius: .3, yaw: 1", "obstacles[2].yaw: unknown key"},
		{", height: 2", "", "s.yaml:12: obstacles[3].height: missing"},
		{"0.4, 2]", "0, 2]", "obstacles[1].size[2]: expected a number above 0"},
		{"30deg", "30", "s.yaml:18: goal.formation.elevation: expected an angle above the horizontal"},
		{"[0, 180deg]", "0", "goal.formation.azimuth: expected a list of 2 angles"},
		{"start: [-1, 0, 0.5]", "", "start: missing"},
		{"0.6", "0.05", "start.formation: found no room for 2 robots"},
		{"[[0, 0, 1],", "[" + strings.Repeat("[0, 0, 1],", maxVias), "via: 1001 entries are more than the limit of 1000"},
	})
	wantMistakes(t, onTheGround, []mistake{
		{"robots: 3", "robots: 1", "team.robots: expected a whole number from 2 to 64"},
		{"min_turn_rate: 0", "min_turn_rate: 1", "team.min_turn_rate: expected min_turn_rate (1) below max_turn_rate (0.5)"},
		{"heading", "azimuth", "goal.formation.azimuth: unknown key; expected heading or rod_angle"},
		{"obstacles:", "obstacles: none", `obstacles: expected a list, found "none"`},
		{onTheGround, "states: []", "expected a problem, found a plan"},
	})
}

func TestBuiltInScenesHaveValidEnds(t *testing.T) {
	wantEqual(t, len(scenes.Names()), 44)
	for _, name := range scenes.Names() {
		p, err := LoadProblem(name, "")
		if err == nil {
			err = check.WellFormed(p)
		}
		if err != nil {
			t.Fatal(err)
		}
		wantEqual(t, p.Name, name)
		for _, state := range [][]float64{p.Start, p.Goal} {
			for _, found := range check.State(p, state).Rules {
				if found.Fault != "" {
					t.Errorf("%s: %s", name, found.Fault)
				}
			}
		}
	}
}

func TestAFileWinsOverABuiltInScene(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "window_2robots", onTheGround)
	if p, err := LoadProblem("window_2robots", ""); err != nil || !p.Team.Planar() {
		t.Errorf("loaded %v, %v", p, err)
	}
	_, err := LoadProblem("windw_3robots", "")
	wantError(t, err, `did you mean "window_3robots"?`)
	_, err = LoadProblem("window_3robots", "nowhere")
	wantError(t, err, "the folder of models")
}

func FuzzScene(f *testing.F) {
	for _, seed := range []string{inTheAir, onTheGround, dynobenchInTheAir, dynobenchOnTheGround} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		scene, err := parseScene("s.yaml", data, nil)
		if err != nil {
			wantError(t, err, "s.yaml:")
			return
		}
		p := scene.Problem
		wantEqual(t, []int{len(p.Start), len(p.Goal), len(scene.Robots)}, []int{p.Team.StateSize(), p.Team.StateSize(), p.Team.Size()})
	})
}

func BenchmarkLoadProblem(b *testing.B) {
	for b.Loop() {
		if _, err := LoadProblem("forest_6robots", ""); err != nil {
			b.Fatal(err)
		}
	}
}
