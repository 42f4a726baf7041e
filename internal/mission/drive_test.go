package mission_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
)

func TestWholeDrive(t *testing.T) {
	d := newGround(t)
	d.offset.Z = 0.3 // markers on a mast
	run := d.Follow(groundPlan())
	d.Finish(run)
	wantStates(t, d.States, mission.Loading, mission.Following, mission.Idle)
	if d.starts != 1 || run.Progress != 1 || run.MaxError > 0.03 {
		t.Errorf("%d starts, and %+v", d.starts, run)
	}
}

func TestEveryFaultStopsAChain(t *testing.T) {
	for want, spoil := range map[error]func(*idealGround){
		mission.ErrRequested:  func(d *idealGround) { d.Mission.Land() },
		mission.ErrMocapLost:  func(d *idealGround) { d.blind = true },
		mission.ErrDriver:     func(d *idealGround) { d.status.Fault = errors.New("unplugged") },
		mission.ErrLowBattery: func(d *idealGround) { d.status.Robots[1].LowBattery = true },
		mission.ErrTracking:   func(d *idealGround) { d.offset.X = 0.5 },
	} {
		d := newGround(t)
		run := d.Follow(groundPlan())
		d.Await(mission.Following)
		spoil(d)
		if d.Wait(400 * time.Millisecond); d.status.Phase != driver.Idle || !run.Done {
			t.Errorf("still running after %v", want)
		}
		wantError(t, run.Cause, want)
		wantStates(t, d.States, mission.Loading, mission.Following, mission.Stopping, mission.Idle)
	}
}

func TestAChainStartsOnlyFromItsPlace(t *testing.T) {
	d := newGround(t)
	run := d.Follow(groundPlan())
	d.offset.X = 0.5 // during the upload
	d.Await(mission.Idle)
	if wantError(t, run.Cause, mission.ErrElsewhere); d.starts != 0 {
		t.Error("it started")
	}

	d = newGround(t)
	d.poses[1].Orientation = quat.Mul(d.poses[1].Orientation, quat.Number(r3.NewRotation(1, r3.Vec{Z: 1})))
	d.AwaitFit()
	_, err := d.Mission.Follow(must(mission.Admit(load(groundScene).Problem, groundPlan())))
	wantError(t, err, mission.ErrElsewhere)
}

func TestTheDriverMustSuitTheTeam(t *testing.T) {
	for scene, d := range map[string]driver.Driver{airScene: new(idealGround), groundScene: new(idealAir)} {
		if _, err := mission.New(load(scene), d, mission.Settings{}); err == nil {
			t.Errorf("%T drives %s", d, scene)
		}
	}
}

func TestTheManualDrawsEveryTransition(t *testing.T) {
	manual := string(must(os.ReadFile("../../docs/safety.md")))
	for from := range mission.Emergency {
		for to := range mission.Emergency {
			if drawn := strings.Contains(manual, fmt.Sprintf(" %s --> %s", from, to)); drawn != from.Leads(to) {
				t.Errorf("from %s to %s: drawn %t, possible %t", from, to, drawn, from.Leads(to))
			}
		}
	}
}
