package main

import (
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"pcdbcbs/planner/problem"
)

const (
	redrawEvery = 100 * time.Millisecond
	clearLine   = "\r\x1b[K"
)

// progress is a line on a terminal that shows the time spent and the best cost.
type progress struct {
	best          atomic.Pointer[problem.Plan]
	stop, stopped chan struct{}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

func startProgress(w io.Writer, limit time.Duration) *progress {
	p := &progress{stop: make(chan struct{}), stopped: make(chan struct{})}
	go p.draw(w, time.Now(), limit)
	return p
}

func (p *progress) draw(w io.Writer, began time.Time, limit time.Duration) {
	defer close(p.stopped)
	defer fmt.Fprint(w, clearLine)
	ticker := time.NewTicker(redrawEvery)
	defer ticker.Stop()
	for {
		best := "no plan yet"
		if plan := p.best.Load(); plan != nil {
			best = fmt.Sprintf("best plan %.2f s", plan.Duration())
		}
		fmt.Fprintf(w, "%s%.1f s of %v, %s ", clearLine, time.Since(began).Seconds(), limit, best)
		select {
		case <-ticker.C:
		case <-p.stop:
			return
		}
	}
}

// erase returns once the line is gone.
func (p *progress) erase() {
	close(p.stop)
	<-p.stopped
}
