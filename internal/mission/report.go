package mission

import (
	"cmp"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
)

// Report is a mission at one instant. Its slices are never changed afterwards.
type Report struct {
	State   State
	Cause   error    // what cut the latest motion short, or nil
	Unfit   error    // which pre-flight check fails now, or nil
	Targets []r3.Vec // where each body should be; nil while none is steered
	Error   float64  // m, of the body that is farthest from its target
	Driver  driver.Status
}

// State is the current state.
func (m *Mission) State() State { return m.state }

// Report describes the mission now.
func (m *Mission) Report() Report {
	return Report{m.state, m.cause, m.fitness(), m.tracking.targets, m.tracking.worst, m.status}
}

// Run returns how the motion under way goes. It is zero at rest.
func (m *Mission) Run() Run { return *cmp.Or(m.run, new(Run)) }

// Run is how the following of one route goes. Its errors are in metres: the payload's in the air,
// and the mean of the robots' on the ground.
type Run struct {
	Progress                   float64 // from 0 to 1
	Error, MeanError, MaxError float64
	Done                       bool  // the team has arrived, has stopped, or is landing
	Cause                      error // why it did not arrive

	samples int
}

func (r *Run) add(err float64) {
	r.samples++
	r.Error, r.MaxError = err, max(r.MaxError, err)
	r.MeanError += (err - r.MeanError) / float64(r.samples)
}

func (r *Run) note(state State, cause error) {
	if r.Cause == nil {
		r.Cause = cause
	}
	r.Done = state != Loading && state != Following && state != Stopping
	if r.Done && r.Cause == nil {
		r.Progress = 1
	}
}
