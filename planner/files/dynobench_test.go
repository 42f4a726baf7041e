package files

import (
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

const dynobenchInTheAir = `environment:
  min: [-2, -2, 0]
  max: [2, 2, 2]
  obstacles:
  - {type: box, center: [0, 1], size: [0.2, 0.4], color: red}
  - {type: sphere, center: [0, -1, 1], size: [0.3]}
robots:
- {type: quad3d_v0, start: [0], goal: [0]}
joint_robot:
- type: point_1
  quadsNum: 1
  start: [-1, 0, 1, 0, 0, 0, 0, 0, -1.01, 0, 0, 0,
    0, 0, 0, 0.99, 0, 0, 0]
  goal: [1, 0, 1, 0, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]
`

const dynobenchOnTheGround = `environment: {min: [-2, -2], max: [2, 2], obstacles: []}
robots:
- {type: unicyclesWithRods_2, start: [-1, 0, 0, 0, 1.5], goal: [1, 0, 0, 0, 1.5]}
`

const multirotorModel = `dynamics: quad3dpayload_point
num_robots: 2
m: [1, 2]
l_payload: [3, 4]
J_vx: [5, 6]
J_vy: [7, 8]
J_vz: [9, 10]
J_v : [0, 0, 0]
m_payload: 11
col_size_robot: 12
arm_length: 13
t2t: 14
max_f: 15
max_vel: 16
max_angular_vel: 17
dt: .01
`

const unicycleModel = `dynamics: "unicyclesWithRods"
num_robots: 2
l1: 0.7
size: [.3, .2]
min_vel: 0
max_vel: 1
min_angular_vel: -2
max_angular_vel: 3
shape: box
dt: .05
`

func TestDynobenchLayout(t *testing.T) {
	scene := sceneOf(t, dynobenchInTheAir)
	wantEqual(t, append(scene.Robots, scene.Payload), []string{"cf1", "payload"})
	wantEqual(t, scene.Problem.Start, []float64{-1, 0, 1, 0, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0})
	wantEqual(t, scene.Problem.Obstacles, []problem.Obstacle{
		{Shape: problem.Box, Center: r3.Vec{Y: 1}, Size: r3.Vec{X: 0.2, Y: 0.4, Z: 1}},
		{Shape: problem.Sphere, Center: r3.Vec{Y: -1, Z: 1}, Radius: 0.3},
	})
	wantEqual(t, sceneOf(t, dynobenchOnTheGround).Problem.Goal, []float64{1, 0, 0, 0, 1.5})
}

func TestMistakesInTheDynobenchLayout(t *testing.T) {
	wantMistakes(t, dynobenchInTheAir, []mistake{
		{"obstacles", "obstacels", `s.yaml:4: environment.obstacels: unknown key; did you mean "obstacles"?`},
		{"point_1", "piont_1", `s.yaml:10: joint_robot[1].type: unknown model "piont_1"; did you mean "point_1"?`},
		{"point_1", "point_1000", "the limit is 64 robots"},
		{"point_1", "point_2", "s.yaml:12: joint_robot[1].start: expected a list of 32 numbers, found a list of 19"},
		{"joint_robot", "other", `unknown model "quad3d_v0"; expected a coupled model`},
		{"point_1", "point", `did you mean "point_1"?`},
		{"point_1", "point3", `did you mean "point_1"?`},
		{"point_1", "crane", "expected a coupled model such as point_1, or"},
		{"point_1\n  quadsNum: 1\n  start: [", "point\n  start: [0, ", "(--models), for a state of 20 numbers"},
		{"quadsNum: 1", "quadsNum: 2", "s.yaml:11: joint_robot[1].quadsNum: is 2, but the model point_1 has 1 robots"},
		{"quadsNum: 1", "l: [0.9]", "s.yaml:11: joint_robot[1].l[1]: is 0.9 m, but the model point_1 has 0.5 m"},
		{"quadsNum: 1", "l: 0.4", "l: is 0.4 m, but the model point_1 has 0.5 m"},
		{"0.99", "0", "s.yaml:13: joint_robot[1].start[13]: expected the quaternion of robot 1 to have length 1"},
		{"color: red", "yaw: 1", "obstacles[1].yaw: the dynobench layout has no such key"},
		{"0.2, 0.4", "-0.2, 0.4", "obstacles[1].size: expected edge lengths that are not negative"},
		{"[2, 2, 2]", "[2, -2, 2]", "s.yaml:3: environment.max: expected y above that of min"},
	})
	wantMistakes(t, dynobenchOnTheGround, []mistake{
		{"robots:", "robots:\n- {}", "robots: expected a list with one entry for the whole team"},
		{"start:", "l: [0.381], start:", "is 0.381 m, but the model unicyclesWithRods_2 has 0.5 m"},
		{"unicyclesWithRods_2", "unicyclesWithRods", `did you mean "unicyclesWithRods_2"?`},
	})
}

func TestLengthsThatDoNotContradictTheModelPass(t *testing.T) {
	for _, l := range []string{"[0.5]", "0.5", "[0.5, 0.7]", "[]", "null"} {
		team := sceneOf(t, strings.Replace(dynobenchOnTheGround, "start:", "l: "+l+", start:", 1)).Problem.Team
		wantEqual(t, team.Links()[0].Length, 0.5)
	}
}

func TestBuiltInModels(t *testing.T) {
	for name, want := range map[string]float64{"point_2": 0.01, "point_3": 0.0054, "Point_4": 0.0054, "point_3_exp": 0.01, "point_12": 0.01} {
		wantEqual(t, builtInModel(name).(*problem.Multirotors).PayloadMass, want)
	}
	for name, want := range map[string][]float64{
		"unicyclesWithRods_9":          {9, 0.5, 0.05, -0.5, -0.5},
		"unicycleswithrods_3_NO_RIGHT": {3, 0.5, 0.05, -0.5, 0},
		"unicyclesWithRods_2_big":      {2, 0.381, 0.1, -1.5, -1.5},
		"unicyclesWithRods_3_big":      {3, 0.381, 0.1, -0.5, -0.5},
	} {
		u := builtInModel(name).(*problem.Unicycles)
		wantEqual(t, []float64{float64(u.Size()), u.RodLengths[0], u.Width, u.MinSpeed, u.MinTurn}, want)
	}
	for _, name := range []string{"point_0", "point_N", "point_03", "point_3_big", "unicyclesWithRods_1", ""} {
		wantEqual(t, builtInModel(name), nil)
	}
}

func TestModelFiles(t *testing.T) {
	team, err := parseModel("m.yaml", []byte(multirotorModel))
	wantEqual(t, err, nil)
	wantEqual[problem.Team](t, team, &problem.Multirotors{
		Robots: []problem.Multirotor{
			{Mass: 1, CableLength: 3, Inertia: r3.Vec{X: 5, Y: 7, Z: 9}},
			{Mass: 2, CableLength: 4, Inertia: r3.Vec{X: 6, Y: 8, Z: 10}},
		},
		PayloadMass: 11, Radius: 12, ArmLength: 13, TorquePerForce: 14, MaxMotor: 15, MaxSpeed: 16, MaxRate: 17, Dt: 0.01,
	})
	_, err = parseModel("m.yaml", []byte(strings.Replace(multirotorModel, "col_size_robot", "col_size_robots", 1)))
	wantError(t, err, `m.yaml:10: col_size_robots: unknown key; did you mean "col_size_robot"?`)
}

func TestTheModelFolderWinsOverBuiltInModels(t *testing.T) {
	t.Chdir(t.TempDir())
	wantEqual(t, os.Mkdir("models", 0o700), nil)
	write(t, "p.yaml", dynobenchOnTheGround)
	write(t, "models/unicycleswithrods_2.yml", unicycleModel)
	p, err := LoadProblem("p.yaml", "models")
	if err != nil {
		t.Fatal(err)
	}
	wantEqual[problem.Team](t, p.Team, &problem.Unicycles{
		RodLengths: []float64{0.7}, Length: 0.3, Width: 0.2, MaxSpeed: 1, MinTurn: -2, MaxTurn: 3, Dt: 0.05,
	})

	write(t, "models/unicycleswithrods_2.yml", strings.Replace(unicycleModel, "0.7", "0", 1))
	_, err = LoadProblem("p.yaml", "models")
	wantError(t, err, "models/unicycleswithrods_2.yml:3: l1: expected a number above 0")
}

func FuzzModel(f *testing.F) {
	f.Add([]byte(multirotorModel))
	f.Add([]byte(unicycleModel))
	f.Fuzz(func(t *testing.T, data []byte) {
		if team, err := parseModel("m.yaml", data); err != nil {
			wantError(t, err, "m.yaml:")
		} else if team.TimeStep() <= 0 {
			t.Errorf("accepted %+v", team)
		}
	})
}
