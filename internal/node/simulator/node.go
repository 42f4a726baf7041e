// Package simulator puts simulated robots behind the topics, ports and bytes of real ones, and
// publishes what motion capture would see of them.
package simulator

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner/files"
)

const (
	// period is also the deadline on offer, without which Crazyswarm2's subscription does not match.
	period = 10 * time.Millisecond
	// longestStep makes simulated time fall behind, rather than leap, when the machine stalls.
	longestStep = 3 * period
	// linger bounds the wait for a landing at the end, as the executor bounds the landing.
	linger = 25 * time.Second
	// defaultHeight is that of the scene's start above a floor that it does not name, as the authors flew.
	defaultHeight = 0.4
)

type simulator struct {
	*ros.Node
	world  world
	names  []string // of the team's bodies, and then of the obstacles
	faults faults

	obstacles      []msgs.NamedPose // those that are tracked
	obstacleFaults sim.Faults
	published      []time.Duration // when each body's last sample arrived

	tracker tracker
	clock   *ros.Publisher[msgs.Clock]
}

// Start makes node the simulator, until it is closed.
func Start(node *ros.Node) error {
	name, models, frame := mocap.DeclareScene(node)
	scene, err := files.LoadScene(name, models)
	if err != nil {
		return err
	}
	chosen := ros.Declare(node, "driver", "", "The driver whose robots are simulated; empty suits the scene's team.",
		ros.ReadOnly, ros.OneOf(append(slices.Sorted(maps.Keys(worlds)), "")...)).Get()
	common := setup{
		scene: scene, floor: floorOf(scene),
		seed:      uint64(ros.Declare(node, "seed", int64(1), "Seeds the disturbances.", ros.ReadOnly).Get()),
		disturbed: ros.Declare(node, "disturbed", true, "Add the errors, noise and delays of a laboratory.", ros.ReadOnly).Get(),
	}
	s := &simulator{Node: node, names: kind.Names(scene)}
	s.obstacles = Capture(scene, scene.Problem.Start)[len(s.names):]
	for _, obstacle := range s.obstacles {
		s.names = append(s.names, obstacle.Name)
	}
	s.faults, s.obstacleFaults, s.published = declareFaults(node, s.names), sim.NewFaults(len(s.obstacles)), make([]time.Duration, len(s.names))

	chosen = cmp.Or(chosen, kinds.Of(scene.Problem.Team).Driver())
	if worlds[chosen] == nil {
		return errors.New("there are no simulated robots for the driver " + chosen)
	}
	if s.world, err = worlds[chosen](node, common); err != nil {
		return err
	}
	if err := errors.Join(node.CheckParameters(), s.advertise(frame), s.outlastLanding()); err != nil {
		return errors.Join(err, s.close())
	}
	node.Go(s.run)
	node.Log.Infof("simulating the scene %s for the driver %s", scene.Problem.Name, chosen)
	return nil
}

func floorOf(scene *files.Scene) float64 {
	if scene.Floor != nil {
		return *scene.Floor
	}
	p := scene.Problem
	return min(p.Team.Anchor(p.Start).Z-defaultHeight, p.Workspace.Min.Z-defaultHeight/2)
}

func (s *simulator) advertise(frame string) (err error) {
	if s.tracker, err = newTracker(s.Node, frame); err == nil {
		s.clock, err = ros.NewPublisher[msgs.Clock](s.Node, "/clock", ros.QoS{Reliable: true, Depth: 1})
	}
	return err
}

// outlastLanding keeps the robots in being while the executor lands them, since Ctrl-C reaches both nodes at once.
func (s *simulator) outlastLanding() error {
	var moving atomic.Bool
	states, err := ros.Subscribe(s.Node, "pcdbcbs/state", ros.Latched, func(state *msgs.String) {
		moving.Store(mission.MovingIn(state.Data))
	})
	if err != nil {
		return err
	}
	s.BeforeClose(func() {
		if !moving.Load() {
			return
		}
		for deadline := time.Now().Add(linger); states.Publishers() > 0 && time.Now().Before(deadline); {
			time.Sleep(period)
		}
	})
	return nil
}

func (s *simulator) close() error {
	if closer, ok := s.world.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

// run keeps pace with the wall clock. /clock begins at the wall's time, so that nodes with and
// without use_sim_time can be mixed.
func (s *simulator) run(ctx context.Context) {
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	began := time.Now()
	for now, lag := time.Duration(0), time.Duration(0); ; {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			if err := s.close(); err != nil {
				s.Log.Errorf("%v", err)
			}
			return
		}
		step := (time.Since(began) - lag - now).Round(period)
		now, lag = now+min(step, longestStep), lag+max(step-longestStep, 0)
		if err := s.publish(began.Add(now), s.capture(now)); err != nil {
			s.Log.WarnOncef("%v", err)
		}
	}
}

// capture runs the world until now, and returns the latest sample of each body.
func (s *simulator) capture(now time.Duration) []driver.Body {
	team := len(s.names) - len(s.obstacles)
	s.faults.apply(s.world.Faults(), s.names[:team])
	s.faults.apply(&s.obstacleFaults, s.names[team:])

	var obstacles []sim.Sighting
	for _, obstacle := range s.obstacles {
		obstacles = append(obstacles, sim.Sighting{Seen: true, Position: obstacle.Pose.Position.Vec(), Attitude: obstacle.Pose.Orientation.Number()})
	}
	s.obstacleFaults.Distort(obstacles)
	bodies := slices.Clone(s.world.Advance(now))
	for _, obstacle := range obstacles {
		bodies = append(bodies, obstacle.Body(now))
	}
	return bodies
}

// publish sends the samples that are new. Like a real tracker, it leaves out a body that it has lost.
func (s *simulator) publish(clock time.Time, bodies []driver.Body) error {
	var poses, frames []msgs.NamedPose
	for i, body := range bodies {
		if body.Doubt != nil { // as screen_node has it
			poses = append(poses, msgs.NamedPose{Name: sighting.Rename(s.names[i], body.Doubt)})
		}
		if !body.Seen || body.At == s.published[i] {
			continue
		}
		s.published[i] = body.At
		named := msgs.NamedPose{Name: s.names[i], Pose: msgs.NewPose(body.Position, body.Orientation)}
		frames = append(frames, named)
		if nan := math.NaN(); !body.Oriented {
			named.Pose.Orientation = msgs.Quaternion{X: nan, Y: nan, Z: nan, W: nan}
		}
		if poses = append(poses, named); slices.Contains(s.faults.doubled.Get(), named.Name) {
			poses = append(poses, named)
		}
	}
	err := s.clock.Publish(&msgs.Clock{Clock: msgs.NewTime(clock)})
	if len(poses) == 0 {
		return err
	}
	return errors.Join(err, s.tracker.publish(poses, frames))
}
