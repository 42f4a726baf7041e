package mavlink

import (
	"cmp"
	"context"
	"flag"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/mavlink/link"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/missiontest"
	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/autopilot"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func TestMain(m *testing.M) {
	runtime.GOMAXPROCS(1) // every tick is handed between goroutines, and between threads that waits for a free core
	goleak.VerifyTestMain(m)
}

var seed = flag.Uint64("seed", 1, "seeds the disturbances")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var scene = sync.OnceValue(func() *files.Scene { return must(files.LoadScene("window_3robots_heavy", "")) })

// plan is the one that a user gets first for the scene.
var plan = sync.OnceValue(func() *problem.Plan {
	options := planner.Options{First: true, Threads: 1, TimeLimit: 5 * time.Minute}
	return must(rehearsal.Plan(context.Background(), scene().Problem, must(reserves.Of(scene())), options)).Plan
})

// lab is a mission that flies simulated autopilots over real sockets, in simulated time.
type lab struct {
	*missiontest.Rig
	t       testing.TB
	team    *team
	fleet   *autopilot.Fleet
	far     []*link.Link // the vehicles' ends
	former  []*link.Link // those of an executor that has died
	said    []string
	nearest kind.Gap
	see     func([]driver.Body) // may change what motion capture gives
}

func forBoth(t *testing.T, test func(t *testing.T, kind string)) {
	for _, kind := range []string{autopilot.PX4, autopilot.ArduPilot} {
		t.Run(kind, func(t *testing.T) { test(t, kind) })
	}
}

// newLab stands the team on the floor. All vehicles call one UDP port.
func newLab(t testing.TB, kind string, changes ...func(*setup)) *lab {
	l := unconnectedLab(t, kind, changes...)
	l.far = must(l.fleet.Connect(slices.Repeat([]string{calling(l.team.links[0])}, 3)))
	return l
}

func calling(l *link.Link) string { return strings.Replace(l.String(), "in://", "out://", 1) }

// setup is what a test may change before its lab is built.
type setup struct {
	settings
	seed     uint64
	maxHover time.Duration
}

func unconnectedLab(t testing.TB, kind string, changes ...func(*setup)) *lab {
	s, p := setup{settings: defaults(), seed: *seed}, scene().Problem
	s.addresses = []string{"udpin://:0"}
	for _, change := range changes {
		change(&s)
	}
	l := &lab{t: t, see: func([]driver.Body) {}}
	l.nearest.Distance = math.Inf(1)
	l.team = must(newTeam(scene(), s.settings, func(_ uint8, text string) { l.said = append(l.said, text) }))
	l.fleet = autopilot.NewFleet(aerial.NewWorld(p.Team.(*problem.Multirotors), *scene().Floor, aerial.Laboratory(), s.seed), kind)
	l.fleet.Stand(p.Start)
	t.Cleanup(l.close)
	l.Rig = missiontest.New(t, scene(), l.team, l, func(m *mission.Settings) { m.MaxHover = cmp.Or(s.maxHover, m.MaxHover) })
	return l
}

func (l *lab) close() { _, _ = l.fleet.Close(), l.team.Close() }

func (l *lab) Advance(now time.Duration) []driver.Body {
	near := slices.Concat(l.former, l.team.links)
	drain(near, l.far)
	bodies := append([]driver.Body(nil), l.fleet.Advance(now)...)
	drain(l.far, near)
	if gap := l.fleet.Clearance(scene().Problem.Obstacles); gap.Distance < l.nearest.Distance {
		l.nearest = gap
	}
	l.see(bodies)
	return bodies
}

// drain holds simulated time until what one side has sent has reached the other, so that a busy
// machine does not become a slow link.
func drain(from, to []*link.Link) {
	underWay := func() (frames int64) {
		for _, l := range from {
			frames += l.Counts().Sent - l.Counts().Dropped
		}
		for _, l := range to {
			frames -= l.Counts().Received
		}
		return frames
	}
	for began := time.Now(); len(to) > 0 && underWay() > 0; pollNetwork() {
		if time.Since(began) > time.Minute {
			panic("a frame got lost on loopback")
		}
	}
}

var pipeOut, pipeIn, _ = os.Pipe()

// pollNetwork yields until the runtime has looked at its sockets, which Gosched does not make it do.
func pollNetwork() {
	go func() { must(pipeIn.Write([]byte{0})) }()
	must(pipeOut.Read([]byte{0}))
}

// setOff takes off and begins the plan.
func (l *lab) setOff() *mission.Run {
	l.t.Helper()
	l.TakeOff()
	return l.Follow(plan())
}

// pastTheGap is where the payload is, along x, when the team is clear of the walls and still moving.
const pastTheGap = 1.3

// flyUntil follows the plan until the payload is at x.
func (l *lab) flyUntil(x float64) {
	l.t.Helper()
	run := l.setOff()
	l.Until("the place", func() bool { return l.fleet.Payload.Position.X > x || run.Done })
	l.WantCause(nil)
}

// wantDown waits until every vehicle has disarmed, and checks that nothing was hit or dropped.
func (l *lab) wantDown() {
	l.t.Helper()
	const hardest = 1.3 // m/s, a fall from 9 cm
	l.Await(mission.Idle)
	l.Until("the driver to be idle", func() bool { return l.team.phase == driver.Idle })
	for i, a := range l.fleet.Autopilots {
		l.Until("every vehicle to disarm", func() bool { return !a.Armed() })
		if robot := &l.fleet.Robots[i]; !robot.Grounded || robot.Impact > hardest {
			l.t.Errorf("vehicle %d is at %.2f, and met the floor at %.2f m/s", i+1, robot.Position, robot.Impact)
		}
	}
	if payload := &l.fleet.Payload; !payload.Grounded || payload.Impact > 2*hardest {
		l.t.Errorf("the payload is at %.2f, and met the floor at %.2f m/s", payload.Position, payload.Impact)
	}
	l.wantNoCollision()
}

func (l *lab) wantNoCollision() {
	l.t.Helper()
	l.t.Logf("%v came within %.3f m", l.nearest, l.nearest.Distance)
	if l.nearest.Distance <= 0 {
		l.t.Errorf("%v collided", l.nearest)
	}
}

func (l *lab) wantNoneRose() {
	l.t.Helper()
	for i, robot := range l.fleet.Robots {
		if robot.Impact > 0 || !robot.Grounded {
			l.t.Errorf("vehicle %d left the floor", i+1)
		}
	}
}

// wantUnfit gives the driver ample time, after which it must refuse to take off.
func (l *lab) wantUnfit(reason string) {
	l.t.Helper()
	l.Wait(8 * time.Second)
	wantError(l.t, l.Mission.TakeOff(), reason)
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

func distance(a, b r3.Vec) float64 { return r3.Norm(r3.Sub(a, b)) }
