package pololu

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"pcdbcbs/internal/driver/pololu/station"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/missiontest"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/simtest"
	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/internal/sim/wheeled/wheeledtest"
	"pcdbcbs/planner/problem"
)

// newRig has a mission with its default settings.
func newRig(t testing.TB, d wheeled.Disturbances, seed uint64) *wheeledtest.Rig {
	scene, plan := wheeledtest.Bend(3)
	team := scene.Problem.Team.(*problem.Unicycles)
	world := wheeled.NewWorld(team, plan.States[0], d, seed)
	pc, err := station.New(world, team, scene.Robots, nil)
	if err != nil {
		t.Fatal(err)
	}
	rig := &wheeledtest.Rig{Rig: missiontest.New(t, scene, pc, world), World: world, Scene: scene, Plan: plan}
	rig.Mission.OnChange = nil
	return rig
}

type fault struct {
	strike    func(f *sim.Faults, robot int)
	complaint string
}

var faults = map[string]fault{
	"lost":    {func(f *sim.Faults, i int) { f.Hidden[i] = true }, "was last seen"},
	"zeroed":  {func(f *sim.Faults, i int) { f.Zeroed[i] = true }, "is at exactly the origin"},
	"frozen":  {func(f *sim.Faults, i int) { f.Frozen[i] = true }, "repeats its pose"},
	"NaN":     {func(f *sim.Faults, i int) { f.NaN[i] = true }, "not a number"},
	"flipped": {func(f *sim.Faults, i int) { f.Flipped[i] = true }, "has turned by"},
	"swapped": {func(f *sim.Faults, i int) { f.Swapped[i], f.Swapped[(i+1)%3] = true, true }, "has jumped by"},
}

// suffer strikes somewhere on the plan, by the seed. It returns when that was noticed, when the
// team stood, and how far from its path.
func (f fault) suffer(t testing.TB, seed uint64) (noticed, stood time.Duration, astray float64) {
	rig := newRig(t, wheeled.Laboratory(), seed)
	_, share := math.Modf(float64(seed) * math.Phi)
	run := rig.Follow(rig.Plan)
	rig.Until("the place", func() bool { return run.Progress > 0.1+0.7*share })
	f.strike(&rig.World.Mocap, int(seed%3))
	rig.Notice()
	if !errors.Is(run.Cause, mission.ErrMocapLost) || !strings.Contains(run.Cause.Error(), f.complaint) {
		t.Errorf("seed %d: the cause is %v", seed, run.Cause)
	}
	return rig.Noticed, rig.Noticed + rig.TimeToRest(), offPath(rig)
}

// offPath is the greatest distance of a robot from the line that it should have driven, in metres.
func offPath(rig *wheeledtest.Rig) (worst float64) {
	for i, robot := range rig.World.Robots {
		place := func(k int) r2.Vec {
			p := rig.Scene.Problem.Team.Poses(rig.Plan.States[k])[i].Position
			return r2.Vec{X: p.X, Y: p.Y}
		}
		nearest := math.Inf(1)
		for k := range rig.Plan.Actions {
			step, off := r2.Sub(place(k+1), place(k)), r2.Sub(robot.Position, place(k))
			nearest = min(nearest, r2.Norm(r2.Sub(off, r2.Scale(min(max(r2.Dot(off, step)/r2.Norm2(step), 0), 1), step))))
		}
		worst = max(worst, nearest)
	}
	return worst
}

func TestLiesStopTheTeamOnItsPath(t *testing.T) {
	for name, f := range faults {
		for seed := range uint64(6) {
			if _, stood, astray := f.suffer(t, seed); stood > 600*time.Millisecond || astray > 0.04 {
				t.Errorf("%s, seed %d: it stands after %v, %.3f m from its path", name, seed, stood, astray)
			}
		}
	}
}

// BenchmarkFaults gives the figures for wheeled robots in docs/safety.md: go test -run - -bench Faults -benchtime 200x
func BenchmarkFaults(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(faults)) {
		b.Run(name, func(b *testing.B) {
			var latest, longest, farthest float64
			for seed := uint64(0); b.Loop(); seed++ {
				noticed, stood, astray := faults[name].suffer(b, seed)
				latest, longest, farthest = max(latest, noticed.Seconds()), max(longest, stood.Seconds()), max(farthest, astray)
			}
			b.ReportMetric(latest, "noticed-s")
			b.ReportMetric(longest, "standing-s")
			b.ReportMetric(farthest, "off-path-m")
		})
	}
}

// BenchmarkDrives fails on any false alarm: go test -run - -bench Drives -benchtime 1000x
func BenchmarkDrives(b *testing.B) {
	for seed := uint64(0); b.Loop(); seed++ {
		rig := newRig(b, wheeled.Laboratory(), seed)
		if rig.Finish(rig.Follow(rig.Plan)); rig.Doubted > 0 {
			b.Errorf("seed %d: %d samples were doubted", seed, rig.Doubted)
		}
	}
}

func TestAHeadingThatFlipsBackAndForthIsDrivenThrough(t *testing.T) {
	rig := newRig(t, wheeled.Laboratory(), 1)
	run := rig.ReachFullSpeed()
	for flipped := &rig.World.Mocap.Flipped[1]; !run.Done; rig.Wait(50 * time.Millisecond) {
		*flipped = !*flipped
	}
	if miss := rig.Miss(rig.Scene.Problem.Goal); run.Cause != nil || miss > 0.02 {
		t.Errorf("it ended %.3f m from the goal, because of %v", miss, run.Cause)
	}
}

func TestHonestRepeatsOfStandingRobotsAreNoFault(t *testing.T) {
	rig := newRig(t, wheeled.Ideal(), 1)
	rig.Wait(time.Second)
	rig.Finish(rig.Follow(rig.Plan))
	if rig.Wait(time.Second); rig.Mission.Report().Unfit != nil {
		t.Error(rig.Mission.Report().Unfit)
	}
}

func TestATrackerThatIsSetUpWronglyIsNamed(t *testing.T) {
	for complaint, mistake := range simtest.Mistakes {
		rig := newRig(t, wheeled.Laboratory(), 1)
		mistake(&rig.World.Mocap)
		rig.Wait(2 * time.Second)
		if err := rig.Mission.Report().Unfit; err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("got %v, want a complaint with %q", err, complaint)
		}
	}
}
