package ros

import (
	"fmt"
	"io"
	"sync/atomic"
	"time"
)

// console writes lines on a goroutine of its own. A paused terminal or a full pipe blocks whoever
// writes to it, and that must never be the goroutine that flies a team.
type console struct {
	lines   chan string // an empty one ends them
	dropped atomic.Int64
	done    chan struct{}
}

func newConsole(w io.Writer) *console {
	const backlog = 4096 // lines
	c := &console{lines: make(chan string, backlog), done: make(chan struct{})}
	go func() {
		defer close(c.done)
		for line := <-c.lines; line != ""; line = <-c.lines {
			fmt.Fprint(w, line)
			if dropped := c.dropped.Swap(0); dropped > 0 {
				fmt.Fprintf(w, "the console was blocked, so %d later lines are missing\n", dropped)
			}
		}
	}()
	return c
}

// print queues a line, which must not be empty.
func (c *console) print(line string) {
	select {
	case c.lines <- line:
	default:
		c.dropped.Add(1)
	}
}

// close waits until the queued lines are written, or gives up on them at the deadline.
func (c *console) close(deadline time.Time) {
	late := time.After(time.Until(deadline))
	for end := c.lines; ; end = nil {
		select {
		case end <- "":
		case <-c.done:
			return
		case <-late:
			return
		}
	}
}
