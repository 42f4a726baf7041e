// Planner_node plans for a team of robots from ROS 2 goals. See docs/ros2.md.
package main

import (
	"pcdbcbs/internal/node/planner"
	"pcdbcbs/internal/ros"
)

func main() { ros.Main("pcdbcbs_planner", planner.Start) }
