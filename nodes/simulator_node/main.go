// Simulator_node stands in for the robots and for motion capture. See docs/ros2.md.
package main

import (
	"pcdbcbs/internal/node/simulator"
	"pcdbcbs/internal/ros"
)

// The name is that of Crazyswarm2's server, since firmware parameters are set under it.
func main() { ros.Main("crazyflie_server", simulator.Start) }
