// Mocap_node stands in for a motion-capture system. It reports a team that stays at its scene's
// start, on /poses and /tf, as motion_capture_tracking would.
package main

import (
	"pcdbcbs/internal/node/simulator"
	"pcdbcbs/internal/ros"
)

func main() { ros.Main("pcdbcbs_mocap", simulator.StartStill) }
