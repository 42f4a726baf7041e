package executor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/planner/problem"
)

const (
	feedbackPeriod = 50 * time.Millisecond
	// obstacleAge is how old the pose of a tracked obstacle may be.
	obstacleAge = time.Second
)

var (
	errNoPlan  = errors.New("there is no plan yet: send the planner a goal")
	errClosing = fmt.Errorf("%w: the executor is shutting down", mission.ErrWrongState)
)

func (e *executor) serve() error {
	always := func(act func(*mission.Mission)) func() error {
		return func() error { return e.locked(func(m *mission.Mission) error { act(m); return nil }) }
	}
	// A stop or a landing is kept for when time goes on, but is no success until then.
	inTime := func(act func(*mission.Mission)) func() error {
		return func() error { return cmp.Or(always(act)(), e.ClockFault()) }
	}
	return errors.Join(
		e.trigger("takeoff", e.takeOff),
		e.trigger("execute", func() error { _, err := e.follow(nil); return err }),
		e.trigger("stop", inTime((*mission.Mission).Stop)),
		e.trigger("land", inTime((*mission.Mission).Land)),
		e.trigger("emergency", always((*mission.Mission).Emergency)),
		ros.ServeAction(e.Node, "pcdbcbs/follow", msgs.Follow, func(goal *msgs.FollowGoal) (ros.Execution[msgs.FollowFeedback, msgs.FollowResult], error) {
			return func(ctx context.Context, feedback func(*msgs.FollowFeedback)) (*msgs.FollowResult, error) {
				return e.execute(ctx, goal, feedback) // a bad goal is accepted too, since only a result can say why it is bad
			}, nil
		}))
}

// trigger offers a service that replies as soon as its motion has begun, with the new state.
func (e *executor) trigger(name string, act func() error) error {
	return ros.Serve(e.Node, "pcdbcbs/"+name, msgs.Trigger, func(*msgs.TriggerRequest) *msgs.TriggerResponse {
		if err := act(); err != nil {
			e.Log.Warnf("%s is refused: %v", name, err)
			return &msgs.TriggerResponse{Message: err.Error()}
		}
		return &msgs.TriggerResponse{Success: true, Message: e.report().State.String()}
	})
}

// begin starts a motion among the obstacles as they stand now. prepare may take its time.
func (e *executor) begin(prepare func(*problem.Problem) error, start func(*mission.Mission) error) error {
	if err := e.ClockFault(); err != nil {
		return fmt.Errorf("%w: %w", mission.ErrUnready, err)
	}
	tracked, err := e.tracker.Bodies(mocap.ObstacleNames(e.scene), e.Now(), obstacleAge)
	if err != nil {
		return fmt.Errorf("%w: %w", mission.ErrMocapLost, err)
	}
	maps, err := e.maps.Maps()
	if err != nil {
		return fmt.Errorf("%w: %w", mission.ErrUnready, err)
	}
	p := *e.scene.Problem
	p.Obstacles = append(mocap.PlaceObstacles(e.scene, tracked), maps...)
	if err := prepare(&p); err != nil {
		return err
	}
	return e.inService(func(m *mission.Mission) error {
		m.SetObstacles(p.Obstacles)
		return start(m)
	})
}

// inService is [executor.locked] for what moves the team.
func (e *executor) inService(start func(*mission.Mission) error) error {
	return e.locked(func(m *mission.Mission) error {
		if e.closing {
			return errClosing
		}
		if e.retired != nil {
			return fmt.Errorf("%w: %w", mission.ErrUnready, e.retired)
		}
		return start(m)
	})
}

func (e *executor) takeOff() error {
	return e.begin(func(*problem.Problem) error { return nil }, e.onceGuarded((*mission.Mission).TakeOff))
}

// failingCheck is, on the floor, whatever would refuse a take-off, and otherwise what would refuse a plan.
func (e *executor) failingCheck() error {
	if report := e.report(); report.State != mission.Idle {
		return cmp.Or(e.ClockFault(), report.Unfit)
	}
	err := e.begin(func(*problem.Problem) error { return nil }, e.onceGuarded((*mission.Mission).CheckTakeOff))
	if errors.Is(err, mission.ErrWrongState) { // it has just taken off, or is shutting down
		return nil
	}
	return err
}

// takeOffWhenFit says what it waits for once that has lasted a while.
func (e *executor) takeOffWhenFit(ctx context.Context) {
	const retryPeriod = 100 * time.Millisecond
	for complained := time.Now(); ; {
		err := e.takeOff()
		if err == nil || errors.Is(err, mission.ErrWrongState) {
			return
		}
		if time.Since(complained) > complaintPeriod {
			complained = time.Now()
			e.Log.Warnf("waiting to take off: %v", err)
		}
		if ros.Sleep(ctx, retryPeriod) != nil {
			return
		}
	}
}

// follow checks a plan, by default the planner's latest, and sets the team off.
func (e *executor) follow(message *msgs.TeamPlan) (run *mission.Run, err error) {
	if message == nil {
		e.mutex.Lock()
		message = e.latest
		e.mutex.Unlock()
	}
	if message == nil {
		return nil, errNoPlan
	}
	var route *mission.Route
	var obstacles []problem.Obstacle
	err = e.begin(func(p *problem.Problem) error {
		plan, err := e.decode(message)
		if err != nil {
			return fmt.Errorf("%w: %w", mission.ErrInvalidPlan, err)
		}
		if err := e.checkFirmware(message); err != nil {
			return fmt.Errorf("%w: %w", mission.ErrInvalidPlan, err)
		}
		if p.Reserves, err = e.limits(); err != nil {
			return err
		}
		obstacles = p.Obstacles
		route, err = mission.Admit(p, plan)
		return err
	}, func(m *mission.Mission) (err error) {
		if run, err = m.Follow(route); err == nil {
			e.recorder.queue(entry{at: e.Now(), topic: "/pcdbcbs/maps", frame: e.frame, obstacles: obstacles})
			e.recorder.add("/pcdbcbs/team_plan", e.Now(), message)
		}
		return err
	})
	return run, err
}

func (e *executor) decode(m *msgs.TeamPlan) (*problem.Plan, error) {
	team := e.scene.Problem.Team
	stateSize, actionSize := team.StateSize(), team.ActionSize()
	switch {
	case m.Header.FrameID != "" && m.Header.FrameID != e.frame:
		return nil, fmt.Errorf("it is in the frame %s, and the scene in %s", m.Header.FrameID, e.frame)
	case int(m.StateSize) != stateSize || int(m.ActionSize) != actionSize:
		return nil, fmt.Errorf("its states and actions have %d and %d numbers, and this team's have %d and %d",
			m.StateSize, m.ActionSize, stateSize, actionSize)
	}
	return m.Plan(), nil
}

// onPlan keeps the planner's latest. One that was latched before this node began is never followed unasked.
func (e *executor) onPlan(plan *msgs.TeamPlan) {
	e.mutex.Lock()
	e.latest = plan
	fresh := !e.clock.began.IsZero() && !plan.Header.Stamp.Time().Before(e.clock.began)
	e.mutex.Unlock()
	if !fresh || !e.settings.autoExecute.Get() {
		return
	}
	e.Go(func(ctx context.Context) {
		if err := e.followWhenFree(ctx, plan); err != nil {
			e.Log.Warnf("the plan is not followed: %v", err)
		}
	})
}

// followWhenFree lets a take-off or a run end first, since the planner waits for that only so
// long, and not at all with a given start. A newer plan, a stop or a fault ends the wait.
func (e *executor) followWhenFree(ctx context.Context, plan *msgs.TeamPlan) error {
	for waited := false; ctx.Err() == nil; waited = true {
		e.mutex.Lock()
		report, replaced := e.mission.Report(), e.latest != plan
		e.mutex.Unlock()
		switch {
		case replaced:
			return errors.New("a newer one has come")
		case waited && report.Cause != nil:
			return report.Cause
		case report.State != mission.TakingOff && report.State != mission.Following:
			_, err := e.follow(plan)
			return err
		}
		time.Sleep(feedbackPeriod)
	}
	return errClosing
}

// execute is the follow action. A cancel stops the team, and the result comes once it has.
func (e *executor) execute(ctx context.Context, goal *msgs.FollowGoal, feedback func(*msgs.FollowFeedback)) (*msgs.FollowResult, error) {
	message := &goal.Plan
	if len(message.States) == 0 {
		message = nil
	}
	run, err := e.follow(message)
	if err != nil {
		e.Log.Warnf("follow is refused: %v", err)
		return result(mission.Run{Cause: err}), err
	}
	for {
		time.Sleep(feedbackPeriod)
		e.mutex.Lock()
		if ctx.Err() != nil && !run.Done {
			e.mission.Stop()
		}
		now := *run
		if e.closing && !now.Done { // the ticks may end before the run does
			now.Done, now.Cause = true, cmp.Or(now.Cause, mission.ErrRequested)
		}
		e.mutex.Unlock()
		switch {
		case !now.Done:
			feedback(&msgs.FollowFeedback{Progress: now.Progress, Error: now.Error})
		case ctx.Err() != nil && errors.Is(now.Cause, mission.ErrRequested):
			return result(now), nil // which makes the outcome Canceled
		default:
			return result(now), now.Cause
		}
	}
}

var codes = []struct {
	err  error
	code uint16
	name string
}{
	{nil, msgs.FollowResultNone, "none"},
	{errNoPlan, msgs.FollowResultNoPlan, "no_plan"},
	{mission.ErrInvalidPlan, msgs.FollowResultInvalidPlan, "invalid_plan"},
	{mission.ErrElsewhere, msgs.FollowResultStartsElsewhere, "starts_elsewhere"},
	{mission.ErrWrongState, msgs.FollowResultWrongState, "wrong_state"},
	{mission.ErrUnready, msgs.FollowResultNotReady, "not_ready"},
	{mission.ErrMocapLost, msgs.FollowResultPosesLost, "poses_lost"},
	{mission.ErrLowBattery, msgs.FollowResultLowBattery, "low_battery"},
	{mission.ErrTakenOver, msgs.FollowResultTakenOver, "taken_over"},
	{mission.ErrTracking, msgs.FollowResultTrackingError, "tracking_error"},
	{mission.ErrDriver, msgs.FollowResultDriverFault, "driver_fault"},
	{mission.ErrRequested, msgs.FollowResultStopped, "stopped"},
	{mission.ErrBlocked, msgs.FollowResultStopped, "stopped"},
}

func result(run mission.Run) *msgs.FollowResult {
	r := &msgs.FollowResult{
		ErrorCode: msgs.FollowResultInternalError, ErrorName: "internal_error", Progress: run.Progress, MeanError: run.MeanError, MaxError: run.MaxError,
	}
	if run.Cause != nil {
		r.ErrorMsg = run.Cause.Error()
	}
	for _, known := range codes {
		if errors.Is(run.Cause, known.err) {
			r.ErrorCode, r.ErrorName = known.code, known.name
			break
		}
	}
	return r
}
