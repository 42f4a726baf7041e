package ros_test

import (
	"strings"
	"testing"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

func withCyclone(t *testing.T) (domain *rostest.Domain, peer string) {
	t.Parallel()
	return rostest.NewDomain(t), rostest.CyclonePeer(t)
}

// The first sample is fragmented, which a volatile Cyclone reader is apt to lose.
func TestTopicsToAndFromCyclone(t *testing.T) {
	domain, peer := withCyclone(t)
	node := domain.Node("a")
	ping, pong := talker(node, "ping", ros.Reliable), rostest.Listen[msgs.String](t, node, "pong", ros.Reliable)
	domain.Start(domain.Command(peer, "echo"))
	pong.Next() // Cyclone may match our writer well after we match its reader, and drops what comes before
	for _, text := range []string{strings.Repeat("large ", 30_000), "small"} {
		rostest.Send(t, ping, &msgs.String{Data: text})
		if got := pong.Next().Data; got != text {
			t.Errorf("%d bytes came back for %d", len(got), len(text))
		}
	}
}

func TestCycloneCallsOurService(t *testing.T) {
	domain, peer := withCyclone(t)
	serveSwitch(t, domain.Node("server"))
	if output, err := domain.Command(peer, "call").Output(); err != nil || string(output) != "true\nfalse\n" {
		t.Errorf("the peer printed %q, %v", output, err)
	}
}

func TestWeCallCyclonesService(t *testing.T) {
	domain, peer := withCyclone(t)
	client := rostest.Must(ros.NewClient(domain.Node("caller").Node, "switch", msgs.SetBool))
	domain.Start(domain.Command(peer, "serve"))
	for data, want := range map[bool]string{true: "on", false: "off"} {
		if reply, err := client.Call(rostest.Context(t), &msgs.SetBoolRequest{Data: data}); err != nil || reply.Message != want {
			t.Fatalf("%v was answered with %+v, %v", data, reply, err)
		}
	}

	serveSwitch(t, domain.Node("rival"))
	rostest.Eventually(t, "two vendors under one name to be refused", func() bool {
		_, err := client.Call(rostest.Context(t), &msgs.SetBoolRequest{})
		return err != nil && strings.Contains(err.Error(), "both Fast DDS and Cyclone DDS")
	})
}

func TestCycloneSeesTheNodeInHumblesGraph(t *testing.T) {
	for _, distro := range []string{"humble", ""} {
		t.Run("ROS_DISTRO="+distro, func(t *testing.T) {
			domain, peer := withCyclone(t)
			domain.Env = append(domain.Env, "ROS_DISTRO="+distro)
			talker(domain.Node("a", "-r", "__ns:=/lab"), "chat", ros.Reliable)
			// Six parameter services, /rosout, /parameter_events and /chat.
			const want = "/lab a: 6 readers, 9 writers\n"
			if output, err := domain.Command(peer, "graph").Output(); err != nil || string(output) != want {
				t.Errorf("the peer printed %q, %v", output, err)
			}
		})
	}
}
