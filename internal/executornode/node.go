// Package executornode offers a mission as a ROS 2 node: plans and motion capture in, a driver out.
package executornode

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mocap"
	"pcdbcbs/internal/msgs"
	"pcdbcbs/internal/ros"
	"pcdbcbs/planner/files"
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
	driver   driver.Driver
	recorder *recorder

	states      *ros.Publisher[msgs.String]
	diagnostics *ros.Publisher[msgs.DiagnosticArray]
	plans       *ros.Subscription
	firmwares   firmwares

	mutex    sync.Mutex // never held while waiting, since every tick needs it
	mission  *mission.Mission
	clock    clock
	bodies   []driver.Body
	latest   *msgs.TeamPlan // the planner's
	recorded time.Duration  // when poses last were
	closing  bool
}

// Start makes node the executor. Closing the node first lands the team.
func Start(node *ros.Node) (err error) {
	// A change to a clock that nobody publishes would end the setpoints in flight.
	e := &executor{Node: node, clock: clock{simulated: node.FixClock()}}
	name, models, frame := mocap.DeclareScene(node)
	if e.scene, err = files.LoadScene(name, models); err != nil {
		return err
	}
	e.frame, e.names, e.settings = frame, mocap.TeamNames(e.scene), declareSettings(node, e.scene.Problem.Team)
	e.bodies = make([]driver.Body, len(e.names))
	input := mocap.DeclareInput(node)
	open := drivers[e.settings.driver]
	if open == nil {
		return fmt.Errorf("there is no driver %s", e.settings.driver)
	}
	others := slices.DeleteFunc(slices.Collect(maps.Keys(drivers)), func(name string) bool { return name == e.settings.driver })
	if e.driver, err = open(node, e.scene); err != nil {
		return errors.Join(err, node.CheckParameters(others...))
	}
	if err := errors.Join(node.CheckParameters(others...), e.prepare(input)); err != nil {
		return errors.Join(err, e.driver.Close())
	}
	node.Go(e.run)
	node.Every(diagnosticsPeriod, e.diagnose)
	e.BeforeClose(e.shutDown)
	if e.settings.autoTakeOff {
		node.Go(e.takeOffWhenFit)
	} else {
		node.Go(e.reportFirstFitness)
	}
	if err := e.serve(); err != nil {
		return err
	}
	node.Log.Infof("started in the scene %s, with the driver %s", e.scene.Problem.Name, e.settings.driver)
	return nil
}

func (e *executor) prepare(input mocap.Input) (err error) {
	if e.mission, err = mission.New(e.scene, e.driver, e.settings.Settings); err != nil {
		return err
	}
	e.mission.OnChange = e.onChange
	if err := e.firmwares.connect(e.Node); err != nil {
		return err
	}
	if e.recorder, err = newRecorder(e.Node, e.settings.recordings); err != nil {
		return err
	}
	if _, e.tracker, err = input.Watch(e.Node, e.frame, slices.Concat(e.names, mocap.ObstacleNames(e.scene))); err != nil {
		return err
	}
	if e.diagnostics, err = ros.NewPublisher[msgs.DiagnosticArray](e.Node, "/diagnostics", ros.Reliable); err != nil {
		return err
	}
	if e.states, err = ros.NewPublisher[msgs.String](e.Node, "pcdbcbs/state", ros.Latched); err != nil {
		return err
	}
	if e.plans, err = ros.Subscribe(e.Node, "pcdbcbs/team_plan", ros.Latched, e.onPlan); err != nil {
		return err
	}
	return e.states.Publish(&msgs.String{Data: mission.Idle.String()})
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
			if err := e.locked(func(*mission.Mission) error { return e.driver.Close() }); err != nil {
				e.Log.Errorf("%v", err)
			}
			return
		}
	}
}

func (e *executor) tick() {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	at := e.Now()
	if e.clock.awaitsPoses(at, e.tracker) || !e.clock.advance(at) {
		return
	}
	e.readPoses(at)
	e.mission.Step(e.clock.now, e.bodies)
	e.recordTick(at)
}

// onChange is called with the mutex held.
func (e *executor) onChange(state mission.State, cause error) {
	switch {
	case cause == nil:
		e.Log.Infof("%s", state)
	case errors.Is(cause, mission.ErrRequested):
		e.Log.Infof("%s: %v", state, cause)
	default:
		e.Log.Errorf("%s: %v", state, cause)
	}
	message := &msgs.String{Data: state.String()}
	if err := e.states.Publish(message); err != nil {
		e.Log.Errorf("%v", err)
	}
	e.recordChange(state, cause)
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
