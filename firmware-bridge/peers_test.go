// Package firmware_test tests the bridge's C and the robot's MicroPython, which run as processes.
package firmware_test

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/driver/pololu/wire"
	"pcdbcbs/internal/sim/wheeled/onboard"
)

// watchSources has `go test` run again when a file changes that only other processes read.
func watchSources(t *testing.T) {
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.Name() == "node_modules" {
			return fs.SkipDir
		}
		_, err = os.Stat(path)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, name string, args ...string) string {
	t.Helper()
	watchSources(t)
	output, err := exec.CommandContext(t.Context(), name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v (`make test` installs what the tests need)\n%s", name, strings.Join(args, " "), err, output)
	}
	return string(output)
}

// compile builds a program with the bridge's logic, under sanitizers.
func compile(t *testing.T, source string) string {
	program := filepath.Join(t.TempDir(), "program")
	run(t, "gcc", "-std=c11", "-O1", "-g", "-Wall", "-Wextra", "-Wconversion", "-Werror",
		"-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-Ibridge",
		"bridge/frame.c", "bridge/bridge.c", source, "-o", program)
	return program
}

// peer is a process that answers each line with a line.
type peer struct {
	t   *testing.T
	in  io.Writer
	out *bufio.Scanner
}

func startPeer(t *testing.T, name string, args ...string) *peer {
	watchSources(t)
	cmd := exec.Command(name, args...)
	cmd.Stderr = os.Stderr
	in, _ := cmd.StdinPipe() // Start fails if these did
	out, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = in.Close()
		if err := cmd.Wait(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	})
	return &peer{t, in, bufio.NewScanner(out)}
}

func (p *peer) answer() []string {
	if !p.out.Scan() {
		p.t.Fatal("a peer has ended (`make test` installs what the tests need)")
	}
	return strings.Fields(p.out.Text())
}

func (p *peer) ask(format string, args ...any) []string {
	fmt.Fprintf(p.in, format+"\n", args...)
	return p.answer()
}

func (p *peer) bytes(word string) []byte {
	data, err := hex.DecodeString(word[1:])
	if err != nil {
		p.t.Fatal(err)
	}
	return data
}

// cBridge is the firmware's logic.
type cBridge struct{ *peer }

func (b cBridge) Step(now time.Duration, serial []byte, heard []wire.Packet) ([]byte, []wire.Packet) {
	var air string
	for _, packet := range heard {
		air += fmt.Sprintf(" x%x", packet)
	}
	words := b.ask("%d x%x%s", now.Microseconds(), serial, air)
	var sent []wire.Packet
	for _, word := range words[1:] {
		sent = append(sent, b.bytes(word))
	}
	return b.bytes(words[0]), sent
}

// pythonRobot is the robot program on MicroPython, in a robot of the Hyper edition.
type pythonRobot struct {
	*peer
	twin    *onboard.Follower // if set, must do the same on every tick
	display string
}

// startRobot takes pairs of old and new text for the settings.
func startRobot(t *testing.T, id int, changes ...string) *pythonRobot {
	settings, err := os.ReadFile("robot/settings.json")
	if err != nil {
		t.Fatal(err)
	}
	changed := strings.NewReplacer(append(changes, `"id": 1`, fmt.Sprint(`"id": `, id))...).Replace(string(settings))
	r := &pythonRobot{peer: startPeer(t, "node", "testdata/micropython.js", "robot_peer.py", changed)}
	if len(changes) == 0 {
		r.twin = onboard.New(uint8(id))
	}
	r.display = strings.Join(r.answer()[3:], " ")
	return r
}

// memory returns the first bytes of the trajectory that the robot holds.
func (r *pythonRobot) memory(size int) []byte { return r.bytes(r.ask("memory %d", size)[0]) }

func (r *pythonRobot) Step(in onboard.Inputs) onboard.Outputs {
	const gearing, fullDuty = -1, 6000 // the Hyper's gears reverse both motors and encoders
	button := 0
	if in.Button {
		button = 1
	}
	words := r.ask("%d %d %d %d %d x%x", in.ElapsedMs, gearing*in.Counts[0], gearing*in.Counts[1], button, in.Millivolts, in.Received)
	out := onboard.Outputs{Sent: r.bytes(words[2])}
	for side := range out.Duties {
		if _, err := fmt.Sscan(words[side], &out.Duties[side]); err != nil {
			r.t.Fatal(err)
		}
		out.Duties[side] *= gearing / float64(fullDuty)
	}
	r.display = strings.Join(words[3:], " ")

	if r.twin != nil {
		want := r.twin.Step(in)
		if apart := math.Hypot(out.Duties[0]-want.Duties[0], out.Duties[1]-want.Duties[1]); apart > 1.0/fullDuty || !bytes.Equal(out.Sent, want.Sent) {
			r.t.Fatalf("MicroPython gives %.4f and %x, its Go twin %.4f and %x; the display says %q", out.Duties, out.Sent, want.Duties, want.Sent, r.display)
		}
	}
	return out
}
