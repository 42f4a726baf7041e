// Package mission is the executor's state machine: pre-flight checks, take-off, following a plan,
// and the response to each fault, for every driver. It knows nothing of ROS and has no clock, so
// tests step it in simulated time. docs/safety.md describes its behaviour.
package mission

import (
	"errors"
	"fmt"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission/react"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Tick is the period at which a mission expects [Mission.Step].
const Tick = 10 * time.Millisecond

// stall is the gap between two steps above which the computer counts as having stood still.
const stall = 5 * Tick

// Mission moves one team. It is not safe for concurrent use, and none of its methods blocks.
type Mission struct {
	// OnChange, if set, is told of each new state, and of its cause unless that is the normal course.
	OnChange func(state State, cause error)

	settings   Settings
	team       problem.Team
	names      []string // of the bodies
	obstacles  []problem.Obstacle
	sceneFloor *float64 // its height, if the scene names one
	driver     driver.Driver
	pilot      pilot

	state   State
	entered time.Duration
	cause   error
	run     *Run

	courses, orders uint32 // see [react.Course]

	now      time.Duration
	resumed  time.Duration // when the latest stall ended
	bodies   []driver.Body
	status   driver.Status
	tracking tracking
}

// pilot is what differs between a team in the air and one on the ground.
type pilot interface {
	// prepareTakeOff holds every reason to refuse, and moves nothing. takeOff follows its success.
	prepareTakeOff() error
	takeOff()
	// follow gives multirotors at least so many seconds to get onto the route.
	follow(route *Route, leadIn float64) error
	// reaches is how far from a team at rest the route of a proposal may begin.
	reaches(*Route) float64
	// splice changes from one route to another on the way, and course describes the motion.
	splice(*Route, *react.Proposal) error
	course() react.Course
	// stop ends the motion with the team in place, and land with its motors off.
	stop(cause error)
	land(cause error)
	// moves reports whether a body cannot be lying still.
	moves(body int) bool
	// step carries on with the current state, which is neither Idle nor Emergency.
	step(elapsed time.Duration)
}

// New returns an idle mission for the scene's team, which d must be able to drive.
func New(scene *files.Scene, d driver.Driver, settings Settings) (*Mission, error) {
	m := &Mission{
		settings: settings, team: scene.Problem.Team, names: kind.Names(scene), obstacles: scene.Problem.Obstacles,
		sceneFloor: scene.Floor, driver: d, status: driver.Status{Unready: errors.New("the driver has not been heard yet")},
	}
	air, flies := d.(driver.Air)
	ground, rolls := d.(driver.Ground)
	if r, flying := rigOf(m.team); flying {
		if !flies {
			return nil, fmt.Errorf("the scene %s has multirotors, but the driver is for wheeled robots", scene.Problem.Name)
		}
		var err error
		if m.pilot, err = newFlight(m, scene, air, r); err != nil {
			return nil, err
		}
	} else {
		if !rolls {
			return nil, fmt.Errorf("the scene %s has wheeled robots, but the driver is for multirotors", scene.Problem.Name)
		}
		m.pilot = &drive{Mission: m, ground: ground}
	}
	m.bodies = make([]driver.Body, len(m.names))
	return m, nil
}

// Step advances the mission to now. bodies is the latest sample of each robot, in the team's order,
// and then of the payload if there is one.
func (m *Mission) Step(now time.Duration, bodies []driver.Body) {
	// A robot that holds a moving setpoint flies on for a while, so the motion catches up with a short stall.
	elapsed := min(max(now-m.now, 0), MaxSilence)
	// Poses that came during a stall may still be on their way in, so they get a moment.
	if now-m.now > stall && m.now >= m.resumed+stall {
		m.resumed = now
	}
	m.now = now
	copy(m.bodies, bodies)
	m.status = m.driver.Poll(now, m.bodies)
	if m.state.Moving() && now >= m.resumed+stall {
		m.respond()
	}
	if m.state.Moving() {
		m.pilot.step(elapsed)
	}
}

// SetObstacles replaces the scene's obstacles, for those that motion capture tracks.
func (m *Mission) SetObstacles(obstacles []problem.Obstacle) { m.obstacles = obstacles }

// TakeOff runs the pre-flight checks, and lifts the payload from where it lies to the height and
// formation of the scene's start. For a team on the ground it only runs the checks.
func (m *Mission) TakeOff() error {
	if err := m.CheckTakeOff(); err != nil {
		return err
	}
	m.pilot.takeOff()
	return nil
}

// CheckTakeOff returns why [Mission.TakeOff] would be refused now, or nil.
func (m *Mission) CheckTakeOff() error {
	if m.state != Idle {
		return m.wrongState()
	}
	if err := m.fitness(); err != nil {
		return err
	}
	return m.pilot.prepareTakeOff()
}

// Follow sets the team off along a route that begins where it is. Later steps fill in the run.
func (m *Mission) Follow(route *Route) (*Run, error) {
	run, err := m.follow(route, leadInTime, m.settings.StartTolerance)
	if err == nil {
		m.orders++
	}
	return run, err
}

func (m *Mission) follow(route *Route, leadIn, tolerance float64) (*Run, error) {
	if m.state != m.restState() {
		return nil, m.wrongState()
	}
	if err := m.fitness(); err != nil {
		return nil, err
	}
	if body, distance := m.farthestFrom(route.start()); distance > tolerance {
		return nil, fmt.Errorf("%w: %s is %.2f m from its place, and %.2f m is allowed",
			ErrElsewhere, m.names[body], distance, tolerance)
	}
	if err := m.pilot.follow(route, leadIn); err != nil {
		return nil, err
	}
	m.run = new(Run)
	return m.run, nil
}

// restState is the one from which plans are followed.
func (m *Mission) restState() State {
	if _, flying := m.pilot.(*flight); flying {
		return Hovering
	}
	return Idle
}

// Stop brakes the team. Multirotors then hover, unless they had not finished taking off.
func (m *Mission) Stop() {
	if m.overrule(); m.state.Moving() {
		m.pilot.stop(fmt.Errorf("a stop was %w", ErrRequested))
	}
}

// Land brings the team to rest on the floor, with its motors off.
func (m *Mission) Land() { m.Abort(fmt.Errorf("a landing was %w", ErrRequested)) }

// Abort is [Mission.Land] for a cause that the mission cannot see itself.
func (m *Mission) Abort(cause error) {
	if m.overrule(); m.state.Moving() {
		m.pilot.land(cause)
	}
}

// Emergency cuts every motor, so that multirotors fall. Nothing leads out of this state.
func (m *Mission) Emergency() {
	m.driver.Emergency()
	if m.state != Emergency {
		m.enter(Emergency, fmt.Errorf("an emergency stop was %w", ErrRequested))
	}
}

func (m *Mission) wrongState() error {
	return fmt.Errorf("%w: the executor's state is %s", ErrWrongState, m.state)
}

func (m *Mission) enter(next State, cause error) {
	if !m.state.Leads(next) {
		panic(fmt.Sprintf("mission: no transition from %s to %s", m.state, next))
	}
	if cause != nil || next == Arming || next == Loading || (next == Following && m.state == Hovering) {
		m.cause = cause
	}
	if cause != nil && !errors.Is(cause, ErrBlocked) || next == Hovering && m.state == TakingOff {
		m.orders++
	}
	if next != Following || m.state != Loading {
		m.courses++
	}
	m.state, m.entered = next, m.now
	if m.run != nil {
		m.run.note(next, cause)
		if m.run.Done {
			m.run = nil
		}
	}
	if !m.state.Moving() {
		m.tracking = tracking{}
	}
	if m.OnChange != nil {
		m.OnChange(next, cause)
	}
}

// inState is how long the current state has lasted.
func (m *Mission) inState() time.Duration { return m.now - m.entered }
