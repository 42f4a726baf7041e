package planner_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Three multirotors carry a payload through a window.
func ExampleSolve() {
	p, err := files.LoadProblem("window_3robots", "")
	if err != nil {
		log.Fatal(err)
	}
	result, err := planner.Solve(context.Background(), p, planner.Options{First: true})
	if err != nil {
		log.Fatal(err)
	}
	last := result.Plan.States[len(result.Plan.States)-1]
	fmt.Printf("the payload ends at x = %.1f m\n", p.Team.Anchor(last).X)
	// Output: the payload ends at x = 1.0 m
}

// A problem needs no file. Here two wheeled robots take their rod around a pillar.
func ExampleSolve_inCode() {
	pair := &problem.Unicycles{
		RodLengths: []float64{0.5}, Length: 0.1, Width: 0.05,
		MinSpeed: -0.5, MaxSpeed: 0.5, MinTurn: -0.5, MaxTurn: 0.5, Dt: 0.1,
	}
	abreast := []float64{0, 0, 0, 0, math.Pi / 2} // x, y, two headings, the rod's angle
	p := &problem.Problem{
		Team:      pair,
		Workspace: r3.NewBox(-2, -2, 0, 2, 2, 1),
		Obstacles: []problem.Obstacle{{Shape: problem.Cylinder, Radius: 0.2, Height: 1}},
		Start:     pair.Place(abreast, r3.Vec{X: -1}, 0),
		Goal:      pair.Place(abreast, r3.Vec{X: 1}, 0),
	}
	result, err := planner.Solve(context.Background(), p, planner.Options{First: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("valid:", planner.Check(p, result.Plan).Valid())
	// Output: valid: true
}

// Planning goes on until the time limit, or until a plan is good enough for the caller.
func ExampleSolve_anytime() {
	p, err := files.LoadProblem("forest_2robots", "")
	if err != nil {
		log.Fatal(err)
	}
	ctx, enough := context.WithCancel(context.Background())
	defer enough()
	result, err := planner.Solve(ctx, p, planner.Options{
		OnPlan: func(plan *problem.Plan, _ time.Duration) {
			if plan.Duration() < 2 {
				enough()
			}
		},
	})
	fmt.Println(err == nil && result.Plan.Duration() < 2)
	// Output: true
}

// Each failure has a name for programs and a sentence for people.
func ExampleError() {
	p, err := files.LoadProblem("window_2robots", "")
	if err != nil {
		log.Fatal(err)
	}
	p.Obstacles = []problem.Obstacle{{Name: "vase", Shape: problem.Sphere, Center: p.Team.Anchor(p.Goal), Radius: 0.05}}
	if _, err := planner.Solve(context.Background(), p, planner.Options{}); errors.Is(err, planner.GoalInCollision) {
		fmt.Println(err)
	}
	// Output: at the goal, the payload overlaps obstacle 1 ("vase") by 0.06 m
}
