package executor

import (
	"errors"
	"fmt"
	"os"
	"time"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/node/executor/guardian"
	"pcdbcbs/internal/ros"
)

// guard is the guardian's program: an executor that stands by, and that is shutting down from the
// moment at which it takes over.
func guard(ward *guardian.Ward) {
	node, err := ros.NewNode(ros.Options{Name: nodeName, Understudy: "_guardian", Args: os.Args[1:]})
	if err != nil {
		fmt.Fprintln(os.Stderr, "the guardian cannot start:", err)
		os.Exit(2)
	}
	if err = standBy(node, ward); err != nil {
		node.Log.Errorf("%v", err)
		defer os.Exit(2)
	}
	node.Close()
}

func standBy(node *ros.Node, ward *guardian.Ward) error {
	e, err := newExecutor(node)
	if err != nil {
		return err
	}
	cause := e.watch(ward)
	will := ward.Will()
	if will == nil || !will.Pending() {
		return e.driver.Close()
	}
	e.closing, e.role = true, e.mission.Role
	node.Log.Speak()
	node.Log.Errorf("%v, so its guardian takes over", cause)
	if err := e.connect(); err != nil {
		return err
	}
	e.recorder.queue(entry{begin: true, at: e.Now()})
	if err := e.locked(func(m *mission.Mission) error {
		return m.Inherit(*will, fmt.Errorf("%w: %w", mission.ErrExecutor, cause))
	}); err != nil {
		return fmt.Errorf("the guardian cannot reach the robots: %w", err)
	}
	e.operate()
	return e.serve()
}

// watch ticks beside the executor, and returns once that can send no more setpoints.
func (e *executor) watch(ward *guardian.Ward) (cause error) {
	ticker := time.NewTicker(mission.Tick)
	defer ticker.Stop()
	for silence := time.Duration(0); silence < e.settings.maxSilence; {
		select {
		case <-ticker.C:
		case <-ward.Gone():
			return errors.New("the executor's process has ended")
		}
		will := ward.Will()
		if will == nil || will.Stamp.IsZero() {
			continue
		}
		if e.clock.began.IsZero() {
			e.clock.begin(will.Stamp, will.Now)
		}
		e.role = will.Role
		before := e.clock.now
		_ = e.step(will.Pending()) // the executor tells of the clock
		if e.mission.Report().Unfit == nil {
			ward.Ready()
		}
		// A pause of the whole computer counts for little, and one of simulated time for nothing.
		if silence += min(e.clock.now-before, 2*mission.Tick); ward.Pulsed() || !will.Pending() {
			silence = 0
		}
	}
	ward.Kill()
	return fmt.Errorf("the executor was silent for %v, and has been killed", e.settings.maxSilence)
}
