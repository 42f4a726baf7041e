// Package maptopic makes obstacles of the maps and point clouds that other nodes publish.
package maptopic

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/usermap"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// ErrUnusable is wrapped by every error of [Feed.Maps].
var ErrUnusable = errors.New("there is no usable map")

// ShowingPeriod is how often a picture takes a map that changes.
const ShowingPeriod = time.Second

const (
	// skin is how far from the team's shapes a sensor may put a point on them, m.
	skin = 0.03
	// maxPoseAge is that of poses by which the team is taken out of a map.
	maxPoseAge = time.Second
)

// Input is which topics have maps, and how to read them.
type Input struct {
	grid, octomap, cloud string
	options              usermap.Options
	band                 []float64
}

// DeclareInput declares the parameters of every node that reads maps.
func DeclareInput(n *ros.Node) Input {
	topic := func(name, kind string) string {
		return ros.Declare(n, "map."+name, "", "The topic of a "+kind+" that holds obstacles; empty is none.", ros.ReadOnly).Get()
	}
	return Input{
		grid: topic("occupancy_grid", "nav_msgs/OccupancyGrid"), octomap: topic("octomap", "octomap_msgs/Octomap"), cloud: topic("point_cloud", "sensor_msgs/PointCloud2"),
		options: usermap.Options{
			UnknownFree: ros.Declare(n, "map.unknown", "occupied", "What unknown space counts as.", ros.ReadOnly, ros.OneOf("occupied", "free")).Get() == "free",
			Resolution:  ros.Declare(n, "map.resolution", usermap.DefaultResolution, "The edge of a point cloud's cells, m.", ros.ReadOnly, ros.Between(1e-3, 10.0)).Get(),
			Height:      ros.Declare(n, "map.height", 0.0, "That of a grid's walls, m; 0 is any height.", ros.ReadOnly, ros.Between(0.0, 1e3)).Get(),
		},
		band: ros.Declare(n, "map.band", []float64{0, 0}, "The heights above the floor between which wheeled robots meet a map, m; zeros choose them.", ros.ReadOnly).Get(),
	}
}

// Feed keeps the latest message of each topic, and reads it when it is first needed. It is safe for concurrent use.
type Feed struct {
	node    *ros.Node
	scene   *files.Scene
	world   tf.World
	tracker *mocap.Tracker
	options usermap.Options
	band    usermap.Band
	topics  []*topic
}

type topic struct {
	name   string
	latest atomic.Pointer[arrival]

	reading sync.Mutex
	read    *arrival // of which obstacle and err come
	result  problem.Obstacle
	err     error
}

// arrival is a message and how things stood when it came. What was not known then is nil.
type arrival struct {
	reader
	frame   string
	sensor  bool // its frame moves on, and leaves the points where they were
	toWorld *tf.Transform
	team    []usermap.Ball
}

// Watch subscribes to the topics. Each is read with the best quality of service that its publishers offer.
func (in Input) Watch(n *ros.Node, scene *files.Scene, world tf.World, tracker *mocap.Tracker) (*Feed, error) {
	if len(in.band) != 2 || !(in.band[0] < in.band[1] || in.band[0] == 0 && in.band[1] == 0) {
		return nil, fmt.Errorf("the parameter map.band is %v; expected two heights, the lower first", in.band)
	}
	f := &Feed{node: n, scene: scene, world: world, tracker: tracker, options: in.options, band: usermap.Band{Low: in.band[0], High: in.band[1]}}
	return f, errors.Join(
		subscribe(f, in.grid, func(m *msgs.OccupancyGrid) arrival { return arrival{reader: readGrid(m), frame: m.Header.FrameID} }),
		subscribe(f, in.octomap, func(m *msgs.Octomap) arrival { return arrival{reader: readOctomap(m), frame: m.Header.FrameID} }),
		subscribe(f, in.cloud, func(m *msgs.PointCloud2) arrival {
			return arrival{reader: readCloud(m), frame: m.Header.FrameID, sensor: true}
		}))
}

func subscribe[T any, M ros.Message[T]](f *Feed, name string, take func(*T) arrival) error {
	if name == "" {
		return nil
	}
	t := new(topic)
	subscription, err := ros.SubscribeToOffer[T, M](f.node, name, func(m *T) {
		a := take(m)
		_ = f.complete(&a) // what it lacks is sought again when it is read
		t.latest.Store(&a)
	})
	if err == nil {
		t.name, f.topics = subscription.Name(), append(f.topics, t)
	}
	return err
}

// complete fills in what an arrival lacks. A map, unlike a sensor's points, follows its frame, as that is corrected.
func (f *Feed) complete(a *arrival) error {
	if a.team == nil {
		if bodies, err := f.tracker.Bodies(kind.Names(f.scene), f.node.Now(), maxPoseAge); err == nil {
			a.team = cover(f.scene.Problem.Team, bodies)
		}
	}
	if a.toWorld != nil && a.sensor {
		return nil
	}
	toWorld, err := f.world.From(a.frame)
	if err == nil && (a.toWorld == nil || *a.toWorld != toWorld) {
		a.toWorld = &toWorld
	}
	return err
}

// cover returns balls that hold a team's bodies and links, and their skin.
func cover(team problem.Team, bodies []mocap.Body) (balls []usermap.Ball) {
	for i, body := range bodies {
		shape := kinds.Of(team).Shape(i)
		balls = append(balls, usermap.Ball{Center: body.Position, Radius: max(shape.Radius, math.Hypot(shape.Length, shape.Width)/2) + skin})
	}
	for _, link := range team.Links() {
		for along := 0.0; along < link.Length; along += skin {
			balls = append(balls, usermap.Ball{Center: vec.Between(bodies[link.From].Position, bodies[link.To].Position, along/link.Length), Radius: problem.LinkRadius + skin})
		}
	}
	return balls
}

// Maps returns one obstacle for each topic, and why any lacks one. A map that has not changed is the same
// as before. A new one may take a while.
func (f *Feed) Maps() (obstacles []problem.Obstacle, err error) {
	for _, t := range f.topics {
		if o, failure := f.current(t); failure != nil {
			err = errors.Join(err, fmt.Errorf("%w on %s: %w", ErrUnusable, t.name, failure))
		} else {
			obstacles = append(obstacles, o)
		}
	}
	return obstacles, err
}

func (f *Feed) current(t *topic) (problem.Obstacle, error) {
	t.reading.Lock()
	defer t.reading.Unlock()
	a := t.latest.Load()
	if a == nil {
		return problem.Obstacle{}, errors.New("none has come")
	}
	before := *a
	if err := f.complete(a); err != nil {
		return problem.Obstacle{}, err
	}
	if a != t.read || a.toWorld != before.toWorld || len(a.team) != len(before.team) {
		t.read = a
		t.result, t.err = f.convert(t.name, a)
	}
	return t.result, t.err
}

func (f *Feed) convert(name string, a *arrival) (problem.Obstacle, error) {
	l, err := a.reader(*a.toWorld, f.options)
	if err != nil {
		return problem.Obstacle{}, err
	}
	if l.Obstacle.Name = name; f.scene.Problem.Team.Planar() {
		floor := 0.0
		if f.scene.Floor != nil {
			floor = *f.scene.Floor
		}
		l.Slice(floor, f.band)
	}
	if len(l.Warnings) > 0 && !a.sensor { // whose bounds change all the time
		f.node.Log.WarnOncef("%s", l.Warnings[0])
	}
	carved := usermap.Carve(l.Obstacle, a.team)
	if !tf.Finite(r3.Add(carved.Center, r3.Vec{Z: carved.Yaw})) {
		return carved, errors.New("its origin is not finite")
	}
	return carved, carved.Map.Check()
}
