package ros

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"
)

// Main is the whole main function of a node's program. It creates the node, lets start add
// topics, services and parameters to it, and serves until SIGINT, SIGTERM or SIGHUP. If the node
// cannot start, it exits with status 2.
func Main(name string, start func(*Node) error) {
	// The signals stay caught to the end, because ros2 launch may send SIGINT twice.
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		endings = append(endings, syscall.SIGHUP) // a closed terminal must not drop a team
	}
	interrupted, _ := signal.NotifyContext(context.Background(), endings...)
	// Launch reads our output through a pipe, and may go first.
	signal.Ignore(syscall.SIGPIPE)

	args := os.Args[1:]
	if slices.Contains(args, "--help") || slices.Contains(args, "-h") {
		fmt.Printf("usage: %s [--ros-args [-p NAME:=VALUE] [--params-file FILE] [-r FROM:=TO] [--log-level LEVEL]...]\n", os.Args[0])
		return
	}
	node, err := NewNode(Options{Name: name, Args: args})
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		os.Exit(2)
	}
	if err := start(node); err != nil {
		node.Log.Errorf("%v", err)
		node.Close()
		os.Exit(2)
	}
	<-interrupted.Done()
	node.Close()
}
