package pololu

import (
	"cmp"
	"os"
	"path/filepath"

	"pcdbcbs/internal/ros"
)

// DeclareLink declares the parameters on which the driver and its simulated robots agree: the path
// of the serial port, and the robots' ids if they are given.
//
// The default port is the simulator's, so that no real robot moves unless its port was named.
func DeclareLink(node *ros.Node) (port string, ids []int) {
	port = ros.Declare(node, "pololu.port", "",
		"The serial port of the PC's bridge, such as /dev/ttyUSB0; empty is the simulator's.", ros.ReadOnly).Get()
	for _, id := range ros.Declare(node, "pololu.ids", []int64{},
		"The id in each robot's settings.json, in the team's order; empty is 1, 2, 3...", ros.ReadOnly).Get() {
		ids = append(ids, int(id))
	}
	return cmp.Or(port, simulatedPort()), ids
}

func simulatedPort() string {
	home, err := os.UserHomeDir()
	if err != nil {
		home = os.TempDir()
	}
	return filepath.Join(cmp.Or(os.Getenv("ROS_HOME"), filepath.Join(home, ".ros")),
		"pcdbcbs-simulated-port-"+cmp.Or(os.Getenv("ROS_DOMAIN_ID"), "0"))
}
