package mavlink

import (
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/missiontest"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/autopilot"
	"pcdbcbs/internal/sim/simtest"
)

const payloadBody = 3

// lie is what a tracker goes on sending, with words that its report must have.
type lie struct {
	tell      func(f *sim.Faults, vehicle int)
	complaint string
}

// lies include the silences to compare them to.
var lies = map[string]lie{
	"robot lost":     {func(f *sim.Faults, i int) { f.Hidden[i] = true }, "was last seen"},
	"robot zeroed":   {func(f *sim.Faults, i int) { f.Zeroed[i] = true }, "is at exactly the origin"},
	"robot frozen":   {func(f *sim.Faults, i int) { f.Frozen[i] = true }, "repeats its pose"},
	"robot NaN":      {func(f *sim.Faults, i int) { f.NaN[i] = true }, "not a number"},
	"robot flipped":  {func(f *sim.Faults, i int) { f.Flipped[i] = true }, "has turned by"},
	"two lost":       {func(f *sim.Faults, i int) { f.Hidden[i], f.Hidden[(i+1)%3] = true, true }, "was last seen"},
	"two swapped":    {func(f *sim.Faults, i int) { f.Swapped[i], f.Swapped[(i+1)%3] = true, true }, "has jumped by"},
	"payload lost":   {func(f *sim.Faults, _ int) { f.Hidden[payloadBody] = true }, "was last seen"},
	"payload zeroed": {func(f *sim.Faults, _ int) { f.Zeroed[payloadBody] = true }, "is at exactly the origin"},
	"payload frozen": {func(f *sim.Faults, _ int) { f.Frozen[payloadBody] = true }, "repeats its pose"},
}

func (c lie) fault() fault {
	return fault{cause: mission.ErrMocapLost, notice: told, strike: func(l *lab, i int) { c.tell(l.fleet.Faults(), i) }}
}

func TestLiesEndInALanding(t *testing.T) {
	for name, c := range lies {
		for kind, x := range map[string]float64{autopilot.PX4: pastTheGap, autopilot.ArduPilot: -9} { // on the way, and in the hover
			t.Run(name+"/"+kind, func(t *testing.T) {
				l := newLab(t, kind)
				l.suffer(c.fault(), 0, x)
				wantError(t, l.Mission.Report().Cause, c.complaint)
			})
		}
	}
}

// BenchmarkLies gives the figures for autopilots in docs/safety.md: go test -run - -bench Lies -benchtime 100x
func BenchmarkLies(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(lies)) {
		for _, kind := range []string{autopilot.PX4, autopilot.ArduPilot} {
			b.Run(name+"/"+kind, func(b *testing.B) {
				all := tally{clearance: math.Inf(1)}
				for seed := uint64(0); b.Loop(); seed++ {
					all.add(b, kind, seed, lies[name].fault())
				}
				all.report(b)
			})
		}
	}
}

// BenchmarkHealthyFlights counts false alarms: go test -run - -bench HealthyFlights -benchtime 500x
func BenchmarkHealthyFlights(b *testing.B) {
	for _, kind := range []string{autopilot.PX4, autopilot.ArduPilot} {
		b.Run(kind, func(b *testing.B) {
			var alarms, doubts float64
			for seed := uint64(0); b.Loop(); seed++ {
				l := newLab(&missiontest.Lenient{TB: b}, kind, func(s *setup) { s.seed = seed })
				run := l.setOff()
				l.Until("the run's end", func() bool { return run.Done })
				l.Mission.Land()
				if l.wantDown(); run.Cause != nil {
					alarms++
				}
				doubts += float64(l.Doubted)
				l.close()
			}
			b.ReportMetric(alarms, "alarms")
			b.ReportMetric(doubts, "doubted-samples")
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
	for complaint, mistake := range simtest.Mistakes {
		l := newLab(t, autopilot.PX4)
		mistake(l.fleet.Faults())
		l.wantUnfit(complaint)
	}
}
