package station_test

import (
	"slices"
	"testing"

	"pcdbcbs/internal/driver/pololu/wire"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/internal/sim/wheeled/wheeledtest"
)

// straighten begins a change of plan, and edits what the second robot hears from then on.
func straighten(t *testing.T, d wheeled.Disturbances, seed uint64, edit func(wire.Message) wire.Message) (*wheeledtest.Rig, *mission.Run, []float64) {
	t.Helper()
	rig := wheeledtest.New(t, 3, d, seed)
	rig.Mission.OnChange = nil
	run := rig.Follow(rig.Plan)
	end, err := rig.Straighten()
	if err != nil {
		t.Fatal(err)
	}
	if robot := rig.World.Robots[1]; edit != nil {
		robot.Radio.Bridge = censor{robot.Radio.Bridge, edit}
	}
	return rig, run, end
}

func TestRobotsChangeOverWhileTheyDrive(t *testing.T) {
	for seed := range *runs {
		rig, run, end := straighten(t, badLink(), seed, nil)
		if rig.Finish(run); rig.Miss(end) > 0.02 || rig.Miss(rig.Scene.Problem.Goal) < 0.05 {
			t.Errorf("seed %d: a robot ended %.3f m from the new goal", seed, rig.Miss(end))
		}
	}
}

func TestNoneChangesOverUnlessAllHoldThePlan(t *testing.T) {
	rig, run, _ := straighten(t, wheeled.Laboratory(), 1, drop[wire.Chunk])
	if rig.Finish(run); rig.Miss(rig.Scene.Problem.Goal) > 0.02 {
		t.Errorf("a robot ended %.3f m from the old goal", rig.Miss(rig.Scene.Problem.Goal))
	}
}

func TestAllStopBeforeThePlansPartIfOneDoesNotChangeOver(t *testing.T) {
	var old wire.Run
	rig, run, _ := straighten(t, wheeled.Laboratory(), 1, func(m wire.Message) wire.Message {
		if run, is := m.(wire.Run); is {
			if old.TimeMs += int32(wire.Cycle.Milliseconds()); old.Run == 0 {
				old = run
			}
			return old
		}
		return m
	})
	rig.Await(mission.Idle)
	wantError(t, run.Cause, "robot2 (id 2) did not confirm the new plan")
	if !slices.ContainsFunc(rig.Plan.States[:31], func(state []float64) bool { return rig.Miss(state) < 0.04 }) {
		t.Error("they do not stand on the steps that both plans have")
	}
}

// The released program ignores a Begin while it drives.
func TestRobotsThatTakeNoUploadInMotionStopFirst(t *testing.T) {
	rig, _, _ := straighten(t, wheeled.Laboratory(), 1, drop[wire.Begin])
	rig.Await(mission.Idle)
	rig.WantCause(mission.ErrBlocked)
	if course := rig.Mission.Course(); !course.Open || course.Plan != nil {
		t.Errorf("the course is %+v, want one that waits for a plan", course)
	}
}
