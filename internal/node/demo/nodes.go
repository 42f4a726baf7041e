package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"syscall"
	"time"
)

// endPatience outlasts the executor's own bound on its landing.
const endPatience = 30 * time.Second

// nodes starts and ends the demo's processes.
type nodes struct {
	folder  string   // of their programs
	args    []string // that all of them get
	running []*process
}

type process struct {
	name    string
	command *exec.Cmd
	ended   chan struct{}
}

func newNodes(scene, parameters string) (*nodes, error) {
	self, err := os.Executable()
	args := []string{"--ros-args"}
	if parameters != "" {
		args = append(args, "--params-file", parameters)
	}
	return &nodes{folder: filepath.Dir(self), args: append(args, "-p", text("scene", scene))}, err
}

// start runs a node with further parameters, as name:=value. A reader, if any, gets a copy of its log.
func (n *nodes) start(name string, reader io.Writer, parameters ...string) (*process, error) {
	args := slices.Clone(n.args)
	for _, parameter := range parameters {
		args = append(args, "-p", parameter)
	}
	p := &process{name, exec.Command(filepath.Join(n.folder, name), args...), make(chan struct{})}
	// Through a pipe, Wait lasts until the executor's guardian has ended too.
	p.command.Stderr = io.MultiWriter(cmp.Or(reader, io.Discard), os.Stderr)
	// In a group of its own it misses the terminal's Ctrl-C, and so ends in its turn. It never outlives the demo.
	p.command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGTERM}
	if err := p.command.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = p.command.Wait() // ProcessState tells
		close(p.ended)
	}()
	n.running = append(n.running, p)
	return p, nil
}

// end interrupts processes one by one, the latest first, so that the executor lands while all others still run.
func (n *nodes) end(processes ...*process) (err error) {
	for _, p := range slices.Backward(processes) {
		if p.command.Process.Signal(os.Interrupt) != nil {
			continue // it has ended by itself
		}
		select {
		case <-p.ended:
		case <-time.After(endPatience):
			err = errors.Join(err, fmt.Errorf("%s did not end within %v, and is killed", p.name, endPatience), p.command.Process.Kill())
			<-p.ended
		}
	}
	return err
}

func (n *nodes) endAll() error {
	say("bringing the team to rest, and ending the nodes")
	return n.end(n.running...)
}

// whileRunning returns a context that also ends with any of the processes, and then names it.
func whileRunning(parent context.Context, processes ...*process) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(parent)
	for _, p := range processes {
		go func() {
			select {
			case <-p.ended:
				cancel(fmt.Errorf("%s has ended (%v); its log is above", p.name, p.command.ProcessState))
			case <-ctx.Done():
			}
		}()
	}
	return ctx, func() { cancel(nil) }
}

// addressFinder reads a log for the first web address.
type addressFinder struct {
	address chan string
	found   bool
	log     []byte
}

var webAddress = regexp.MustCompile(`(http://\S+)\s`)

func newAddressFinder() *addressFinder { return &addressFinder{address: make(chan string, 1)} }

func (f *addressFinder) Write(text []byte) (int, error) {
	if !f.found {
		f.log = append(f.log, text...)
		if match := webAddress.FindSubmatch(f.log); match != nil {
			f.found = true
			f.address <- string(match[1])
		}
	}
	return len(text), nil
}
