package rehearsal

import (
	"errors"
	"time"

	"gonum.org/v1/gonum/num/quat"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/pololu/station"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/autopilot"
	"pcdbcbs/internal/sim/crazyflie"
	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// standIn is simulated robots for a mission to move.
type standIn struct {
	driver.Driver
	// advance runs one tick up to a time, and returns what motion capture then has.
	advance func(now time.Duration) []driver.Body
	// gap is the team's true one.
	gap func([]problem.Obstacle) kind.Gap
}

// newStandIn returns a team that rests in a state, under disturbances drawn from seed.
func newStandIn(scene *files.Scene, state []float64, s *reserves.Settings, seed uint64) (standIn, error) {
	if s.Firmware == "pololu" {
		chain := scene.Problem.Team.(*problem.Unicycles)
		world := wheeled.NewWorld(chain, state, wheeled.Laboratory(), seed)
		pc, err := station.New(world, chain, scene.Robots, nil)
		return standIn{pc, world.Advance, func(obstacles []problem.Obstacle) kind.Gap { return world.Clearance(chain, obstacles) }}, err
	}
	team := kinds.Of(scene.Problem.Team).(kind.Flying)
	flight := &aerial.Flight{Team: team.Rig(), Plan: team.Stay(state), Floor: s.Floor, Disturbances: aerial.Laboratory()}
	a := &aloft{team: team.Rig(), wanted: team.Hover(state)}
	switch s.Firmware {
	case autopilot.PX4, autopilot.ArduPilot:
		a.host = autopilot.Airborne(flight, s.Firmware, seed)
	case "published":
		return standIn{}, errors.New("the published firmware has no driver, so it cannot react")
	default:
		a.host = crazyflie.Airborne(flight, controllers[s.Firmware], false, seed)
	}
	return standIn{a, a.advance, func(obstacles []problem.Obstacle) kind.Gap { return a.host.Snapshot(0, vec.Up, obstacles).Gap }}, nil
}

// aloft is a [driver.Air] for simulated multirotors that are in the air already.
type aloft struct {
	team   *problem.Multirotors
	host   aerial.Host
	wanted control.TeamSetpoint
}

func (a *aloft) advance(now time.Duration) (bodies []driver.Body) {
	a.host.Follow(control.TeamSetpoint{Payload: a.wanted.Payload, Robots: append([]control.RobotSetpoint(nil), a.wanted.Robots...)})
	seen := a.host.Snapshot(0, vec.Up, nil)
	for _, pose := range append(seen.Robots, problem.Pose{Position: seen.Actual, Orientation: quat.Number{Real: 1}}) {
		bodies = append(bodies, sim.Sighting{Seen: true, Position: pose.Position, Attitude: pose.Orientation}.Body(now))
	}
	return bodies
}

func (a *aloft) Send(s driver.Setpoint) {
	a.wanted.Payload = s.Payload
	for i, robot := range s.Robots {
		robot.Acceleration = vec.AddScaled(robot.Acceleration, 1/a.team.Robots[i].Mass, robot.Force)
		a.wanted.Robots[i] = control.RobotSetpoint{
			Setpoint: control.Setpoint{Motion: robot.Motion, Yaw: robot.Yaw, Rates: robot.Rates}, Cable: control.CableSetpoint{Force: robot.Force, Rate: robot.CableRate},
		}
	}
}

func (*aloft) Poll(time.Duration, []driver.Body) driver.Status {
	return driver.Status{Phase: driver.Running}
}

// A run is over before any of these matter.
func (*aloft) Arm(float64)  {}
func (*aloft) Disarm()      {}
func (*aloft) Emergency()   {}
func (*aloft) Close() error { return nil }

// newMission returns one that is ready to follow a plan from a state, and its time.
func newMission(scene *files.Scene, robots standIn, state []float64, floor float64) (*mission.Mission, time.Duration, error) {
	const settling = 2 * time.Second
	m, err := mission.New(scene, robots.Driver, mission.DefaultSettings(scene.Problem.Team))
	if err != nil {
		return nil, 0, err
	}
	for now := time.Duration(0); now <= settling; now += mission.Tick {
		m.Step(now, robots.advance(now))
	}
	m.Hover(state, max(floor, scene.Problem.Workspace.Min.Z-1))
	return m, settling, nil
}
