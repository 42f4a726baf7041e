package guardian

import (
	"os"
	"os/signal"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"pcdbcbs/internal/mission"
)

// deathPatience bounds the wait for a killed process. One that takes longer hangs in the kernel, and
// will run no more of its own code.
const deathPatience = 50 * time.Millisecond

// Ward is the process that this one watches.
type Ward struct {
	process *os.Process
	answer  *os.File
	will    atomic.Pointer[mission.Will]
	pulsed  atomic.Bool
	gone    chan struct{}
}

// Watch returns nil unless [Start] has begun this process. A guardian ends when its work is done, so
// it ignores the signals that ask for an end.
func Watch() *Ward {
	id, err := strconv.Atoi(os.Getenv(wardVariable))
	if err != nil {
		return nil
	}
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	_ = os.WriteFile("/proc/self/comm", []byte(processName), 0) // for ps, which would show exe
	wills, pulses := mission.NewWillReader(os.NewFile(3, "wills")), os.NewFile(4, "pulses")
	w := &Ward{answer: os.NewFile(5, "answer"), gone: make(chan struct{})}
	w.process, _ = os.FindProcess(id) // never fails on Linux, where it holds on to the process and not its id

	var readers sync.WaitGroup
	readers.Go(func() {
		for {
			will, err := wills.Read()
			if err != nil {
				return
			}
			w.will.Store(&will)
		}
	})
	readers.Go(func() {
		for backlog := make([]byte, 4096); ; w.pulsed.Store(true) {
			if _, err := pulses.Read(backlog); err != nil {
				return
			}
		}
	})
	go func() {
		readers.Wait()
		close(w.gone)
	}()
	return w
}

// Will is the latest, or nil before the first.
func (w *Ward) Will() *mission.Will { return w.will.Load() }

// Pulsed reports whether the ward has ticked since the last call.
func (w *Ward) Pulsed() bool { return w.pulsed.Swap(false) }

// Gone is closed when the ward has ended or let go, and its last will has been read.
func (w *Ward) Gone() <-chan struct{} { return w.gone }

// Ready tells the ward that it may take off. Only the first call counts.
func (w *Ward) Ready() {
	if w.answer != nil {
		_, _ = w.answer.Write([]byte{0}) // a ward that has gone need not know
		w.answer.Close()
		w.answer = nil
	}
}

// Kill makes sure that a silent ward never sends another setpoint, and frees its ports.
func (w *Ward) Kill() {
	_ = w.process.Kill() // or it has just ended
	select {
	case <-w.gone:
	case <-time.After(deathPatience):
	}
}
