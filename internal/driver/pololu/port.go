package pololu

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"sync"
	"time"

	"go.bug.st/serial"

	"pcdbcbs/internal/driver/pololu/wire"
)

const (
	reopenPeriod  = 200 * time.Millisecond
	closePatience = 2 * time.Second // for the last stop to leave
	// Beyond these, the station or the port has stalled, and what waits is out of date.
	maxUnsent = 3    // cycles
	maxUnread = 4096 // bytes
)

// port is a [station.Line] on a serial device that may come and go.
type port struct {
	path    string
	unsent  chan []byte
	closing chan struct{}
	close   func()
	closed  chan struct{}

	mu     sync.Mutex
	unread []byte
	err    error
}

func newPort(path string) *port {
	p := &port{
		path: path, unsent: make(chan []byte, maxUnsent), closing: make(chan struct{}), closed: make(chan struct{}),
		err: fmt.Errorf("the serial port %s is not open yet", path),
	}
	p.close = sync.OnceFunc(func() { close(p.closing) })
	return p
}

func (p *port) Receive() ([]byte, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	data := p.unread
	p.unread = nil
	return data, p.err
}

// Send makes room by dropping the oldest bytes, so that a stop is never the one to go.
func (p *port) Send(data []byte) {
	if len(p.unsent) == maxUnsent {
		p.dropOldest()
	}
	p.unsent <- data
}

func (p *port) dropOldest() bool {
	select {
	case <-p.unsent:
		return true
	default:
		return false
	}
}

func (p *port) Close() error {
	p.close()
	select {
	case <-p.closed:
		return nil
	case <-time.After(closePatience):
		return fmt.Errorf("the serial port %s does not close", p.path)
	}
}

// maintain keeps the device open until Close.
func (p *port) maintain() {
	defer close(p.closed)
	for {
		device, err := serial.Open(p.path, &serial.Mode{BaudRate: wire.Baud})
		if err != nil {
			p.setErr(explain(p.path, err))
		} else {
			p.setErr(fmt.Errorf("lost the serial port %s (%w); plug it in again", p.path, p.serve(device)))
		}
		select {
		case <-p.closing:
			return
		case <-time.After(reopenPeriod):
		}
	}
}

// serve moves bytes both ways until the device fails or the port is closed, and closes the device.
func (p *port) serve(device serial.Port) error {
	var reading sync.WaitGroup
	defer reading.Wait()
	defer device.Close() //nolint:errcheck // it may be gone already, and nothing would follow from that

	// What waited on either side while the port was away is out of date.
	for p.dropOldest() {
	}
	if err := device.ResetInputBuffer(); err != nil {
		return err
	}
	p.setErr(nil)
	failed := make(chan error, 1)
	reading.Go(func() { failed <- p.read(device) })

	for {
		select {
		case data := <-p.unsent:
			if _, err := device.Write(data); err != nil {
				return err
			}
		case err := <-failed:
			return err
		case <-p.closing:
			if len(p.unsent) == 0 {
				return errors.Join(fs.ErrClosed, device.Drain())
			}
		}
	}
}

func (p *port) read(device serial.Port) error {
	buffer := make([]byte, 512)
	for {
		n, err := device.Read(buffer)
		if err != nil {
			return err
		}
		p.mu.Lock()
		p.unread = append(p.unread[max(len(p.unread)-maxUnread, 0):], buffer[:n]...)
		p.mu.Unlock()
	}
}

func (p *port) setErr(err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.err = err
}

// explain says what to do about a port that does not open.
func explain(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		others := "this machine has none"
		if ports, _ := serial.GetPortsList(); len(ports) > 0 {
			others = "this machine has " + strings.Join(ports, ", ")
		}
		return fmt.Errorf("there is no serial port %s; plug in the bridge's USB adapter, or set pololu.port (%s)", path, others)
	}
	var refusal interface{ Code() serial.PortErrorCode }
	if errors.As(err, &refusal) {
		switch refusal.Code() {
		case serial.PermissionDenied:
			return fmt.Errorf("no permission to open %s; run `sudo usermod -aG dialout $USER`, then log out and in", path)
		case serial.PortBusy:
			return fmt.Errorf("another program has %s open; `fuser -v %[1]s` names it", path)
		default:
		}
	}
	return fmt.Errorf("%s does not open as a serial port (%w); set pololu.port to that of the bridge's USB adapter", path, err)
}
