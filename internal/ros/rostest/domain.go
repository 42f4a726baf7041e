// Package rostest gives tests a ROS 2 network of their own on loopback, and a peer on another DDS.
package rostest

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pcdbcbs/internal/ros"
)

// Patience bounds every wait. It is reached only when a test fails.
const Patience = 90 * time.Second

// Tests take their domains from this range, whose ports lie below Linux's ephemeral ones.
const firstDomain, lastDomain = 50, 100

const cycloneOnLoopback = `<General><Interfaces><NetworkInterface address="127.0.0.1"/></Interfaces>` +
	`<AllowMulticast>false</AllowMulticast></General><Discovery><ParticipantIndex>auto</ParticipantIndex>` +
	`<MaxAutoParticipantIndex>32</MaxAutoParticipantIndex><Peers><Peer address="127.0.0.1"/></Peers></Discovery>`

// Domain is a DDS domain that no other test on this machine is using.
type Domain struct {
	t   testing.TB
	Env []string // confines a process to the domain; of two entries for one variable the later holds
}

// NewDomain reserves a domain until the test ends.
func NewDomain(t testing.TB) *Domain {
	t.Helper()
	for id := firstDomain; id <= lastDomain; id++ {
		// An abstract socket is a lock that goes with its process.
		lock, err := net.Listen("unix", fmt.Sprint("@pcdbcbs-test-domain-", id))
		if err == nil {
			t.Cleanup(func() { _ = lock.Close() })
			return &Domain{t, []string{fmt.Sprint("ROS_DOMAIN_ID=", id), "ROS_LOCALHOST_ONLY=1", "CYCLONEDDS_URI=" + cycloneOnLoopback}}
		}
	}
	t.Fatal("every test domain is in use")
	return nil
}

func (d *Domain) getenv(name string) string {
	for _, entry := range slices.Backward(d.Env) {
		if value, ok := strings.CutPrefix(entry, name+"="); ok {
			return value
		}
	}
	return ""
}

// Node is a node whose log a test can read.
type Node struct {
	*ros.Node
	Console *Transcript
}

// Node starts a node that closes with the test. args go after --ros-args.
func (d *Domain) Node(name string, args ...string) Node {
	d.t.Helper()
	console := new(Transcript)
	node, err := ros.NewNode(ros.Options{
		Name: name, Args: append([]string{"--ros-args"}, args...), Getenv: d.getenv, Console: io.MultiWriter(console, d.t.Output()),
	})
	if err != nil {
		d.t.Fatal(err)
	}
	d.t.Cleanup(node.Close)
	return Node{node, console}
}

// Command prepares a process in the domain. It is killed when the test ends, or after [Patience].
func (d *Domain) Command(program string, args ...string) *exec.Cmd {
	command := exec.CommandContext(Context(d.t), program, args...)
	command.Env = slices.Concat([]string{"PATH=" + os.Getenv("PATH"), "LD_LIBRARY_PATH=" + os.Getenv("LD_LIBRARY_PATH")}, d.Env)
	command.Stderr = d.t.Output()
	return command
}

// Start runs a command in the background, and returns what it writes to standard error.
func (d *Domain) Start(command *exec.Cmd) *Transcript {
	d.t.Helper()
	console := new(Transcript)
	command.Stderr = io.MultiWriter(console, d.t.Output())
	if err := command.Start(); err != nil {
		d.t.Fatal(err)
	}
	d.t.Cleanup(func() { _ = command.Wait() }) // killed by then
	return console
}

// Context ends with the test, or after [Patience].
func Context(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), Patience)
	t.Cleanup(cancel)
	return ctx
}

// Transcript collects text from any goroutine.
type Transcript struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (tr *Transcript) Write(p []byte) (int, error) {
	tr.mutex.Lock()
	defer tr.mutex.Unlock()
	return tr.text.Write(p)
}

// Count tells how often a phrase has been written.
func (tr *Transcript) Count(phrase string) int {
	tr.mutex.Lock()
	defer tr.mutex.Unlock()
	return strings.Count(tr.text.String(), phrase)
}

// Await waits until a phrase has been written.
func (tr *Transcript) Await(t testing.TB, phrase string) {
	t.Helper()
	Eventually(t, fmt.Sprintf("the log to say %q", phrase), func() bool { return tr.Count(phrase) > 0 })
}
