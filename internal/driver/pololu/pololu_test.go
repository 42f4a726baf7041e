package pololu

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"go.bug.st/serial"
	"go.uber.org/goleak"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/pololu/station"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/missiontest"
	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/internal/sim/wheeled/wheeledtest"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(50 * time.Microsecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain for ", what)
		}
	}
}

// lab is the real port and a simulated team on the two ends of a pseudo-terminal. It lets simulated
// time pass only once all bytes have crossed, so that the machine's load does not matter.
type lab struct {
	*port
	t        *testing.T
	world    *wheeled.World
	terminal *wheeled.Terminal // nil while unplugged
	now      time.Duration

	inbox          []byte
	sent, received int
}

func (l *lab) Send(data []byte) {
	l.sent += len(data)
	l.port.Send(data)
}

func (l *lab) Receive() ([]byte, error) {
	_, err := l.port.Receive()
	data := l.inbox
	l.inbox = nil
	return data, err
}

func (l *lab) Advance(now time.Duration) []driver.Body {
	if l.terminal == nil {
		l.now = now
		return l.world.Advance(now)
	}
	eventually(l.t, "the driver's bytes", func() bool {
		l.terminal.Advance(l.now)
		return l.terminal.BytesIn >= l.sent
	})
	l.now = now
	bodies := l.terminal.Advance(now)
	eventually(l.t, "the robots' bytes", func() bool {
		data, _ := l.port.Receive()
		l.inbox, l.received = append(l.inbox, data...), l.received+len(data)
		return l.received >= l.terminal.BytesOut
	})
	return bodies
}

func (l *lab) plug() {
	var err error
	if l.terminal, err = wheeled.Plug(l.world, l.path); err != nil {
		l.t.Fatal(err)
	}
	l.sent, l.received = 0, 0
	eventually(l.t, "the port to open", func() bool { _, err := l.port.Receive(); return err == nil })
}

func (l *lab) unplug() {
	if err := l.terminal.Close(); err != nil {
		l.t.Fatal(err)
	}
	l.terminal = nil
	eventually(l.t, "the port to fail", func() bool { _, err := l.port.Receive(); return err != nil })
}

func TestATeamStopsWhenUnpluggedAndDrivesOnWhenPluggedInAgain(t *testing.T) {
	scene, plan := wheeledtest.Bend(3)
	team := scene.Problem.Team.(*problem.Unicycles)
	l := &lab{port: newPort(filepath.Join(t.TempDir(), "tty")), t: t, world: wheeled.NewWorld(team, plan.States[0], wheeled.Laboratory(), 1)}
	go l.maintain()
	pc, err := station.New(l, team, scene.Robots, nil)
	if err != nil {
		t.Fatal(err)
	}
	rig := &wheeledtest.Rig{Rig: missiontest.New(t, scene, pc, l), World: l.world, Scene: scene, Plan: plan}

	l.plug()
	run := rig.Follow(plan)
	rig.Until("a good speed", func() bool { return run.Progress > 0.2 })
	l.unplug()
	if took := rig.TimeToRest(); took > 300*time.Millisecond {
		t.Errorf("the team took %v to stand", took)
	}
	if !errors.Is(run.Cause, mission.ErrDriver) || !strings.Contains(run.Cause.Error(), l.path) {
		t.Errorf("the run ended because of %v", run.Cause)
	}

	l.plug()
	nearest := 0
	for k, state := range plan.States {
		if rig.Miss(state) < rig.Miss(plan.States[nearest]) {
			nearest = k
		}
	}
	rig.Finish(rig.Follow(&problem.Plan{Dt: plan.Dt, States: plan.States[nearest:], Actions: plan.Actions[nearest:]}))
	if miss := rig.Miss(scene.Problem.Goal); miss > 0.02 {
		t.Errorf("a robot ended %.3f m from its goal", miss)
	}

	if err := pc.Close(); err != nil {
		t.Error(err)
	}
	l.Advance(l.now) // fails unless the last stop has left
	l.unplug()
}

func TestAPortThatDoesNotOpenIsExplained(t *testing.T) {
	scene, _ := wheeledtest.Bend(2)
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for path, advice := range map[string]string{file + "0": "plug in the bridge's USB adapter", file: "does not open as a serial port"} {
		d, err := open(scene, path, nil)
		if err != nil {
			t.Fatal(err)
		}
		eventually(t, advice, func() bool { return strings.Contains(d.Poll(0, make([]driver.Body, 2)).Unready.Error(), advice) })
		if err := d.Close(); err != nil {
			t.Error(err)
		}
	}
	// Root is refused nothing, so these two come from a stand-in.
	for code, advice := range map[serial.PortErrorCode]string{serial.PermissionDenied: "usermod -aG dialout", serial.PortBusy: "fuser -v port"} {
		if err := explain("port", refusal(code)); !strings.Contains(err.Error(), advice) {
			t.Errorf("%q lacks %q", err, advice)
		}
	}
}

type refusal serial.PortErrorCode

func (r refusal) Error() string              { return "refused" }
func (r refusal) Code() serial.PortErrorCode { return serial.PortErrorCode(r) }

func TestMultirotorsAreRefused(t *testing.T) {
	scene, err := files.LoadScene("window_2robots", "")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := open(scene, "port", nil); err == nil {
		t.Error("no error")
	}
}

func TestTheSimulatorReplacesOnlyADeadLink(t *testing.T) {
	path := filepath.Join(t.TempDir(), "tty")
	if err := os.Symlink("gone", path); err != nil {
		t.Fatal(err)
	}
	first, err := wheeled.Plug(nil, path)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := wheeled.Plug(nil, path); err == nil {
		t.Error("a second simulator took the port")
	}
	if err := first.Close(); err != nil {
		t.Error(err)
	}
}

func TestSimulatedTimeWaitsForALateDriverOnce(t *testing.T) {
	scene, plan := wheeledtest.Bend(2)
	path := filepath.Join(t.TempDir(), "tty")
	terminal, err := wheeled.Plug(wheeled.NewWorld(scene.Problem.Team.(*problem.Unicycles), plan.States[0], wheeled.Ideal(), 1), path)
	if err != nil {
		t.Fatal(err)
	}
	device, err := os.OpenFile(path, os.O_WRONLY|syscall.O_NOCTTY, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = device.Close(), terminal.Close() })
	write := func() { _, _ = device.Write([]byte{0}) }

	write()
	eventually(t, "the first byte", func() bool { terminal.Advance(0); return terminal.BytesIn == 1 })
	terminal.Advance(40 * time.Millisecond)
	terminal.Patience = time.Hour
	time.AfterFunc(50*time.Millisecond, write)
	if terminal.Advance(80 * time.Millisecond); terminal.BytesIn != 2 {
		t.Error("time went on without the driver")
	}

	terminal.Patience = time.Millisecond
	terminal.Advance(120 * time.Millisecond)
	terminal.Patience = time.Hour
	terminal.Advance(time.Second) // would hang if it waited again
}
