package crazyswarm

import (
	"errors"
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/node/simulator"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

// pollUntil opens the driver on real DDS, and polls it until its inventory is as wanted.
func pollUntil(t *testing.T, node rostest.Node, wanted func(*inventory) bool) *swarm {
	d := must(Open(node.Node, window())).(*swarm)
	began := time.Now()
	rostest.Eventually(t, "the inventory", func() bool {
		d.Poll(time.Since(began), make([]driver.Body, 4))
		return wanted(&d.known)
	})
	return d
}

func TestTheBackEndIsFoundOverROS(t *testing.T) {
	for _, want := range []backend{cppBackend, cflibBackend} {
		domain := rostest.NewDomain(t)
		if err := simulator.Start(domain.Node(serverNode, "-p", "crazyswarm.backend:="+string(want)).Node); err != nil {
			t.Fatal(err)
		}
		d := pollUntil(t, domain.Node("executor"), func(k *inventory) bool { return k.fault == nil })
		if d.known.backend != want {
			t.Errorf("took %s for %s", want, d.known.backend)
		}
	}
}

// Crazyswarm2's simulator lists crazyflies.yaml, takes any parameter, and listens to full states but not to positions.
func TestCrazyswarmsSimulatorIsFoundOverROS(t *testing.T) {
	domain := rostest.NewDomain(t)
	server, executor := domain.Node(serverNode), domain.Node("executor")
	ros.Declare(server.Node, decoy, int64(1), "")
	for _, name := range window().Robots {
		ros.Declare(server.Node, "robots."+name+".enabled", true, "")
		must(ros.Subscribe(server.Node, name+"/cmd_full_state", ros.Reliable, func(*msgs.FullState) {}))
	}
	pollUntil(t, executor, func(k *inventory) bool { return errors.Is(k.fault, errSimulator) })
	executor.Console.Await(t, strings.Split(errSimulator.Error(), ",")[0])
}
