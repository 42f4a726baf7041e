package cbs

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/primitive"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/teamtest"
	"pcdbcbs/planner/problem"
)

func newSearch(scene teamtest.Scene) *Search {
	s := &Search{Team: scene.Team, World: scene.World, Rand: rand.New(rand.NewPCG(0, 0))}
	for _, robot := range scene.Team.Robots() {
		library := primitive.NewLibrary(robot)
		library.Grow(s.Rand, 1000)
		s.Libraries = append(s.Libraries, library)
	}
	return s
}

// pillar stands halfway to the goal, across from the first robot's way by so many metres.
func pillar(across, radius float64) func(*problem.Problem) {
	return func(p *problem.Problem) {
		robot := p.Team.Poses(p.Start)[0].Position
		side := r3.Sub(p.Team.Anchor(p.Start), robot)
		halfway := r3.Scale(0.5, r3.Sub(p.Team.Anchor(p.Goal), p.Team.Anchor(p.Start)))
		center := r3.Add(r3.Add(robot, halfway), r3.Scale(across, r3.Unit(r3.Vec{X: side.X, Y: side.Y})))
		p.Obstacles = []problem.Obstacle{{Shape: problem.Cylinder, Center: center, Radius: radius, Height: 20}}
	}
}

func swapSides(p *problem.Problem) {
	p.Obstacles, p.Goal = nil, p.Team.Place(p.Start, p.Team.Anchor(p.Start), math.Pi)
}

func roomy(p *problem.Problem) { p.Workspace = r3.NewBox(-3, -3, -3, 3, 3, 3) }

func TestEachLevelIsBranchedOnAndResolved(t *testing.T) {
	for _, c := range []struct {
		name, scene string
		change      func(*problem.Problem)
		level       Level
		delta       float64
	}{
		{"robots that swap sides meet", "window_2robots", swapSides, RobotRobot, 0.4},
		{"a detour stretches the rod", "window_2robots_unicycle", pillar(-0.1, 0.3), Coupling, 0.25},
		{"a post between the robots meets the rod", "window_2robots_unicycle", pillar(0.1, 0.02), LinkObstacle, 0.5},
		{"a post between the robots meets a cable", "window_2robots", pillar(0.15, 0.02), LinkObstacle, 0.9},
	} {
		t.Run(c.name, func(t *testing.T) {
			scene := teamtest.Load(t, c.scene, roomy, c.change)
			s := newSearch(scene)
			var motion team.Motion
			for try := 0; s.Conflicts[c.level] == 0; try++ { // Tolls often avoid a conflict altogether.
				var found bool
				motion, found = s.Find(t.Context(), Query{Start: scene.Start, Goal: scene.Goal, Delta: c.delta, Budget: 500, PathBudget: 10_000})
				if !found || try == 50 {
					t.Fatalf("found: %v, after conflicts %v", found, s.Conflicts)
				}
			}
			for k := 1; k < len(motion.Joints)*2/3; k++ { // The rest includes the last jump, to the goal.
				s.conflictsAt(0, motion.Joints[k-1], motion.Joints[k], func(level Level, _, _ int) {
					t.Errorf("a conflict of level %d is left at sample %d", level, k)
				})
			}
			if !slices.Equal(motion.Joints[0], team.Joints(scene.Team, scene.Start)) ||
				team.Stride(motion.Joints[len(motion.Joints)-1], team.Joints(scene.Team, scene.Goal)) > 1e-9 {
				t.Error("the motion does not lead from start to goal")
			}
		})
	}
}

func TestConflictsAreSortedIntoLevels(t *testing.T) {
	post := func(p *problem.Problem) {
		p.Obstacles = []problem.Obstacle{{Shape: problem.Cylinder, Center: r3.Vec{X: 1}, Radius: 0.01, Height: 1}}
	}
	s := newSearch(teamtest.Load(t, "window_2robots_unicycle", post))
	s.Delta = 0.2
	for _, c := range []struct {
		fromX, toX, apart float64 // of a rod of 0.5 m that lies along y
		want              []Level
	}{
		{0, 0.1, 0.5, nil},
		{0, 0.1, 0.69, nil},
		{0, 0.1, 0.71, []Level{Coupling}},
		{0, 0.1, 0.04, []Level{RobotRobot, Coupling}},
		{0.9, 1.1, 0.5, []Level{LinkObstacle}}, // between two samples
	} {
		at := func(x float64) []geom.Vec { return []geom.Vec{{X: x, Y: c.apart / 2}, {X: x, Y: -c.apart / 2}} }
		var got []Level
		s.conflictsAt(0, at(c.fromX), at(c.toX), func(level Level, _, _ int) { got = append(got, level) })
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v gives %v", c, got)
		}
	}
}

func TestThePayloadEstimateFindsATrueOneAndBetraysAnImpossibleOne(t *testing.T) {
	scene := teamtest.Load(t, "window_3robots")
	s, before := newSearch(scene), team.Joints(scene.Team, scene.Start)
	s.Delta = 0.1
	stretched := func(joints []geom.Vec) (found bool) {
		s.Team.Locate(joints, before)
		s.conflictsAt(0, before, joints, func(level Level, _, _ int) { found = found || level == Coupling })
		return found
	}

	moved, shift := slices.Clone(before), geom.Vec{X: -0.03, Z: 0.02}
	for i := range 3 {
		moved[i] = moved[i].Add(shift)
	}
	if stretched(moved) || moved[3].Distance(before[3].Add(shift)) > 0.01 {
		t.Errorf("the payload went from %v to %v", before[3], moved[3])
	}
	if moved[0].X -= 1.5; !stretched(moved) {
		t.Error("a robot has left its cable behind without a conflict")
	}
}
