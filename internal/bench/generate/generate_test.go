package generate

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// judgeWitness has the planner's checker apply every rule that does not concern the dynamics.
func judgeWitness(t *testing.T, d *draft) {
	t.Helper()
	plan := &problem.Plan{Dt: d.Team.TimeStep(), States: d.witness}
	for range d.witness[1:] {
		plan.Actions = append(plan.Actions, make([]float64, d.Team.ActionSize()))
	}
	p := *d.Problem // with obstacles that move as fast for each step of the model as they do for each tick
	p.Obstacles = slices.Clone(p.Obstacles)
	for i, o := range p.Obstacles {
		if o.Motion != nil {
			p.Obstacles[i].Motion = &problem.Motion{Velocity: r3.Scale(d.tick/plan.Dt, o.Motion.Velocity)}
			for _, stop := range o.Motion.Path {
				p.Obstacles[i].Motion.Path = append(p.Obstacles[i].Motion.Path, problem.Stop{Time: stop.Time * plan.Dt / d.tick, Center: stop.Center})
			}
		}
	}
	for _, fault := range planner.Check(&p, plan).Faults {
		if fault.Name != "step_error" && fault.Name != "cable_push" {
			t.Errorf("%s: %s", d.Name, fault.Message)
		}
	}
	if !d.able {
		t.Errorf("%s: the team cannot follow its witness", d.Name)
	}
}

func TestWitnessesPassTheChecker(t *testing.T) {
	for _, family := range Families() {
		for seed := range uint64(4) {
			judgeWitness(t, family.draw(seed))
		}
	}
}

func TestLargeTeamsHaveAWitness(t *testing.T) {
	for _, kind := range []Kind{Multirotors, Unicycles} {
		for _, robots := range []int{4, 12, 16, 22, 32} {
			judgeWitness(t, door(kind, robots))
			judgeWitness(t, forest(kind, robots, 1))
		}
	}
}

// The witnesses above therefore hold for the built-in scenes too.
func TestLargeBuiltInScenesAreGenerated(t *testing.T) {
	for kind, suffix := range map[Kind]string{Multirotors: "", Unicycles: "_unicycle"} {
		for _, robots := range []int{12, 16} {
			for name, want := range map[string]*problem.Problem{"door": Door(kind, robots), "forest": Forest(kind, robots, 1)} {
				got, err := files.LoadProblem(fmt.Sprintf("%s_%drobots%s", name, robots, suffix), "")
				if err != nil {
					t.Fatal(err)
				}
				ignored := []string{"Name"}
				if kind == Unicycles {
					ignored = append(ignored, "Workspace.Min.Z", "Workspace.Max.Z", "Obstacles.Size.Z")
				}
				ignore := cmp.FilterPath(func(path cmp.Path) bool { return slices.Contains(ignored, path.String()) }, cmp.Ignore())
				if diff := cmp.Diff(want, got, ignore, cmpopts.EquateApprox(0, 1e-9)); diff != "" {
					t.Errorf("%s differs:\n%s", got.Name, diff)
				}
			}
		}
	}
}

func TestANameGivesTheSameProblemAgain(t *testing.T) {
	problems := append(Sample(len(Families())+1, 5), Door(Unicycles, 20), Forest(Multirotors, 8, 3))
	for _, p := range problems {
		if diff := cmp.Diff(p, Named(p.Name)); diff != "" {
			t.Errorf("%s differs:\n%s", p.Name, diff)
		}
	}
	if slices.Equal(problems[0].Start, problems[len(Families())].Start) {
		t.Error("two seeds gave one start")
	}
	for _, name := range []string{"", "hole", "hole_unicycles", "hole_unicycles_-1", "heavy_unicycles_1", "door_5_unicycles", "door_34_unicycles"} {
		if Named(name) != nil {
			t.Errorf("%q names a problem", name)
		}
	}
}

func TestWallsAreTightAndInTheWay(t *testing.T) {
	for _, family := range Families() {
		if !slices.Contains([]string{"hole", "slalom", "over-under", "corridor", "low"}, family.Name) {
			continue
		}
		for seed := range uint64(3) {
			d := family.draw(seed)
			touches := func(states [][]float64, room float64) bool {
				swept := newSweep(d.Team, states)
				return slices.ContainsFunc(d.Obstacles, func(o problem.Obstacle) bool { return !swept.clears(o, room) })
			}
			var straight [][]float64
			for _, f := range steps(5) {
				straight = append(straight, d.Team.Place(d.Start, lerp(d.Team.Anchor(d.Start), d.Team.Anchor(d.Goal), f), 0))
			}
			if tight, blocked := touches(d.witness, 0.15), touches(straight, 0); !tight || !blocked {
				t.Errorf("%s: tight %v, in the way %v", d.Name, tight, blocked)
			}
		}
	}
}

func TestCapacityLeavesTheMotorsAtTheirLimit(t *testing.T) {
	f := &flock{model: crazyflies(2, 0.5)}
	pair := func(a, b float64) []float64 { return f.state(formation{{X: a}, {X: b}}, r3.Vec{}, 1) }
	mass, pull := f.model.Robots[0].Mass, f.capacity(pair(0.6, -0.6))/2/0.8
	if thrust := math.Hypot(0.6*pull, mass+0.8*pull) / mass; math.Abs(thrust-f.model.MaxMotor) > 1e-9 {
		t.Errorf("the robots need %g times their weight", thrust)
	}
	if got := f.capacity(pair(0.6, 0.1)); got != 0 {
		t.Errorf("two robots on one side of the payload hold %g kg", got)
	}
}

func TestCrowdingKeepsTheRoute(t *testing.T) {
	for _, name := range []string{"pillars", "corridor"} {
		for _, family := range Families() {
			if family.Name != name {
				continue
			}
			d := family.draw(1)
			before := d.Problem
			d.Problem = Vast(Crowded(before, &problem.Plan{States: d.witness}, 1))
			judgeWitness(t, d)
			if len(d.Obstacles) != 10*len(before.Obstacles) || d.Workspace.Max.Y != 1000 || before.Workspace.Max.Y == 1000 {
				t.Errorf("%s has %d obstacles from %d, in %v", d.Name, len(d.Obstacles), len(before.Obstacles), d.Workspace)
			}
		}
	}
}
