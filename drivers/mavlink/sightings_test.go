package mavlink

import (
	"testing"
	"time"

	"pcdbcbs/internal/mavlink/autopilot"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/missiontest"
	"pcdbcbs/internal/sim"
)

const payloadBody = 3

// lies are what a tracker may go on sending of a vehicle, or of the payload.
var lies = map[string]struct {
	tell      func(f *sim.Faults, vehicle int)
	complaint string
}{
	"robot zeroed":   {func(f *sim.Faults, i int) { f.Zeroed[i] = true }, "is at exactly the origin"},
	"robot frozen":   {func(f *sim.Faults, i int) { f.Frozen[i] = true }, "repeats its pose"},
	"robot NaN":      {func(f *sim.Faults, i int) { f.NaN[i] = true }, "not a number"},
	"robot flipped":  {func(f *sim.Faults, i int) { f.Flipped[i] = true }, "has turned by"},
	"two swapped":    {func(f *sim.Faults, i int) { f.Swapped[i], f.Swapped[(i+1)%3] = true, true }, "has jumped by"},
	"payload zeroed": {func(f *sim.Faults, _ int) { f.Zeroed[payloadBody] = true }, "is at exactly the origin"},
	"payload frozen": {func(f *sim.Faults, _ int) { f.Frozen[payloadBody] = true }, "repeats its pose"},
}

func TestLiesInAHoverEndInALanding(t *testing.T) {
	for name, lie := range lies {
		t.Run(name, func(t *testing.T) {
			forBoth(t, func(t *testing.T, kind string) {
				l := newLab(t, kind)
				l.TakeOff()
				lie.tell(l.fleet.Faults(), 0)
				l.Notice()
				l.WantCause(mission.ErrMocapLost)
				wantError(t, l.Mission.Report().Cause, lie.complaint)
				l.wantDown()
			})
		})
	}
}

func TestAShortSwapIsHoveredThrough(t *testing.T) {
	forBoth(t, func(t *testing.T, kind string) {
		l := newLab(t, kind)
		l.TakeOff()
		swapped := l.fleet.Faults().Swapped
		swapped[0], swapped[1] = true, true
		l.Wait(50 * time.Millisecond)
		clear(swapped)
		l.Wait(2 * time.Second)
		l.WantCause(nil)
	})
}

// On the floor a frozen pose looks like any other. A vehicle that flew by it would climb without end.
func TestPosesThatFrozeOnTheFloorEndTheTakeOff(t *testing.T) {
	for _, frozen := range [][]bool{{false, true}, {true, true, true, true}} {
		forBoth(t, func(t *testing.T, kind string) {
			l := newLab(t, kind)
			l.AwaitFit()
			copy(l.fleet.Faults().Frozen, frozen)
			if err := l.Mission.TakeOff(); err != nil {
				t.Fatal(err)
			}
			l.wantDown()
			wantError(t, l.Mission.Report().Cause, "uav2", "repeats its pose")
			if l.fleet.Payload.Impact > 0 {
				t.Error("the payload was lifted")
			}
		})
	}
}

func TestATrackerThatIsSetUpWronglyIsNamed(t *testing.T) {
	for complaint, mistake := range missiontest.Mistakes {
		l := newLab(t, autopilot.PX4)
		mistake(l.fleet.Faults())
		l.wantUnfit(complaint)
	}
}
