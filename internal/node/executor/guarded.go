package executor

import (
	"cmp"
	"errors"
	"fmt"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/node/executor/guardian"
	"pcdbcbs/internal/ros"
)

// nodeName is also whose parameters the guardian reads.
const nodeName = "pcdbcbs_executor"

var errUnguarded = fmt.Errorf("%w: the executor's guardian has not found motion capture and the robots yet", mission.ErrUnready)

// Main is the executor's program, which runs a second time as the guardian of multirotors.
func Main() {
	if ward := guardian.Watch(); ward != nil {
		guard(ward)
		return
	}
	ros.Main(nodeName, func(node *ros.Node) error { return start(node, guardian.Start) })
}

// entrust is called with the mutex held, on every tick, also while time stands still.
func (e *executor) entrust() {
	if e.guardian == nil {
		return
	}
	will, err := e.will()
	if err = errors.Join(err, e.guardian.Fate()); err != nil {
		e.retire(err)
	}
	e.guardian.Entrust(will)
}

func (e *executor) will() (mission.Will, error) {
	will, err := e.mission.Will()
	will.Stamp = e.clock.last
	return will, err
}

// dismiss leaves a team that has not come to rest to the guardian.
func (e *executor) dismiss() {
	if e.guardian == nil {
		return
	}
	var last mission.Will
	if e.mission.State().Moving() {
		last, _ = e.will() // each tick has reported that
	}
	e.guardian.Dismiss(last)
}

// retire lands the team, and refuses to move it again. The mutex must be held.
func (e *executor) retire(cause error) {
	if e.retired == nil {
		e.retired = fmt.Errorf("%w: %w; restart it", mission.ErrExecutor, cause)
		if e.mission.Abort(e.retired); !errors.Is(e.mission.Report().Cause, e.retired) {
			e.Log.Errorf("%v", e.retired)
		}
	}
}

// onceGuarded holds a take-off, or its check, back until the guardian is ready. It names that last,
// since the guardian waits for the same things as the mission.
func (e *executor) onceGuarded(takeOff func(*mission.Mission) error) func(*mission.Mission) error {
	if e.guardian == nil || e.guardian.Ready() {
		return takeOff
	}
	return func(m *mission.Mission) error { return cmp.Or(m.CheckTakeOff(), errUnguarded) }
}
