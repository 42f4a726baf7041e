package nodes_test

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

// The simulator is only the tracker here.
func TestTheScreenKeepsAFalsePoseFromTheServerAndTellsOurNodesWhy(t *testing.T) {
	t.Parallel()
	domain, folder := rostest.NewDomain(t), filepath.Dir(plannerNode)
	user := domain.Node("user")
	server := rostest.Listen[msgs.NamedPoseArray](t, user, "/poses", ros.QoS{Depth: 1, Deadline: 10 * time.Millisecond})
	diagnostics := rostest.Listen[msgs.DiagnosticArray](t, user, "/diagnostics", ros.Reliable)
	domain.Start(domain.Command(filepath.Join(folder, "screen_node")))
	domain.Start(domain.Command(filepath.Join(folder, "executor_node"), "--ros-args", "-p", "recordings:=''"))
	domain.Start(domain.Command(filepath.Join(folder, "simulator_node"), "--ros-args", "-r", "poses:=poses_raw",
		"-p", "crazyswarm.screened:=false", "-p", "zeroed:=[cf2]"))

	seen := map[string]int{}
	server.Find(func(frame *msgs.NamedPoseArray) bool {
		for _, body := range frame.Poses {
			seen[body.Name]++
		}
		return seen["cf1"] == 20
	})
	if seen["cf2"] > 0 {
		t.Errorf("the server has read %v", seen)
	}
	diagnostics.Find(func(m *msgs.DiagnosticArray) bool {
		return strings.Contains(m.Status[0].Message, "cf2 was never seen (it is at exactly the origin")
	})
}
