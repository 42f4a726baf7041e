package main

import (
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/view"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// The files in this folder stand for those that users have stored. Never change or regenerate them.
const version1 = "testdata/version1/"

func openVersion1(t *testing.T, name string) (*files.Scene, *problem.Plan) {
	t.Helper()
	scene, err := files.LoadScene(version1+name+".yaml", "")
	if err != nil {
		t.Fatal(err)
	}
	plan, err := files.LoadPlan(version1+name+"_plan.yaml", scene.Problem.Team)
	if err != nil {
		t.Fatal(err)
	}
	return scene, plan
}

func wantSame(t *testing.T, want, got any) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(files.Scene{}, "Files")); diff != "" {
		t.Error(diff)
	}
}

func TestVersion1FilesOfMultirotorsOpenWhole(t *testing.T) {
	scene, plan := openVersion1(t, "air")
	p, inertia := scene.Problem, r3.Vec{X: 1.7e-5, Y: 1.7e-5, Z: 2.9e-5}
	wantSame(t, &problem.Multirotors{
		Robots:      []problem.Multirotor{{Mass: 0.034, Inertia: inertia, CableLength: 0.5}, {Mass: 0.036, Inertia: inertia, CableLength: 0.55}},
		PayloadMass: 0.008, Radius: 0.09, ArmLength: 0.045, TorquePerForce: 0.007, MaxMotor: 1.45, MaxSpeed: 3, MaxRate: 7, Dt: 0.02,
	}, p.Team)
	wantSame(t, []problem.Obstacle{
		{Name: "shelf", Shape: problem.Box, Center: r3.Vec{X: 0.7, Y: 0.6, Z: 1}, Size: r3.Vec{X: 0.2, Y: 0.6, Z: 2}, Yaw: 0.5235987755982988},
		{Shape: problem.Cylinder, Center: r3.Vec{X: -0.6, Y: -0.6, Z: 1}, Radius: 0.15, Height: 2},
		{Name: "lamp", Shape: problem.Sphere, Center: r3.Vec{Z: 1.5}, Radius: 0.1},
	}, p.Obstacles)
	wantSame(t, []problem.Via{{Position: r3.Vec{X: 0.03, Z: 0.5}, Radius: 0.02}}, p.Via)
	wantSame(t, &files.Scene{
		Problem: p, Robots: []string{"left", "right"}, Payload: "parcel", Tracked: map[int]string{2: "lamp"}, Floor: new(0.0),
		Hardware: map[string]float64{"clearance": 0.1, "max_tilt": 0.4363323129985824}, Firmware: "stock",
	}, scene)
	wantSame(t, &problem.Reserves{
		Clearance: 0.1, Separation: 0.1, Thrust: 0.171, Tension: 0.6, Tilt: 0.4363323129985824,
		Speed: 1.5, Acceleration: 0.8, CableRate: 0.6, BodyRate: 0.25,
	}, plan.Reserves)
	wantSame(t, 68, len(plan.Actions))

	command := newRootCommand()
	command.SetOut(t.Output())
	command.SetArgs([]string{"check", version1 + "air.yaml", version1 + "air_plan.yaml"})
	if err := command.Execute(); err != nil {
		t.Error(err)
	}
}

func TestVersion1FilesOfWheeledRobotsOpenWhole(t *testing.T) {
	scene, plan := openVersion1(t, "ground")
	wantSame(t, &problem.Unicycles{
		RodLengths: []float64{0.4}, Length: 0.11, Width: 0.1, MinSpeed: -0.2, MaxSpeed: 0.4, MinTurn: -0.8, MaxTurn: 1, Dt: 0.1,
	}, scene.Problem.Team)
	wantSame(t, []planner.Fault(nil), planner.Check(scene.Problem, plan).Faults)

	recording, err := os.ReadFile(version1 + "ground.mcap")
	if err != nil {
		t.Fatal(err)
	}
	v, err := view.View{Scene: scene}.WithRecording(recording, 0)
	if err != nil {
		t.Fatal(err)
	}
	wantSame(t, []int{10, 208}, []int{len(v.Plan.Actions), len(v.Run.Samples)})
}
