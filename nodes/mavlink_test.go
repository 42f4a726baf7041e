package nodes_test

import (
	"fmt"
	"net"
	"path/filepath"
	"testing"

	"pcdbcbs/internal/ros/rostest"
)

// The flights themselves are tested in simulated time, with the driver.
func TestTheExecutorFindsSimulatedAutopilots(t *testing.T) {
	socket := rostest.Must(net.ListenPacket("udp", "127.0.0.1:0"))
	free := socket.LocalAddr()
	if err := socket.Close(); err != nil {
		t.Fatal(err)
	}
	domain := rostest.NewDomain(t)
	start := func(program string, parameters ...string) *rostest.Transcript {
		args := []string{"--ros-args"}
		for _, parameter := range append(parameters, "scene:=window_3robots_heavy", "driver:=mavlink") {
			args = append(args, "-p", parameter)
		}
		return domain.Start(domain.Command(filepath.Join(filepath.Dir(plannerNode), program), args...))
	}
	executor := start("executor_node", fmt.Sprintf("mavlink.links:=['udpin://%s']", free),
		"auto_takeoff:=true", "recordings:=''", "max_pose_age:=5", "mavlink.link_timeout:=2")
	executor.Await(t, "with the driver mavlink")
	start("simulator_node", fmt.Sprintf("mavlink.vehicle_links:=['udpout://%s']", free), "mavlink.autopilot:=ardupilot")
	executor.Await(t, "]: arming")
}
