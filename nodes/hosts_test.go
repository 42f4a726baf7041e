package nodes_test

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

// remoteClientVariable tells a copy of the test program that it is the client on the other host.
const remoteClientVariable = "PCDBCBS_TEST_REMOTE_CLIENT"

// twoHosts makes two network namespaces, joined to each other and to nothing else. The first has
// the address 10.77.0.1 and the second 10.77.0.2.
func twoHosts(t *testing.T) (robot, laptop string) {
	t.Helper()
	robot, laptop = fmt.Sprint("pcdbcbs-robot-", os.Getpid()), fmt.Sprint("pcdbcbs-laptop-", os.Getpid())
	ip := func(format string, args ...any) error {
		if output, err := exec.Command("ip", strings.Fields(fmt.Sprintf(format, args...))...).CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, output)
		}
		return nil
	}
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, host := range []string{robot, laptop} {
		if err := ip("netns add %s", host); err != nil {
			t.Skip("needs root, and iproute2, to make network namespaces:", err)
		}
		t.Cleanup(func() { must(ip("netns delete %s", host)) })
	}
	must(ip("link add eth0 netns %s type veth peer name eth0 netns %s", robot, laptop))
	for i, host := range []string{robot, laptop} {
		must(ip("-n %s address add 10.77.0.%d/24 dev eth0", host, i+1))
		must(ip("-n %s link set lo up", host))
		must(ip("-n %s link set eth0 up", host))
		must(ip("-n %s route add 224.0.0.0/4 dev eth0", host))
	}
	return robot, laptop
}

func TestPlannerAndClientOnTwoHosts(t *testing.T) {
	robot, laptop := twoHosts(t)
	setUp := func(t *testing.T, env ...string) (*rostest.Domain, func(host string, command ...string) *exec.Cmd) {
		domain := rostest.NewDomain(t)
		domain.Env = slices.Concat(domain.Env, []string{"ROS_LOCALHOST_ONLY=0", "CYCLONEDDS_URI="}, env) // the namespaces confine them
		on := func(host string, command ...string) *exec.Cmd {
			return domain.Command("ip", append([]string{"netns", "exec", host}, command...)...)
		}
		domain.Start(on(robot, mocapNode))
		domain.Start(on(robot, append([]string{plannerNode}, patient...)...))
		return domain, on
	}

	t.Run("Cyclone DDS by multicast", func(t *testing.T) {
		peer := rostest.CyclonePeer(t)
		_, on := setUp(t)
		expectPathThroughWindow(t, on(laptop, peer, "goal", "1", "0", "0"))
	})
	t.Run("the action by static peers", func(t *testing.T) {
		domain, on := setUp(t, "ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST")
		domain.Env = append(domain.Env, "ROS_STATIC_PEERS=10.77.0.1", remoteClientVariable+"=1")
		output, err := on(laptop, rostest.Must(os.Executable()), "-test.run=^TestRemoteClient$", "-test.v").Output()
		if err != nil || !strings.Contains(string(output), "--- PASS") {
			t.Errorf("%v\n%s", err, output)
		}
	})
}

func TestRemoteClient(t *testing.T) {
	if os.Getenv(remoteClientVariable) == "" {
		t.Skip("runs inside TestPlannerAndClientOnTwoHosts")
	}
	node := rostest.Must(ros.NewNode(ros.Options{Name: "laptop"}))
	defer node.Close()
	client := rostest.Must(ros.NewActionClient(node, "/pcdbcbs/plan", msgs.Plan))
	goal := rostest.Must(client.Send(rostest.Context(t), &msgs.PlanGoal{UseSceneGoal: true}, nil))
	result, outcome, err := goal.Result(rostest.Context(t))
	if err != nil || outcome != ros.Succeeded || len(result.Trajectory.Points) == 0 {
		t.Fatalf("the goal ended as %v: %v", outcome, err)
	}
}
