package planner

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/planner/problem"
)

const mapScene = "testdata/hall.yaml"

// crate stands between the start and the goal of the hall.
var crate = problem.Obstacle{Center: r3.Vec{X: 0.2, Y: 0.2, Z: 1}, Size: r3.Vec{X: 0.4, Y: 0.4, Z: 2}}

func (r *rig) placeFrame(name string, pose msgs.Pose) {
	static := rostest.Must(ros.NewPublisher[msgs.TFMessage](r.user.Node, "/tf_static", tf.StaticQoS))
	rostest.Send(r, static, &msgs.TFMessage{Transforms: []msgs.TransformStamped{{Header: msgs.Header{FrameID: "world"}, ChildFrameID: name, Transform: pose.Transform()}}})
}

// avoidsTheCrate wants a plan around it, and markers of it.
func (r *rig) avoidsTheCrate() {
	r.Helper()
	r.verify(r.plan(&msgs.PlanGoal{UseSceneGoal: true}).Plan, func(p *problem.Problem) { p.Obstacles = []problem.Obstacle{crate} })
	rostest.Listen[msgs.MarkerArray](r, r.user, "/pcdbcbs/map_markers", ros.Reliable).Find(func(m *msgs.MarkerArray) bool {
		return slices.ContainsFunc(m.Markers, func(m msgs.Marker) bool { return m.Type == msgs.MarkerCubeList && m.Ns == "map" && len(m.Points) > 0 })
	})
}

func TestAGridIsLatchedInATurnedFrame(t *testing.T) {
	r := newRig(t, mapScene, "map.occupancy_grid:=/map", "map.unknown:=free").withPoses()
	r.placeFrame("map", poseAt("", r3.Vec{X: 1}, math.Pi/2).Pose)
	grid := &msgs.OccupancyGrid{Header: msgs.Header{FrameID: "map"}, Data: []int8{-1, 0, 20, 0, 0, 100}, Info: msgs.MapMetaData{
		Resolution: 0.4, Width: 3, Height: 2, Origin: poseAt("", r3.Vec{X: -0.8, Y: 0.2}, 0).Pose,
	}}
	if err := rostest.Must(ros.NewPublisher[msgs.OccupancyGrid](r.user.Node, "/map", ros.Latched)).Publish(grid); err != nil {
		t.Fatal(err)
	}
	r.avoidsTheCrate()
}

func TestAnOctomapNeedNotBeLatched(t *testing.T) {
	r := newRig(t, mapScene, "map.octomap:=/octomap_binary", "map.unknown:=free").withPoses()
	body := []int8{0, -64}
	for range 12 {
		body = append(body, 3, 0)
	}
	body = append(body, 3, 3, 3, 3, 2, 2, 2, 2, 3, 0, 2, 2) // the lowest six cells above the origin
	stream(r, "/octomap_binary", ros.Reliable, func([]msgs.NamedPose) *msgs.Octomap {
		return &msgs.Octomap{Header: msgs.Header{FrameID: "world"}, Binary: true, ID: "OcTree", Resolution: 0.4, Data: body}
	})
	r.avoidsTheCrate()
}

func TestACloudComesFromASensorThatSeesTheTeam(t *testing.T) {
	r := newRig(t, mapScene, "map.point_cloud:=/points").withPoses()
	at, turn := r3.Vec{X: 2, Z: 3}, r3.NewRotation(2, r3.Vec{X: 1, Y: 0.5})
	r.placeFrame("lidar", msgs.NewPose(at, quat.Number(turn)))
	points := []r3.Vec{{X: math.NaN()}}
	for i := range 8 * 8 * 40 {
		points = append(points, r3.Scale(0.05, r3.Vec{X: float64(i%8) + 0.5, Y: float64(i/8%8) + 0.5, Z: float64(i/64) + 0.5}))
	}
	p := r.scene.Problem
	for _, robot := range p.Team.Poses(p.Start) {
		points = append(points, r3.Add(robot.Position, r3.Vec{X: 0.11}), r3.Scale(0.5, r3.Add(robot.Position, p.Team.Anchor(p.Start))))
	}
	cloud := &msgs.PointCloud2{Header: msgs.Header{FrameID: "lidar"}, Height: uint32(len(points)), Width: 1, PointStep: 24, RowStep: 28, IsBigendian: true, IsDense: true,
		Fields: []msgs.PointField{{Name: "z", Offset: 4, Datatype: 7}, {Name: "x", Offset: 8, Datatype: 8}, {Name: "y", Offset: 16, Datatype: 7}}}
	for _, point := range points {
		seen := r3.Rotation(quat.Conj(quat.Number(turn))).Rotate(r3.Sub(point, at))
		for _, value := range []any{uint32(0), float32(seen.Z), seen.X, float32(seen.Y), uint64(0)} {
			cloud.Data = rostest.Must(binary.Append(cloud.Data, binary.BigEndian, value))
		}
	}
	rostest.Eventually(t, "poses", func() bool { return strings.Contains(r.trigger("/pcdbcbs/check_poses")().Message, "none has come") })
	stream(r, "/points", ros.SensorData, func([]msgs.NamedPose) *msgs.PointCloud2 { return cloud })
	r.avoidsTheCrate()
}

func TestNoGoalIsPlannedWithoutItsMap(t *testing.T) {
	r := newRig(t, mapScene, "map.occupancy_grid:=/map", "mocap.patience:=0")
	grids := rostest.Must(ros.NewPublisher[msgs.OccupancyGrid](r.user.Node, "/map", ros.Latched))
	refused := func(reason string) {
		rostest.Eventually(t, reason, func() bool {
			result := r.await(r.send(&msgs.PlanGoal{UseSceneGoal: true, StartState: r.scene.Problem.Start}, nil), ros.Aborted, msgs.PlanResultMapUnusable)
			return strings.Contains(result.ErrorMsg, reason)
		})
	}
	refused("on /map: none has come")
	tilted := msgs.NewPose(r3.Vec{}, quat.Number(r3.NewRotation(1, r3.Vec{X: 1})))
	for reason, grid := range map[string]*msgs.OccupancyGrid{
		"claims 70000 x 70000 cells, but has 1": {Info: msgs.MapMetaData{Resolution: 1, Width: 70000, Height: 70000}, Data: []int8{0}},
		"expected a resolution":                 {Info: msgs.MapMetaData{Width: 1, Height: 1}, Data: []int8{0}},
		`joins "nowhere"`:                       {Header: msgs.Header{FrameID: "nowhere"}},
		"tilted by 57.3°":                       {Info: msgs.MapMetaData{Resolution: 1, Width: 1, Height: 4, Origin: tilted}, Data: make([]int8, 4)},
	} {
		rostest.Send(t, grids, grid)
		refused(reason)
	}
}
