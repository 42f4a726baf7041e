package wheeled

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/pololu/wire"
	"pcdbcbs/internal/sim"
)

// Terminal puts a world's PC bridge on a pseudo-terminal, which a driver opens like a USB adapter.
type Terminal struct {
	BytesIn, BytesOut int // from and to the driver, so far
	// Patience is how long simulated time waits, by the wall clock, for a driver that has missed a
	// cycle. A busy computer then makes the world slow, and not the link bad.
	Patience time.Duration

	world     *World
	path      string
	near, far *os.File // the bridge's end and the driver's
	nearFD    int
	dueAt     time.Duration // of the driver's next bytes; zero while none are expected
}

// Plug makes path a link to a new pseudo-terminal. It replaces nothing but a dead link.
func Plug(world *World, path string) (*Terminal, error) {
	near, far, err := pty.Open()
	if err != nil {
		return nil, err
	}
	t := &Terminal{world: world, path: path, near: near, far: far, nearFD: int(near.Fd())}
	if err := t.link(); err != nil {
		return nil, errors.Join(err, near.Close(), far.Close())
	}
	return t, nil
}

func (t *Terminal) link() error {
	if _, err := term.MakeRaw(int(t.far.Fd())); err != nil {
		return err
	}
	if err := errors.Join(unix.SetNonblock(t.nearFD, true), os.MkdirAll(filepath.Dir(t.path), 0o755)); err != nil {
		return err
	}
	if _, err := os.Stat(t.path); err == nil {
		return fmt.Errorf("%s exists, so it cannot be the simulated port; end the other simulator, or name another port", t.path)
	}
	if err := os.Remove(t.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// Through /proc the link dies with this process. One to /dev/pts would lead to the next user's shell.
	return os.Symlink(fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), t.far.Fd()), t.path)
}

// Advance is [World.Advance], and passes on the bytes that wait on either side. Like a USB adapter,
// it loses those that nobody reads.
func (t *Terminal) Advance(now time.Duration) []driver.Body {
	if t.dueAt > 0 && t.world.now >= t.dueAt {
		t.awaitDriver()
	}
	var buffer [1024]byte
	if n, _ := unix.Read(t.nearFD, buffer[:]); n > 0 {
		t.world.Send(buffer[:n])
		t.BytesIn, t.dueAt = t.BytesIn+n, t.world.now+wire.Cycle*3/2
	}
	bodies := t.world.Advance(now)
	if data := t.world.read(&t.world.PC.out); len(data) > 0 {
		n, _ := unix.Write(t.nearFD, data)
		t.BytesOut += max(n, 0)
	}
	return bodies
}

// Faults are those of the world's tracker.
func (t *Terminal) Faults() *sim.Faults { return &t.world.Mocap }

// awaitDriver waits once in each silence, so that robots whose driver has gone still time out.
func (t *Terminal) awaitDriver() {
	t.dueAt = 0
	readable := []unix.PollFd{{Fd: int32(t.nearFD), Events: unix.POLLIN}}
	for deadline := time.Now().Add(t.Patience); time.Now().Before(deadline); {
		if _, err := unix.Poll(readable, int(time.Until(deadline).Milliseconds())+1); !errors.Is(err, unix.EINTR) {
			return
		}
	}
}

// Close unplugs the terminal.
func (t *Terminal) Close() error {
	t.nearFD = -1
	return errors.Join(os.Remove(t.path), t.near.Close(), t.far.Close())
}
