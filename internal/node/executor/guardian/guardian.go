// Package guardian ties the executor to a second process of the same program, which brings the team
// down if the first dies or stalls. [Guardian] is the executor's end of the tie, and [Ward] the other.
//
// They share three pipes. Pulses have their own, so that a large will never delays one, and its end
// tells of a death at once.
package guardian

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync/atomic"
	"syscall"
	"time"

	"pcdbcbs/internal/mission"
)

// processName differs from the executor's, so that pkill does not end both.
const processName = "pcdbcbs_guardian"

// wardVariable holds the executor's process id, in the guardian's environment.
const wardVariable = "PCDBCBS_GUARDIAN_OF"

// leavePatience is how long a dismissed guardian may take to leave the network.
const leavePatience = 2 * time.Second

// Guardian is the process that watches this one. Only [Guardian.Dismiss] blocks.
type Guardian struct {
	pulses chan struct{}
	wills  chan mission.Will // the latest that has not been sent
	ready  atomic.Bool
	ended  chan struct{}
	fate   error // once it has ended
}

// Start runs this program again with the same arguments, where [Watch] finds its ward.
func Start() (*Guardian, error) {
	wills, toWills, err1 := os.Pipe()
	pulses, toPulses, err2 := os.Pipe()
	answer, toAnswer, err3 := os.Pipe()
	process := &exec.Cmd{
		Path: "/proc/self/exe", // the same version, even after an update
		Args: append([]string{processName}, os.Args[1:]...), Env: append(os.Environ(), fmt.Sprint(wardVariable, "=", os.Getpid())),
		Stderr: os.Stderr, ExtraFiles: []*os.File{wills, pulses, toAnswer},
		SysProcAttr: &syscall.SysProcAttr{Setsid: true}, // beyond the signals of the terminal and of launch
	}
	err := errors.Join(err1, err2, err3)
	if err == nil {
		err = process.Start()
	}
	for _, theirs := range process.ExtraFiles {
		theirs.Close()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot start the guardian: %w", err)
	}
	g := &Guardian{pulses: make(chan struct{}, 1), wills: make(chan mission.Will, 1), ended: make(chan struct{})}
	go g.send(toWills)
	go g.beat(toPulses)
	go func() {
		_, err := answer.Read(make([]byte, 1))
		g.ready.Store(err == nil)
		_ = process.Wait() // ProcessState tells
		g.fate = fmt.Errorf("its guardian has ended (%v)", process.ProcessState)
		close(g.ended)
	}()
	return g, nil
}

func (g *Guardian) send(pipe io.WriteCloser) {
	writer := mission.NewWillWriter(pipe)
	for will := range g.wills {
		_ = writer.Write(will) // fails only when the guardian has ended
	}
	_ = pipe.Close()
}

func (g *Guardian) beat(pipe io.WriteCloser) {
	for range g.pulses {
		_, _ = pipe.Write([]byte{0}) // likewise
	}
	_ = pipe.Close()
}

// Entrust shows that this process still ticks, and replaces its will. One goroutine at a time may call it.
func (g *Guardian) Entrust(will mission.Will) {
	select {
	case <-g.wills:
	default:
	}
	g.wills <- will
	select {
	case g.pulses <- struct{}{}:
	default:
	}
}

// Ready reports whether the guardian has found all that it would need to land the team.
func (g *Guardian) Ready() bool { return g.ready.Load() }

// Fate says how the guardian has ended, and is nil while it runs.
func (g *Guardian) Fate() error {
	select {
	case <-g.ended:
		return g.fate
	default:
		return nil
	}
}

// Dismiss leaves the guardian a last will. If that is not pending, it waits for the guardian to end.
func (g *Guardian) Dismiss(last mission.Will) {
	g.Entrust(last)
	close(g.wills)
	close(g.pulses)
	if !last.Pending() {
		select {
		case <-g.ended:
		case <-time.After(leavePatience):
		}
	}
}
