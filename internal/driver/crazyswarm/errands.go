package crazyswarm

import (
	"time"
)

const (
	repeats = 3
	spacing = 100 * time.Millisecond // between two errands
)

// reply delivers the outcome of a service call, once. It shows that the server ran its handler,
// not that a robot obeyed.
type reply <-chan error

// errands is a list of steps that run in order, over many polls.
type errands struct {
	steps   []step
	due     time.Duration // when the first step may begin
	cleanUp func()
}

// step is called on every poll until it is done. waited is the time since it was due.
type step func(waited time.Duration) (done bool, err error)

// replace drops what is left of the list, and begins a new one at a given time.
func (e *errands) replace(at time.Duration) { *e = errands{due: at} }

func (e *errands) add(call func() reply) {
	var pending reply
	e.carry(func(time.Duration) (bool, error) {
		if pending == nil {
			pending = call()
		}
		select {
		case err := <-pending:
			return true, err
		default:
			return false, nil
		}
	})
}

func (e *errands) repeat(call func() reply) {
	for range repeats {
		e.add(call)
	}
}

// await waits until check has no complaint, and fails with it once patience is over.
func (e *errands) await(patience time.Duration, check func() error) {
	e.carry(func(waited time.Duration) (bool, error) {
		err := check()
		if err != nil && waited < patience {
			return false, nil
		}
		return true, err
	})
}

func (e *errands) carry(s step) { e.steps = append(e.steps, s) }

func (e *errands) pause(length time.Duration) {
	e.carry(func(waited time.Duration) (bool, error) { return waited >= length, nil })
}

// then runs act, unless a failure has ended the list.
func (e *errands) then(act func()) {
	e.await(0, func() error { act(); return nil })
}

// finally makes the list go on after a failure, and runs act at its end.
func (e *errands) finally(act func()) { e.cleanUp = act }

// run carries the list on, and returns a step's failure.
func (e *errands) run(now time.Duration) error {
	if len(e.steps) == 0 || now < e.due {
		return nil
	}
	done, err := e.steps[0](now - e.due)
	if !done {
		return nil
	}
	e.steps, e.due = e.steps[1:], now+spacing
	if e.cleanUp == nil && err != nil {
		e.steps = nil
	} else if e.cleanUp != nil && len(e.steps) == 0 {
		e.cleanUp()
	}
	return err
}
