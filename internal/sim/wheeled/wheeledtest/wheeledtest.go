// Package wheeledtest gives tests a plan for wheeled robots that needs no planner, and a mission
// that follows it in a simulated world.
package wheeledtest

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/pololu/station"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/missiontest"
	"pcdbcbs/internal/mission/react"
	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Bend returns robots abreast that drive round a left bend for four seconds, through the heading
// at which angles wrap. The first, on the outside, has 0.5 m/s from the first second to the third.
func Bend(robots int) (*files.Scene, *problem.Plan) {
	const rod, steps, firstHeading = 0.3, 40, 3.0
	team := &problem.Unicycles{
		RodLengths: slices.Repeat([]float64{rod}, robots-1), Length: 0.1, Width: 0.1,
		MinSpeed: -0.5, MaxSpeed: 0.5, MinTurn: -1, MaxTurn: 1, Dt: 0.1,
	}
	radius := rod * float64(robots+1)
	plan := &problem.Plan{Dt: team.Dt}
	x, y, heading := 0.0, 0.0, firstHeading
	for k := range steps + 1 {
		plan.States = append(plan.States, slices.Concat([]float64{x, y},
			slices.Repeat([]float64{math.Remainder(heading, 2*math.Pi)}, robots),
			slices.Repeat([]float64{math.Remainder(heading+math.Pi/2, 2*math.Pi)}, robots-1)))
		speed := min(0.05*float64(min(k+1, steps-k)), 0.5)
		var action []float64
		for i := range robots {
			action = append(action, speed*(1-rod*float64(i)/radius), speed/radius)
		}
		plan.Actions = append(plan.Actions, action)
		x, y, heading = x+speed*team.Dt*math.Cos(heading), y+speed*team.Dt*math.Sin(heading), heading+speed/radius*team.Dt
	}
	plan.Actions = plan.Actions[:steps]

	scene := &files.Scene{Problem: &problem.Problem{
		Name: "bend", Team: team, Start: plan.States[0], Goal: plan.States[steps],
		Workspace: r3.Box{Min: r3.Vec{X: -9, Y: -9}, Max: r3.Vec{X: 9, Y: 9}},
	}}
	for i := range robots {
		scene.Robots = append(scene.Robots, fmt.Sprint("robot", i+1))
	}
	return scene, plan
}

// Rig is a mission, a station and a world, at the start of the [Bend].
type Rig struct {
	*missiontest.Rig
	World *wheeled.World
	Scene *files.Scene
	Plan  *problem.Plan
}

// New returns a rig at time zero. Its mission is too patient to find a fault before the robots do.
func New(t testing.TB, robots int, d wheeled.Disturbances, seed uint64) *Rig {
	scene, plan := Bend(robots)
	team := scene.Problem.Team.(*problem.Unicycles)
	world := wheeled.NewWorld(team, plan.States[0], d, seed)
	pc, err := station.New(world, team, scene.Robots, nil)
	if err != nil {
		t.Fatal(err)
	}
	patient := func(s *mission.Settings) { s.MaxPoseAge, s.MaxError = time.Minute, 9 }
	return &Rig{missiontest.New(t, scene, pc, world, patient), world, scene, plan}
}

// ReachFullSpeed follows the plan to its middle.
func (r *Rig) ReachFullSpeed() *mission.Run {
	run := r.Follow(r.Plan)
	r.Until("half of the plan", func() bool { return run.Progress >= 0.5 })
	return run
}

// TimeToRest runs for a second, and returns after how much of it no robot was faster than 0.01 m/s
// or had a motor on.
func (r *Rig) TimeToRest() (took time.Duration) {
	for began := r.Now; r.Now-began < time.Second; r.Step() {
		for _, robot := range r.World.Robots {
			if r2.Norm(robot.Velocity) > 0.01 || robot.Wheels[0].Duty != 0 || robot.Wheels[1].Duty != 0 {
				took = r.Now + mission.Tick - began
			}
		}
	}
	return took
}

// Miss is the greatest distance of a robot from its place in a state, in metres.
func (r *Rig) Miss(state []float64) (miss float64) {
	for i, pose := range r.Scene.Problem.Team.Poses(state) {
		miss = max(miss, r2.Norm(r2.Sub(r.World.Robots[i].Position, r2.Vec{X: pose.Position.X, Y: pose.Position.Y})))
	}
	return miss
}

// Straighten proposes, early in the [Bend], to leave it straight ahead after its third second. It returns where that ends.
func (r *Rig) Straighten() (end []float64, err error) {
	const parting, steps = 30, 15
	r.Until("the robots to drive", func() bool { return r.Mission.Course().Elapsed > 0.25 })
	course := r.Mission.Course()
	from := int(course.Elapsed / r.Plan.Dt)
	plan := &problem.Plan{Dt: r.Plan.Dt, States: slices.Clone(r.Plan.States[from : parting+1]), Actions: slices.Clone(r.Plan.Actions[from:parting])}
	end = r.Plan.States[parting]
	for k := range steps {
		speed := 0.4 * float64(steps-k) / steps
		end = slices.Clone(end)
		end[0], end[1] = end[0]+speed*plan.Dt*math.Cos(end[2]), end[1]+speed*plan.Dt*math.Sin(end[2])
		plan.States, plan.Actions = append(plan.States, end), append(plan.Actions, slices.Repeat([]float64{speed, 0}, len(r.Scene.Robots)))
	}
	proposal := &react.Proposal{Follows: course.ID, From: from, Shared: parting - from, Plan: plan}
	route, err := mission.AdmitProposal(r.Scene.Problem, &course, proposal)
	if err != nil {
		return nil, err
	}
	return end, r.Mission.Splice(route, proposal)
}
