package link

import (
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"go.uber.org/goleak"

	"pcdbcbs/internal/driver/mavlink/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var station = wire.Address{System: 255, Component: wire.ComponentGroundStation}

func vehicle(system uint8) wire.Address {
	return wire.Address{System: system, Component: wire.ComponentAutopilot}
}

func open(t *testing.T, address string, self wire.Address) *Link {
	t.Helper()
	l, err := Open(address, self)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(l.Close)
	return l
}

// calling returns the address that reaches a listening link.
func calling(l *Link) string { return strings.Replace(l.String(), "in://", "out://", 1) }

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

// deliver repeats send until the message arrives, and returns all that came with it.
func deliver(t *testing.T, send func(wire.Message), message wire.Message, to *Link) (last Received, all []Received) {
	t.Helper()
	eventually(t, "a message on "+to.String(), func() bool {
		send(message)
		all = append(all, to.Receive()...)
		i := slices.IndexFunc(all, func(r Received) bool { return r.Message == message })
		if i >= 0 {
			last = all[i]
		}
		return i >= 0
	})
	return last, all
}

func TestAddresses(t *testing.T) {
	for address, want := range map[string]endpoint{
		"udpin://:14540":                 {"udpin", "127.0.0.1:14540", 0, 0},
		"udpout://:14580?local=14541":    {"udpout", "127.0.0.1:14580", 0, 14541},
		"tcpout://[::1]:5760":            {"tcpout", "[::1]:5760", 0, 0},
		"serial:///dev/ttyACM0":          {"serial", "/dev/ttyACM0", 921600, 0},
		"serial:///dev/ttyACM0:460800":   {"serial", "/dev/ttyACM0", 460800, 0},
		"serial:///dev/usb-0:1.0-port0":  {"serial", "/dev/usb-0:1.0-port0", 921600, 0},
		"serial:///dev/usb-0:1.0:115200": {"serial", "/dev/usb-0:1.0", 115200, 0},
	} {
		if got, err := parse(address); got != want || err != nil {
			t.Errorf("%q: got %v, %v", address, got, err)
		}
	}
}

func TestBadAddressesAreExplained(t *testing.T) {
	dir := t.TempDir()
	for address, want := range map[string]string{
		"":                             "expected udpin://",
		"/dev/ttyUSB0":                 "serial://DEVICE:BAUD",
		"udp://:14540":                 "write udpin://",
		"udpin://14540":                "expected HOST:PORT",
		"tcpout://:70000":              "not a number up to 65535",
		"udpout://:14580?14541":        "expected ?local=",
		"serial://":                    "expected a device",
		"serial://" + dir + "/tty:0":   "positive baud rate",
		"serial://" + dir + "/missing": "missing:921600: no such file",

		open(t, "udpin://:0", station).String(): "address already in use",
	} {
		if _, err := Open(address, station); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", address, err, want)
		}
	}
}

func TestSeveralVehiclesOnOnePortHearOnlyTheirOwn(t *testing.T) {
	for _, address := range []string{"udpin://:0", "tcpin://:0"} {
		t.Run(address[:3], func(t *testing.T) {
			ground := open(t, address, station)
			if !strings.Contains(ground.String(), "://127.0.0.1:") {
				t.Fatalf("listens on %s", ground)
			}
			var vehicles []*Link
			var peers []*Peer
			for system := range uint8(3) {
				v := open(t, calling(ground), vehicle(system))
				got, _ := deliver(t, v.Broadcast, wire.Heartbeat{Type: system}, ground)
				if got.Sender != vehicle(system) || slices.Contains(peers, got.From) {
					t.Errorf("vehicle %d came as %+v", system, got)
				}
				vehicles, peers = append(vehicles, v), append(peers, got.From)
			}
			for i, v := range vehicles {
				if _, all := deliver(t, peers[i].Send, wire.VisionPosition{Resets: uint8(i)}, v); all[0].Message != (wire.VisionPosition{Resets: uint8(i)}) {
					t.Errorf("vehicle %d heard %+v", i, all[0])
				}
			}
			for _, v := range vehicles {
				deliver(t, ground.Broadcast, wire.Heartbeat{}, v)
			}
		})
	}
}

func TestACallerOutlastsItsListener(t *testing.T) {
	for _, address := range []string{"udpin://:0", "tcpin://:0"} {
		t.Run(address[:3], func(t *testing.T) {
			first := open(t, address, vehicle(1))
			ground := open(t, calling(first), station)
			deliver(t, ground.Broadcast, wire.Heartbeat{}, first)

			first.Close()
			if address[:3] == "tcp" {
				eventually(t, "the link to be down", func() bool { return ground.Err() != nil })
			}
			second := open(t, first.String(), vehicle(1))
			got, _ := deliver(t, ground.Broadcast, wire.Heartbeat{}, second)
			deliver(t, got.From.Send, wire.ExtendedState{}, ground)
			if err := ground.Err(); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestFramesMaySpanDatagramsFromSeveralBridges(t *testing.T) {
	ground := open(t, "udpin://:0", station)
	var bridges [2]net.Conn
	for i := range bridges {
		var err error
		if bridges[i], err = net.Dial("udp", ground.endpoint.place); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = bridges[i].Close() })
	}
	frame := wire.Frame{Message: wire.Heartbeat{Version: 3}}.Append(nil)
	for piece := range slices.Chunk(frame, 8) {
		for _, bridge := range bridges {
			if _, err := bridge.Write(piece); err != nil {
				t.Fatal(err)
			}
		}
	}
	eventually(t, "both frames", func() bool { return ground.Counts().Received == 2 })
}

func TestOldCallersAreForgotten(t *testing.T) {
	ground := open(t, "udpin://:0", station)
	var first *Peer
	for i := range maxCallers + 1 {
		got, _ := deliver(t, open(t, calling(ground), vehicle(1)).Broadcast, wire.Heartbeat{Mode: uint32(i)}, ground)
		if i == 0 {
			first = got.From
		}
	}
	eventually(t, "the first caller to go", first.gone.Load)
}

// plugIn makes device the name of a new pseudo-terminal, and returns its far end.
func plugIn(t *testing.T, device string) *os.File {
	t.Helper()
	far, near, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { near.Close(); far.Close() })
	if err := os.Symlink(near.Name(), device); err != nil {
		t.Fatal(err)
	}
	return far
}

func TestSerialLineWithNoiseAndUnplugging(t *testing.T) {
	device := filepath.Join(t.TempDir(), "ttyUSB0")
	far := plugIn(t, device)
	ground := open(t, "serial://"+device+":921600", station)

	// These bytes would not pass a terminal that is not raw.
	message := wire.StatusText{Text: [50]byte{'\r', '\n', 0x03, 0x04, 0x11, 0x13, 0x1A, 0x7F, 0xFF}}
	converse := func() {
		got, _ := deliver(t, func(m wire.Message) {
			_, _ = far.Write(wire.Frame{Sender: vehicle(1), Message: m}.Append([]byte("boot \xfd\xfe loader")))
		}, message, ground)

		heard := make(chan struct{})
		go func() {
			defer close(heard)
			var parser wire.Parser
			for buffer := make([]byte, 256); ; {
				n, err := far.Read(buffer)
				if err != nil || slices.ContainsFunc(parser.Feed(buffer[:n]), func(f wire.Frame) bool { return f.Message == message && f.Sender == station }) {
					return
				}
			}
		}()
		eventually(t, "the answer", func() bool {
			got.From.Send(message)
			select {
			case <-heard:
				return true
			default:
				return false
			}
		})
	}
	converse()

	if err := os.Remove(device); err != nil {
		t.Fatal(err)
	}
	far.Close()
	eventually(t, "the link to be down", func() bool { return ground.Err() != nil })
	ground.Receive()
	far = plugIn(t, device)
	eventually(t, "the link to be up", func() bool { return ground.Err() == nil })
	converse()
}

func TestAStalledLineBlocksNeitherSendNorClose(t *testing.T) {
	device := filepath.Join(t.TempDir(), "ttyUSB0")
	plugIn(t, device)
	ground := open(t, "serial://"+device, station)
	eventually(t, "the line to fill", func() bool {
		for range queueSize {
			ground.Broadcast(wire.VisionPosition{Resets: 1})
		}
		counts := ground.Counts()
		return counts.Dropped > 20*queueSize
	})
	ground.Close()
}

func TestFramesThatWaitedAreNotSent(t *testing.T) {
	l := open(t, "udpin://:0", station)
	far, near := io.Pipe()
	peer := l.addPeer(l.ctx, near)
	l.closeWhenDone(l.ctx, near)
	peer.queue <- outgoing{message: wire.VisionPosition{}, queued: time.Now().Add(-2 * maxWait)}
	peer.queue <- outgoing{message: wire.Heartbeat{}, queued: time.Now().Add(time.Hour)}

	buffer := make([]byte, 300)
	n, _ := far.Read(buffer)
	if got := new(wire.Parser).Feed(buffer[:n]); len(got) != 1 || got[0].Message != (wire.Heartbeat{}) || l.Counts().Dropped != 1 {
		t.Errorf("got %+v, with %+v", got, l.Counts())
	}
}
