// Package executor offers a mission as a ROS 2 node: plans and motion capture in, a driver out.
package executor

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/node/executor/guardian"
	"pcdbcbs/internal/node/maptopic"
	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// shutdownPatience bounds the landing at the end, in case simulated time is slow.
const shutdownPatience = 25 * time.Second

type executor struct {
	*ros.Node
	settings settings
	scene    *files.Scene
	frame    string
	names    []string // of the team's bodies
	tracker  *mocap.Tracker
	maps     *maptopic.Feed
	driver   driver.Driver
	recorder *recorder
	guardian *guardian.Guardian // nil if it has none

	states      *ros.Publisher[msgs.String]
	diagnostics *ros.Publisher[msgs.DiagnosticArray]
	plans       *ros.Subscription
	firmwares   firmwares

	mutex    sync.Mutex // never held while waiting, since every tick needs it
	mission  *mission.Mission
	clock    clock
	bodies   []driver.Body
	role     func(body int) sighting.Role // in the mission that moves the team
	latest   *msgs.TeamPlan               // the planner's
	recorded time.Duration                // when poses last were
	closing  bool
	retired  error // why it moves the team no more
}

// start makes node an executor, with a guardian unless startGuardian is nil. Closing the node first lands the team.
func start(node *ros.Node, startGuardian func() (*guardian.Guardian, error)) error {
	e, err := newExecutor(node)
	if err != nil {
		return err
	}
	_, heritable := e.driver.(driver.Heritable) // wheeled robots stop by themselves
	if err = e.connect(); err == nil && heritable && startGuardian != nil && e.settings.maxSilence > 0 {
		e.guardian, err = startGuardian()
	}
	if err != nil {
		return errors.Join(err, e.driver.Close())
	}
	e.announce(mission.Idle)
	e.operate()
	if e.settings.autoTakeOff {
		node.Go(e.takeOffWhenFit)
	} else {
		node.Go(e.reportFirstFitness)
	}
	if e.settings.react {
		if err := e.startReacting(); err != nil {
			return err
		}
	}
	if err := e.serve(); err != nil {
		return err
	}
	node.Log.Infof("started in the scene %s, with the driver %s", e.scene.Problem.Name, e.settings.driver)
	return nil
}

// newExecutor opens the driver and listens to motion capture, but shows nothing of itself yet.
func newExecutor(node *ros.Node) (e *executor, err error) {
	// A change to a clock that nobody publishes would end the setpoints in flight.
	e = &executor{Node: node, clock: clock{simulated: node.FixClock()}}
	name, models, frame := mocap.DeclareScene(node)
	if e.scene, err = mocap.LoadScene(node, name, models); err != nil {
		return nil, err
	}
	e.frame, e.names, e.settings = frame, kind.Names(e.scene), declareSettings(node, e.scene.Problem.Team)
	if e.settings.react && problem.Moves(e.scene.Problem.Obstacles) {
		return nil, errors.New("with react, an obstacle that moves needs a body in place of its velocity or path, whose time begins with each plan")
	}
	e.bodies = make([]driver.Body, len(e.names))
	input, topics := mocap.DeclareInput(node), maptopic.DeclareInput(node)
	open := drivers[e.settings.driver]
	if open == nil {
		return nil, fmt.Errorf("there is no driver %s", e.settings.driver)
	}
	others := slices.DeleteFunc(slices.Collect(maps.Keys(drivers)), func(name string) bool { return name == e.settings.driver })
	if e.driver, err = open(node, e.scene); err != nil {
		return nil, errors.Join(err, node.CheckParameters(others...))
	}
	if err := errors.Join(node.CheckParameters(others...), e.prepare(input, topics)); err != nil {
		return nil, errors.Join(err, e.driver.Close())
	}
	return e, nil
}

func (e *executor) prepare(input mocap.Input, topics maptopic.Input) (err error) {
	if e.mission, err = mission.New(e.scene, e.driver, e.settings.Settings); err != nil {
		return err
	}
	e.mission.OnChange, e.role = e.onChange, e.mission.Role
	if e.recorder, err = newRecorder(e.Node, e.settings.recordings); err != nil {
		return err
	}
	var world tf.World
	if world, e.tracker, err = input.Watch(e.Node, e.frame, slices.Concat(e.names, mocap.ObstacleNames(e.scene))); err != nil {
		return err
	}
	e.maps, err = topics.Watch(e.Node, e.scene, world, e.tracker)
	return err
}

// connect offers the executor's topics.
func (e *executor) connect() (err error) {
	if err := e.firmwares.connect(e.Node); err != nil {
		return err
	}
	if e.diagnostics, err = ros.NewPublisher[msgs.DiagnosticArray](e.Node, "/diagnostics", ros.Reliable); err != nil {
		return err
	}
	if e.states, err = ros.NewPublisher[msgs.String](e.Node, "pcdbcbs/state", ros.Latched); err != nil {
		return err
	}
	e.plans, err = ros.Subscribe(e.Node, "pcdbcbs/team_plan", ros.Latched, e.onPlan)
	return err
}

// operate ticks until the node closes, which first lands the team.
func (e *executor) operate() {
	e.Go(e.run)
	e.Every(diagnosticsPeriod, e.diagnose)
	e.BeforeClose(e.shutDown)
}

// locked runs act on the mission, between two ticks.
func (e *executor) locked(act func(*mission.Mission) error) error {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	return act(e.mission)
}

func (e *executor) report() mission.Report {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	return e.mission.Report()
}

func (e *executor) run(ctx context.Context) {
	ticker := time.NewTicker(mission.Tick)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			e.tick()
		case <-ctx.Done():
			e.mutex.Lock()
			defer e.mutex.Unlock()
			if err := e.driver.Close(); err != nil {
				e.Log.Errorf("%v", err)
			}
			e.dismiss()
			return
		}
	}
}

func (e *executor) tick() {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if err := e.step(e.mission.State().Moving()); err != nil {
		e.retire(err)
	}
	e.entrust()
}

// step advances the mission to the node's time. If robots need it and /clock alone stands still, it goes
// on by wall time, and says so once.
func (e *executor) step(needed bool) (err error) {
	at := e.Now()
	if e.clock.fallsBehind(at, e.tracker.Samples()) && needed {
		at, e.clock.simulated, err = at.Add(stillPatience*mission.Tick), false, errClockStill
		e.LeaveSimulatedTime(at)
	}
	if e.clock.awaitsPoses(at, e.tracker) || !e.clock.advance(at) {
		return err
	}
	e.readPoses(at)
	e.mission.Step(e.clock.now, e.bodies)
	e.recordTick(at)
	return err
}

// onChange is called with the mutex held.
func (e *executor) onChange(state mission.State, cause error) {
	switch {
	case cause == nil:
		e.Log.Infof("%s", state)
	case errors.Is(cause, mission.ErrRequested), errors.Is(cause, mission.ErrBlocked):
		e.Log.Infof("%s: %v", state, cause)
	default:
		e.Log.Errorf("%s: %v", state, cause)
	}
	e.announce(state)
	e.recordChange(state, cause)
}

func (e *executor) announce(state mission.State) {
	if err := e.states.Publish(&msgs.String{Data: state.String()}); err != nil {
		e.Log.Errorf("%v", err)
	}
}

// shutDown brings the team to rest, and waits for the driver to have stopped the motors.
func (e *executor) shutDown() {
	_ = e.locked(func(m *mission.Mission) error {
		e.closing = true
		m.Land()
		return nil
	})
	const confirmPatience = time.Second // for a driver whose robots may be gone
	rested := time.Now()
	for deadline := rested.Add(shutdownPatience); time.Now().Before(deadline); time.Sleep(mission.Tick) {
		if report := e.report(); report.State.Moving() {
			rested = time.Now()
		} else if report.Driver.Phase == driver.Idle || time.Since(rested) > confirmPatience {
			return
		}
		if err := e.ClockFault(); err != nil {
			if e.report().State.Moving() {
				e.Log.Errorf("ending although the team has not come to rest: %v", err)
			}
			return
		}
	}
	e.Log.Errorf("ending although the team has not come to rest")
}
