package rehearsal_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/config/scenes"
	"pcdbcbs/internal/team/multirotor"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// wantHover lets the planner's checker judge whether the team can stay at its start, with every reserve.
func wantHover(t *testing.T, l *lab) {
	t.Helper()
	p, err := l.settings.Problem(l.Problem)
	if err != nil {
		t.Fatal(err)
	}
	var action []float64
	for _, robot := range multirotor.Of(p.Team.(*problem.Multirotors)).Hover(p.Start).Robots {
		motor := r3.Norm(r3.Add(robot.Acceleration, r3.Vec{Z: problem.Gravity})) / problem.Gravity
		action = append(action, motor, motor, motor, motor)
	}
	p.Goal, p.Obstacles = p.Start, nil
	verdict := planner.Check(p, &problem.Plan{Dt: p.Team.TimeStep(), States: [][]float64{p.Start, p.Start}, Actions: [][]float64{action}})
	if !verdict.Valid() || verdict.Clearance < p.Reserves.Separation {
		t.Fatalf("the robots are %.3f m apart, and hovering has the faults %v", verdict.Clearance, verdict.Faults)
	}
	again, err := l.settings.Problem(p)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(p.Start, again.Start, cmpopts.EquateApprox(0, 1e-5)); diff != "" {
		t.Fatalf("the equilibrium nearest to an equilibrium is another one: %s", diff)
	}
}

func TestEveryBuiltInTeamHoversAtItsStart(t *testing.T) {
	for _, name := range scenes.Names() {
		if l := open(t, name); l.Team.ActionSize() == 4*l.Team.Size() {
			t.Run(name, func(t *testing.T) { wantHover(t, l) })
		}
	}
}

func TestAMeasuredFormationAtTheWorkspacesEdgeHovers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{"window_2robots_exp", "window_3robots_exp", "window_3robots_heavy", "forest_4robots"} {
		for range 20 {
			l := open(t, name)
			for i := range l.Team.Size() {
				s := l.Start[6+6*i:]
				tilted := r3.Unit(r3.Vec{X: s[0] + 0.04*random.NormFloat64(), Y: s[1] + 0.04*random.NormFloat64(), Z: s[2]})
				s[0], s[1], s[2] = tilted.X, tilted.Y, tilted.Z
			}
			l.Start = l.Team.Place(l.Start, l.Team.Anchor(l.Start), 2*math.Pi*random.Float64())
			l.Workspace.Max.Y = math.Inf(-1)
			for _, pose := range l.Team.Poses(l.Start) {
				l.Workspace.Max.Y = max(l.Workspace.Max.Y, pose.Position.Y)
			}
			wantHover(t, l)
		}
	}
}

func TestWhatCannotHoverGetsASentence(t *testing.T) {
	for _, c := range []struct {
		change func(*lab)
		code   planner.Code
		want   string
	}{
		{func(l *lab) { l.Team.(*problem.Multirotors).PayloadMass = 0.03 }, planner.PayloadTooHeavy, "lighten the payload"},
		{func(l *lab) { l.set(t, "max_tilt", 0.01) }, planner.InvalidProblem, "max_tilt is 0.01"},
		{func(l *lab) { l.set(t, "separation", 2) }, planner.InvalidProblem, "no formation near the start's can hover"},
		{func(l *lab) { copy(l.Goal[6:9], l.Goal[12:15]) }, planner.GoalInCollision, "at the goal, robot 1 overlaps robot 2"},
		{func(l *lab) { l.settings.Firmware = "pololu" }, planner.InvalidProblem, `no firmware "pololu"; expected stock or`},
		{func(l *lab) { l.settings.Reserves.Thrust = math.NaN() }, planner.InvalidProblem, "thrust_reserve: expected a number"},
		{func(l *lab) { l.Start = l.Start[:5] }, planner.InvalidProblem, "start"},
	} {
		l := open(t, "window_3robots_exp")
		c.change(l)
		_, err := l.settings.Problem(l.Problem)
		wantFailure(t, err, c.code, c.want)
	}
}
