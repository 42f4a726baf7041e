// View_node serves a web page from which the team is watched and commanded. See docs/view.md.
package main

import (
	"pcdbcbs/internal/node/viewer"
	"pcdbcbs/internal/ros"
)

func main() { ros.Main("pcdbcbs_view", viewer.Start) }
