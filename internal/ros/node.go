// Package ros makes a Go program a ROS 2 node: topics, services, actions, parameters, logging and
// time. It speaks ROS 2's conventions directly on DDS, to peers under rmw_fastrtps_cpp and
// rmw_cyclonedds_cpp alike.
//
// Everything here is safe for concurrent use. Each subscription and each service calls its handler
// on a goroutine of its own, one message at a time. Whatever a node creates lasts until the node
// is closed.
package ros

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"pcdbcbs/internal/ros/dds"
)

// flushTime is how long Close waits for the last replies and log lines to be acknowledged.
const flushTime = 300 * time.Millisecond

var errNodeClosed = errors.New("the node is shutting down")

// Options configure a node.
type Options struct {
	Name    string              // unless Args rename the node
	Args    []string            // the command line, without the program's name
	Getenv  func(string) string // nil means os.Getenv
	Console io.Writer           // for the log; nil means standard error

	// Understudy, if set, is added to the node's name. The node still takes the parameters and remap rules
	// that are meant for the name without it, and logs only errors until [Logger.Speak].
	Understudy string
}

// Node is a ROS 2 node with a DDS participant of its own.
type Node struct {
	Log *Logger

	names       names
	participant *dds.Participant
	graph       graph
	parameters  parameters
	clock       clock

	serviceCount atomic.Uint64

	ctx      context.Context
	cancel   context.CancelCauseFunc
	starting sync.Mutex // keeps Go from adding to running once Close waits for it
	running  sync.WaitGroup

	farewells []func() // guarded by starting
	parting   sync.Once
}

// NewNode joins the ROS 2 network that the environment describes. The caller must Close the node.
func NewNode(options Options) (*Node, error) {
	getenv := options.Getenv
	if getenv == nil {
		getenv = os.Getenv
	}
	args, err := parseArguments(options.Args)
	if err != nil {
		return nil, err
	}
	env, err := readEnvironment(getenv)
	if err != nil {
		return nil, err
	}
	n := &Node{}
	if n.names, err = newNames(options.Name, args.remaps); err != nil {
		return nil, err
	}
	n.names.suffix = options.Understudy
	if n.participant, err = dds.NewParticipant(env.network, "enclave="+args.enclave+";"); err != nil {
		return nil, err
	}
	n.ctx, n.cancel = context.WithCancelCause(context.Background())
	n.Log = newLogger(n, args, cmp.Or[io.Writer](options.Console, os.Stderr))

	if err := n.offerStandardInterfaces(args, env); err != nil {
		n.Close()
		return nil, err
	}
	for _, warning := range append(args.warnings, env.warnings...) {
		n.Log.Warnf("%s", warning)
	}
	n.Go(n.reportMismatches)
	return n, nil
}

func (n *Node) offerStandardInterfaces(args *arguments, env environment) error {
	if err := n.joinGraph(env.distro); err != nil {
		return err
	}
	if err := n.Log.publish(args.rosout); err != nil {
		return err
	}
	if err := n.serveParameters(args.overrides); err != nil {
		return err
	}
	return n.followClock()
}

// Name is the node's full name, such as /lab/planner.
func (n *Node) Name() string { return n.names.full() }

// Understudy reports whether the node has [Options.Understudy].
func (n *Node) Understudy() bool { return n.names.suffix != "" }

// Go runs work on a goroutine. Close ends its context and waits for it.
func (n *Node) Go(work func(ctx context.Context)) {
	n.starting.Lock()
	defer n.starting.Unlock()
	if n.ctx.Err() == nil {
		n.running.Go(func() { work(n.ctx) })
	}
}

// Every calls tick once a period of wall time, until the node is closed.
func (n *Node) Every(period time.Duration, tick func()) {
	n.Go(func(ctx context.Context) {
		ticker := time.NewTicker(period)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				tick()
			case <-ctx.Done():
				return
			}
		}
	})
}

// BeforeClose has Close run farewell first, while topics, services and timers still work: to land
// a team, say. Farewells run once, the latest first, and each must bound its own wait.
func (n *Node) BeforeClose(farewell func()) {
	n.starting.Lock()
	defer n.starting.Unlock()
	n.farewells = append(n.farewells, farewell)
}

func (n *Node) sayFarewells() {
	n.starting.Lock()
	farewells := n.farewells
	n.starting.Unlock()
	for _, farewell := range slices.Backward(farewells) {
		farewell()
	}
}

// Close runs what [Node.BeforeClose] was given, cancels running goals, waits for every handler,
// and leaves the network. A handler must not call it.
func (n *Node) Close() {
	n.parting.Do(n.sayFarewells)

	n.starting.Lock()
	n.cancel(errNodeClosed)
	n.starting.Unlock()
	n.running.Wait()

	deadline := time.Now().Add(flushTime)
	for _, local := range n.graph.snapshot() {
		if local.writer != nil {
			local.writer.Flush(deadline)
		}
	}
	n.participant.Close()
	n.Log.console.close(time.Now().Add(flushTime))
}

// Sleep waits for a time, or returns why ctx ended first.
func Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
