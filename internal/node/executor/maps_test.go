package executor

import (
	"encoding/binary"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/mcap/mcaptest"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/internal/view"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// sheet is a cloud of a level square of 1 m around the scene's start.
func sheet(z float32) *msgs.PointCloud2 {
	cloud := &msgs.PointCloud2{Height: 1, Width: 400, PointStep: 12, Fields: []msgs.PointField{{Name: "x", Datatype: 7}, {Name: "y", Offset: 4, Datatype: 7}, {Name: "z", Offset: 8, Datatype: 7}}}
	for i := range 400 {
		cloud.Data = rostest.Must(binary.Append(cloud.Data, binary.LittleEndian, []float32{float32(i%20)/20 - 1.475, float32(i/20)/20 - 0.475, z}))
	}
	return cloud
}

func TestPlansAreCheckedAgainstTheMapAndRecordedWithIt(t *testing.T) {
	t.Parallel()
	l := newLab(t, "map.point_cloud:=/points")
	clouds, takeOff := rostest.Must(ros.NewPublisher[msgs.PointCloud2](l.user.Node, "/points", ros.Latched)), l.service("takeoff")
	rostest.Eventually(t, "a refusal without the map", func() bool { return strings.Contains(takeOff().Message, "no usable map on /points") })
	rostest.Send(t, clouds, sheet(0.86)) // above the team, and in the way of its hop
	l.takeOff()
	if refusal := l.want(l.send(hop(), nil), ros.Aborted, "invalid_plan"); !strings.Contains(refusal.ErrorMsg, `("/points")`) {
		t.Error(refusal.ErrorMsg)
	}
	rostest.Send(t, clouds, sheet(2.01))
	rostest.Eventually(t, "a flight under the higher map", func() bool {
		_, outcome, _ := l.send(hop(), nil).Result(rostest.Context(t))
		return outcome == ros.Succeeded
	})
	l.service("land")()
	l.await("idle")

	if maps := mcaptest.Open(t, mcaptest.Indexed, l.recording()).On("/pcdbcbs/maps"); len(maps) != 1 {
		t.Errorf("the recording has %d maps", len(maps))
	}
	shown := rostest.Must(view.View{Scene: rostest.Must(files.LoadScene("window_3robots_exp", ""))}.WithRecording(l.recording(), 0))
	obstacles, cells := shown.Scene.Problem.Obstacles, 0
	obstacles[len(obstacles)-1].Near(r3.NewBox(-2, -1, 2.01, 0, 1, 2.02), 0, func(problem.Piece) float64 { cells++; return 0 })
	if cells != 400 {
		t.Errorf("the recorded map has %d cells", cells)
	}
}
