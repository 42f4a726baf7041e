package crazyswarm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/missiontest"
	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/crazyflie"
	"pcdbcbs/internal/sim/crazyserver"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func window() *files.Scene { return must(files.LoadScene("window_3robots_exp", "")) }

var plans sync.Map // by scene and firmware

// plan returns the same plan for the lab's scene and firmware each time.
func (l *lab) plan() *problem.Plan {
	name, firmware := l.scene.Problem.Name, l.driver.firmware
	once, _ := plans.LoadOrStore(name+firmware, sync.OnceValue(func() *problem.Plan {
		scene := must(files.LoadScene(name, ""))
		options := planner.Options{First: true, Seed: 1, Threads: 1, TimeLimit: 10 * time.Minute}
		return must(rehearsal.Plan(context.Background(), scene.Problem, must(reserves.For(scene, firmware)), options)).Plan
	}))
	return once.(func() *problem.Plan)()
}

// simulated is the driver's server without ROS: the same messages reach the same simulated robots.
type simulated struct {
	*crazyserver.Server
	names []string

	away       bool                        // the server is not running
	silent     bool                        // firmware logging is off
	drop       func(p msgs.Parameter) bool // what goes missing on the way to a robot
	lag        time.Duration               // from the reply to a parameter until the server sends it
	now        time.Duration
	lagging    []lagging
	set        map[string]float64
	broadcasts int
	sent       int // to single robots

	lacking    string // a parameter that its robot does not have
	pretends   bool   // the server is Crazyswarm2's simulator
	connecting bool   // cflib is still reading the robots' values
	reading    bool   // likewise, as shipped
	swallowed  []string
	warned     error
}

type lagging struct {
	due  time.Duration
	send func()
}

func (s *simulated) Advance(now time.Duration) []driver.Body {
	for ; len(s.lagging) > 0 && s.lagging[0].due <= s.now; s.lagging = s.lagging[1:] {
		s.lagging[0].send()
	}
	s.now = now
	return s.Server.Advance(now)
}

func done(err error) reply {
	outcome := make(chan error, 1)
	outcome <- err
	return outcome
}

func (s *simulated) connected() error {
	if s.away {
		return errors.New("nobody listens")
	}
	return nil
}

func (s *simulated) status(robot int) *msgs.Status {
	if s.silent {
		return nil
	}
	return s.Status(robot)
}

func (s *simulated) estimate(robot int) *msgs.PoseStamped {
	if s.silent {
		return nil
	}
	return s.Estimate(robot)
}

func (s *simulated) sendEach(states []*msgs.FullState) error {
	for i, state := range states {
		s.sent++
		s.FullState(i, state)
	}
	return nil
}

func (s *simulated) sendAll(state *msgs.FullState, cables *msgs.DesCableStates) error {
	s.broadcasts++
	s.FullState(crazyserver.All, state)
	s.CableStates(cables)
	return nil
}

func (s *simulated) takesPositions() bool { return !s.pretends }
func (s *simulated) warn(err error)       { s.warned = err }

func (s *simulated) listParameters(names *[]string) reply {
	*names = slices.DeleteFunc(s.Declared(s.names), func(name string) bool { return name == s.lacking })
	return done(nil)
}

func (s *simulated) setParameters(parameters []msgs.Parameter) reply {
	var refusal error
	for _, p := range parameters {
		robot, name, _ := strings.Cut(p.Name, ".params.")
		if s.reading && p.Name != decoy {
			return done(fmt.Errorf("no reply: %w", context.DeadlineExceeded))
		}
		if s.pretends || s.connecting {
			s.swallowed = append(s.swallowed, p.Name)
			continue
		}
		if i := slices.Index(s.names, robot); i < 0 || p.Name == s.lacking || !s.Accept(i, name) {
			refusal = fmt.Errorf("%w %s", errRefused, p.Name)
			continue
		}
		if s.drop == nil || !s.drop(p) {
			value := p.Value.DoubleValue + float64(p.Value.IntegerValue)
			s.set[p.Name] = value
			s.lagging = append(s.lagging, lagging{s.now + s.lag, func() { s.SetParameter(slices.Index(s.names, robot), name, value) }})
		}
	}
	return done(refusal)
}

func (s *simulated) toEach(packet func(*crazyflie.Firmware)) reply {
	for i := range s.names {
		s.Send(i, packet)
	}
	return done(nil)
}

func (s *simulated) arm(arm bool) reply   { return s.toEach(func(c *crazyflie.Firmware) { c.Arm(arm) }) }
func (s *simulated) stopSetpoints() reply { return s.toEach((*crazyflie.Firmware).NotifySetpointsStop) }
func (s *simulated) emergency() reply     { return s.toEach((*crazyflie.Firmware).Emergency) }

// lab is the mission, the driver, and Crazyflies under a laboratory's disturbances.
type lab struct {
	*missiontest.Rig
	*simulated
	t      testing.TB
	scene  *files.Scene
	driver *swarm
	seed   uint64
}

type setup struct {
	scene    *files.Scene
	settings settings
	robots   crazyserver.Config
	mission  func(*mission.Settings)
}

func newLab(t testing.TB, firmware string, seed uint64, changes ...func(*setup)) *lab {
	s := setup{scene: window(), settings: defaults, mission: func(*mission.Settings) {}}
	s.settings.firmware = firmware
	s.robots = crazyserver.Config{PayloadFirmware: firmware == payloadFirmware, Disturbances: aerial.Laboratory(), Seed: seed, Screened: true}
	for _, change := range changes {
		change(&s)
	}
	s.robots.Problem, s.robots.Floor = cmp.Or(s.robots.Problem, s.scene.Problem), *s.scene.Floor
	f := must(loadFleet("../../../config/crazyflies.yaml", window()))
	f.robots = f.robots[:len(s.scene.Robots)]
	robots := &simulated{Server: crazyserver.New(s.robots), names: s.scene.Robots, set: map[string]float64{}}
	d := must(newDriver(s.scene, f, s.settings))
	d.server = robots
	return &lab{missiontest.New(t, s.scene, d, robots, s.mission), robots, t, s.scene, d, seed}
}

// speed is that of the fastest body.
func (l *lab) speed() float64 {
	fastest := r3.Norm(l.Swarm.Payload.Velocity)
	for _, robot := range l.Swarm.Robots {
		fastest = max(fastest, r3.Norm(robot.Velocity))
	}
	return fastest
}

// flyUntil follows the plan through the window until the payload has passed x.
func (l *lab) flyUntil(x float64) *mission.Run {
	l.TakeOff()
	// Once in a thousand take-offs, the change of controller swings the payload so far that a plan would be refused.
	l.Until("the hover to settle", func() bool { return r3.Norm(r3.Sub(l.Swarm.Payload.Position, r3.Vec{X: -1})) < 0.085 })
	run := l.Follow(l.plan())
	l.Until("the payload to come that far", func() bool { return l.Swarm.Payload.Position.X > x })
	return run
}

func (l *lab) wantNothingHit() {
	l.t.Helper()
	if l.Nearest.Distance <= 0 {
		l.t.Errorf("%v collide by %.3f m", l.Nearest, -l.Nearest.Distance)
	}
}

// wantLanded waits for the end of a landing, which must be upright, softer than a fall of 0.12 m,
// and leave the motors off but able to fly again.
func (l *lab) wantLanded() {
	l.t.Helper()
	l.wantAtRest()
	l.wantNothingHit()
}

func (l *lab) wantAtRest() {
	l.t.Helper()
	l.Await(mission.Idle)
	l.Wait(3 * time.Second) // longer than the firmware takes to lock itself
	for i, robot := range l.Swarm.Robots {
		info := l.Swarm.Crazyflies[i].SupervisorInfo()
		if !robot.Grounded || robot.Command != [4]float64{} || robot.Impact > 1.5 || info&(firmware.Locked|firmware.Crashed) != 0 {
			l.t.Errorf("robot %d: on the floor %t, motors %.2f, impact %.2f m/s, supervisor %b", i+1, robot.Grounded, robot.Command, robot.Impact, info)
		}
	}
	if !l.Swarm.Payload.Grounded || l.speed() > 1e-3 {
		l.t.Errorf("not at rest: the payload is at %.2f, and a body has %.2f m/s", l.Swarm.Payload.Position, l.speed())
	}
}
