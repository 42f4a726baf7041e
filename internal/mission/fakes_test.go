package mission_test

import (
	"context"
	"slices"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/missiontest"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// These tests are of the state machine's logic, on robots that are wherever they are told to be.
// Each driver's tests run the same machine against physics.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const airScene, groundScene = "window_2robots_exp", "lego_2robots_unicycle"

func load(name string) *files.Scene { return must(files.LoadScene(name, "")) }

func planOnce(name string) func() *problem.Plan {
	return sync.OnceValue(func() *problem.Plan {
		scene := load(name)
		p := must(must(reserves.Of(scene)).Problem(scene.Problem))
		return must(planner.Solve(context.Background(), p, planner.Options{First: true, Threads: 1, TimeLimit: time.Minute})).Plan
	})
}

var airPlan, groundPlan = planOnce(airScene), planOnce(groundScene)

// ideal is a driver and its world.
type ideal struct {
	*missiontest.Rig
	status driver.Status
	poses  []problem.Pose
	offset r3.Vec // of the first robot from where it should be
	blind  bool
	bodies []driver.Body
	cut    bool
}

func (d *ideal) Poll(time.Duration, []driver.Body) driver.Status { return d.status }
func (d *ideal) Emergency()                                      { d.cut = true }
func (d *ideal) Close() error                                    { return nil }

func (d *ideal) Advance(now time.Duration) []driver.Body {
	if !d.blind {
		d.bodies = nil
		for _, pose := range d.poses {
			d.bodies = append(d.bodies, driver.Body{Pose: pose, Oriented: true, Seen: true, At: now})
		}
		d.bodies[0].Position = r3.Add(d.bodies[0].Position, d.offset)
	}
	return d.bodies
}

type idealAir struct {
	ideal
	floor float64
	sent  []driver.Setpoint
}

func newAir(t *testing.T, changes ...func(*files.Scene, *mission.Settings)) *idealAir {
	return newAirIn(t, load(airScene), changes...)
}

func newAirIn(t testing.TB, scene *files.Scene, changes ...func(*files.Scene, *mission.Settings)) *idealAir {
	settings := mission.DefaultSettings(scene.Problem.Team)
	d, team := &idealAir{floor: *scene.Floor + problem.LinkRadius}, scene.Problem.Team
	d.status.Robots = make([]driver.Robot, team.Size())
	d.poses = append(team.Poses(scene.Problem.Start), problem.Pose{Position: team.Anchor(scene.Problem.Start), Orientation: quat.Number{Real: 1}})
	for i := range d.poses {
		d.poses[i].Position.Z = d.floor
	}
	for _, change := range changes {
		change(scene, &settings)
	}
	d.Rig = missiontest.New(t, scene, d, d, func(s *mission.Settings) { *s = settings })
	d.Credulous = true
	return d
}

func (d *idealAir) Arm(float64) { d.status.Phase = driver.Running }
func (d *idealAir) Disarm()     { d.status.Phase = driver.Idle }

func (d *idealAir) Send(s driver.Setpoint) {
	d.sent = append(d.sent, s)
	for i, robot := range append(slices.Clone(s.Robots), driver.RobotSetpoint{Motion: s.Payload}) {
		d.poses[i].Position = robot.Position
		d.poses[i].Position.Z = max(robot.Position.Z, d.floor)
	}
}

func (d *idealAir) last() driver.Setpoint { return d.sent[len(d.sent)-1] }

type idealGround struct {
	ideal
	team   problem.Team
	plan   *problem.Plan
	starts int
}

func newGround(t *testing.T) *idealGround {
	scene := load(groundScene)
	d := &idealGround{team: scene.Problem.Team}
	d.status.Robots, d.poses = make([]driver.Robot, d.team.Size()), d.team.Poses(scene.Problem.Start)
	d.Rig = missiontest.New(t, scene, d, d)
	d.Credulous = true
	return d
}

func (d *idealGround) Load(plan *problem.Plan) { d.plan, d.status.Phase = plan, driver.Preparing }
func (d *idealGround) Stop()                   { d.status.Phase = driver.Idle }

func (d *idealGround) Start() {
	d.status.Phase, d.status.Elapsed = driver.Running, 0
	d.starts++
}

func (d *idealGround) Advance(now time.Duration) []driver.Body {
	switch d.status.Phase {
	case driver.Preparing:
		if now%time.Second == 0 {
			d.status.Phase = driver.Loaded
		}
	case driver.Running:
		d.status.Elapsed += mission.Tick
		step := int(d.status.Elapsed.Seconds()/d.plan.Dt + 0.5)
		if d.poses = d.team.Poses(d.plan.States[step]); step == len(d.plan.Actions) {
			d.status.Phase = driver.Idle
		}
	default:
	}
	return d.ideal.Advance(now)
}
