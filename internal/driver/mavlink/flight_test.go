package mavlink

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/sim/autopilot"
	"pcdbcbs/internal/team/reserves"
)

func TestFromTheFloorToTheGoalAndDown(t *testing.T) {
	forBoth(t, func(t *testing.T, kind string) {
		l := newLab(t, kind)
		run := l.setOff()
		l.Finish(run)
		t.Logf("the payload's error: mean %.3f m, largest %.3f m", run.MeanError, run.MaxError)
		if run.MeanError > 0.15 {
			t.Errorf("the mean error is %.3f m", run.MeanError)
		}
		l.Mission.Land()
		l.wantDown()
		goal := scene().Problem.Team.Anchor(scene().Problem.Goal)
		if goal.Z = 0; distance(l.fleet.Payload.Position, goal) > 0.25 {
			t.Errorf("the payload lies at %.2f", l.fleet.Payload.Position)
		}
		if report := l.Mission.Report(); report.Driver.Fault != nil || len(l.said) > 0 {
			t.Errorf("the fault is %v, and the autopilots said %q", report.Driver.Fault, l.said)
		}
		l.TakeOff() // from the landing mode, in which neither autopilot arms
	})
}

func TestTrackingUnderDisturbances(t *testing.T) {
	forBoth(t, func(t *testing.T, kind string) {
		settings := must(reserves.Of(scene()))
		settings.Firmware = kind
		report := must(rehearsal.Simulate(t.Context(), scene().Problem, plan(), settings, rehearsal.Trials{Runs: 10}))
		if !(report.MeanError < 0.12) || report.Collisions > 0 {
			t.Errorf("that is too far off, or a collision: %+v", report)
		}
	})
}

func TestARefusedArmKeepsEveryVehicleDown(t *testing.T) {
	const defect = "Accelerometer 0 is inconsistent with the others; calibrate it again" // more than one chunk
	forBoth(t, func(t *testing.T, kind string) {
		l := newLab(t, kind)
		l.AwaitFit()
		l.fleet.Autopilots[2].Defect = defect
		if err := l.Mission.TakeOff(); err != nil {
			t.Fatal(err)
		}
		l.Until("the others to arm", l.fleet.Autopilots[0].Armed)
		l.Await(mission.Idle)
		wantError(t, l.Mission.Report().Cause, "uav3 refuses to arm", defect)
		l.Wait(time.Second) // far less than they take to disarm by themselves
		if slices.ContainsFunc(l.fleet.Autopilots, (*autopilot.Autopilot).Armed) {
			t.Error("a vehicle is still armed")
		}
		l.wantNoneRose()

		l.fleet.Autopilots[2].Defect = ""
		l.TakeOff()
	})
}

func TestAPilotKeepsTheVehicleAndTheRestHold(t *testing.T) {
	forBoth(t, func(t *testing.T, kind string) {
		l := newLab(t, kind)
		l.flyUntil(pastTheGap)
		taken := l.fleet.Autopilots[0]
		l.see = func([]driver.Body) {
			if taken.Guided() {
				t.Fatal("the vehicle was taken back")
			}
		}
		taken.TakeOver(r3.Vec{})
		at := l.Now
		l.Await(mission.Stopping)
		if delay := l.Now - at; delay > 300*time.Millisecond {
			t.Errorf("noticed after %v", delay)
		}
		l.Await(mission.Hovering)
		l.WantCause(mission.ErrTakenOver)

		held := l.Mission.Report().Targets
		l.Wait(10 * time.Second)
		for i, a := range l.fleet.Autopilots[1:] {
			if off := distance(l.fleet.Robots[i+1].Position, held[i+1]); !a.Guided() || off > 0.15 || l.Mission.State() != mission.Hovering {
				t.Errorf("vehicle %d is %.2f m from where it should hold, in the state %s", i+2, off, l.Mission.State())
			}
		}
		l.wantNoCollision()

		taken.TakeOver(r3.Vec{Z: -0.3}) // the pilot comes down with the others, and stays in charge
		l.Mission.Land()
		l.Await(mission.Idle)
		l.Until("the others to disarm", func() bool { return l.team.phase == driver.Idle })
		if detail := l.Mission.Report().Driver.Robots[0].Detail; !taken.Armed() || l.team.vehicles[0].beat.message.Mode == l.team.vehicles[0].dialect.land {
			t.Errorf("the pilot's vehicle was landed for them: %s", detail)
		}
		l.wantDown()
		l.wantUnfit("uav1")
	})
}

func TestWithoutTheExecutorTheAutopilotsLand(t *testing.T) {
	forBoth(t, func(t *testing.T, kind string) {
		l := newLab(t, kind)
		l.TakeOff()
		for end := l.Now + 15*time.Second; l.Now < end; l.Now += mission.Tick {
			l.Advance(l.Now)
		}
		for i, a := range l.fleet.Autopilots {
			if robot := l.fleet.Robots[i]; a.Armed() || !robot.Grounded {
				t.Errorf("vehicle %d is at %.2f; armed: %v", i+1, robot.Position, a.Armed())
			}
		}
		l.wantNoCollision()
	})
}

func TestEmergencyCutsEveryMotorDespiteALostCommand(t *testing.T) {
	forBoth(t, func(t *testing.T, kind string) {
		l := newLab(t, kind)
		l.TakeOff()
		l.fleet.Unreachable[2] = true
		l.Mission.Emergency()
		l.Wait(50 * time.Millisecond)
		if a := l.fleet.Autopilots; a[0].Armed() || a[1].Armed() || !a[2].Armed() {
			t.Error("only the two that can be reached should have stopped")
		}
		l.fleet.Unreachable[2] = false
		l.Wait(400 * time.Millisecond)
		if l.fleet.Autopilots[2].Armed() {
			t.Error("the command was not repeated")
		}
	})
}

func TestTakeOffSurvivesALossyLink(t *testing.T) {
	forBoth(t, func(t *testing.T, kind string) {
		l := newLab(t, kind)
		l.see = func([]driver.Body) { // 20 ms in every 70, which drifts against all periods
			for i := range l.fleet.Unreachable {
				l.fleet.Unreachable[i] = (int(l.Now/mission.Tick)+2*i)%7 < 2
			}
		}
		l.TakeOff()
		l.Mission.Land()
		l.wantDown()
	})
}

func TestALandingRequestAtAnyPointOfArming(t *testing.T) {
	forBoth(t, func(t *testing.T, kind string) {
		l := newLab(t, kind)
		for step := range takeOffSteps {
			l.AwaitFit()
			if err := l.Mission.TakeOff(); err != nil {
				t.Fatal(err)
			}
			l.Until("the step", func() bool { return l.team.sequence.slowest >= step })
			l.Step()
			l.Mission.Land()
			l.Until("the driver to be idle", func() bool { return l.team.phase == driver.Idle })
			if fault := l.team.fault; fault != nil || slices.ContainsFunc(l.fleet.Autopilots, (*autopilot.Autopilot).Armed) {
				t.Errorf("step %d: the fault is %v, or a vehicle is armed", step, fault)
			}
			l.wantDown()
		}
	})
}

func TestASetpointThatIsNotFiniteIsAFault(t *testing.T) {
	l := newLab(t, autopilot.PX4)
	l.TakeOff()
	bad := driver.Setpoint{Robots: make([]driver.RobotSetpoint, 3)}
	for i := range bad.Robots {
		bad.Robots[i].Force.Y = math.NaN()
	}
	sent := l.team.links[0].Counts().Sent
	l.team.Send(bad)
	if l.team.links[0].Counts().Sent != sent {
		t.Error("it was sent")
	}
	l.wantDown()
	wantError(t, l.Mission.Report().Cause, "not finite")
}
