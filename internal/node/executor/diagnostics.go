package executor

import (
	"context"
	"errors"
	"fmt"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
)

const (
	diagnosticsPeriod = 500 * time.Millisecond
	complaintPeriod   = 5 * time.Second // that a failing check lasts before it is logged
	statusPrefix      = "pcdbcbs: "
	// StatusName is that of the executor's own status on /diagnostics. Its first value is the state.
	StatusName = statusPrefix + "executor"
)

// diagnose publishes one status for the executor, one for the planner, and one for each body.
func (e *executor) diagnose() {
	unfit := e.failingCheck()
	e.mutex.Lock()
	report := e.mission.Report()
	report.Unfit = unfit
	statuses := []msgs.DiagnosticStatus{e.ownStatus(report), e.plannerStatus()}
	for i := range e.names {
		statuses = append(statuses, e.bodyStatus(i, report))
	}
	e.mutex.Unlock()

	now := e.Now()
	array := &msgs.DiagnosticArray{Header: msgs.Header{Stamp: msgs.NewTime(now)}, Status: statuses}
	if err := errors.Join(e.diagnostics.Publish(array), e.firmwares.tell(commonFirmware(report.Driver))); err != nil {
		e.Log.WarnOncef("%v", err)
	}
	e.recorder.add("/diagnostics", now, array)
}

func status(name, hardware string, level byte, message string) msgs.DiagnosticStatus {
	return msgs.DiagnosticStatus{Name: statusPrefix + name, HardwareID: hardware, Level: level, Message: message}
}

func addValue(s *msgs.DiagnosticStatus, key, format string, value any) {
	s.Values = append(s.Values, msgs.KeyValue{Key: key, Value: fmt.Sprintf(format, value)})
}

func (e *executor) ownStatus(report mission.Report) msgs.DiagnosticStatus {
	s := status("executor", e.settings.driver, msgs.DiagnosticStatusOk, report.State.String())
	switch still := e.ClockFault(); {
	case still != nil:
		s.Level, s.Message = msgs.DiagnosticStatusError, fmt.Sprintf("%s: %v", report.State, still)
	case report.State == mission.Emergency, report.Cause != nil && !errors.Is(report.Cause, mission.ErrRequested) && !errors.Is(report.Cause, mission.ErrBlocked):
		s.Level, s.Message = msgs.DiagnosticStatusError, fmt.Sprintf("%s: %v", report.State, report.Cause)
	case report.Unfit != nil:
		s.Level, s.Message = msgs.DiagnosticStatusWarn, fmt.Sprintf("%s: %v", report.State, report.Unfit)
	}
	addValue(&s, "state", "%s", report.State)
	addValue(&s, "tracking error (m)", "%.3f", report.Error)
	if report.Unfit != nil {
		addValue(&s, "failing check", "%v", report.Unfit)
	}
	return s
}

func (e *executor) plannerStatus() msgs.DiagnosticStatus {
	if e.plans.Publishers() == 0 {
		return status("planner", "", msgs.DiagnosticStatusWarn, "not running; the executor holds its whole plan, and goes on without it")
	}
	return status("planner", "", msgs.DiagnosticStatusOk, "running")
}

func (e *executor) bodyStatus(i int, report mission.Report) msgs.DiagnosticStatus {
	s, body := status(e.names[i], e.names[i], msgs.DiagnosticStatusOk, "fine"), e.bodies[i]
	var robot driver.Robot
	if i < len(report.Driver.Robots) {
		robot = report.Driver.Robots[i]
		addValue(&s, "battery (V)", "%.2f", robot.Battery)
		addValue(&s, "link", "%s", robot.Detail)
	}
	if body.Seen {
		addValue(&s, "pose age (s)", "%.3f", (e.clock.now - body.At).Seconds())
	}
	switch {
	case e.ClockFault() != nil:
		s.Level, s.Message = msgs.DiagnosticStatusStale, "not watched while time stands still"
	case !body.Fresh(e.clock.now, e.settings.MaxPoseAge):
		s.Level, s.Message = msgs.DiagnosticStatusError, "not seen by motion capture"
		if body.Doubt != nil {
			s.Message += ": it " + body.Doubt.Error()
		}
	case robot.Released:
		s.Level, s.Message = msgs.DiagnosticStatusError, "taken over"
	case robot.LowBattery:
		s.Level, s.Message = msgs.DiagnosticStatusError, "the battery is low"
	}
	return s
}

// reportFirstFitness says when a take-off would first be accepted, and until then why not.
func (e *executor) reportFirstFitness(ctx context.Context) {
	for patience, complained := complaintPeriod, time.Now(); ; {
		if ros.Sleep(ctx, diagnosticsPeriod) != nil {
			return
		}
		switch unfit := e.failingCheck(); {
		case e.report().State != mission.Idle:
			return
		case unfit == nil:
			e.Log.Infof("the pre-flight checks pass")
			return
		case time.Since(complained) > patience:
			e.Log.Warnf("a pre-flight check fails: %v", unfit)
			patience, complained = 2*patience, time.Now()
		}
	}
}
