package crazyserver

import (
	"fmt"

	"pcdbcbs/planner/files"
)

// robotsPerRadio keeps a radio within its packet budget, also beside the motion capture of a large team.
const robotsPerRadio = 2

// FleetFile returns the crazyflies.yaml that describes a scene's simulated robots.
func FleetFile(scene *files.Scene) []byte {
	text := []byte("robot_types: {simulated: {}, load: {connection: none}}\nrobots:\n")
	for i, name := range scene.Robots {
		text = fmt.Appendf(text, "  %q: {enabled: true, type: simulated, uri: 'radio://%d/80/2M/E7E7E7E7%02X'}\n", name, i/robotsPerRadio, i+1)
	}
	return fmt.Appendf(text, "  %q: {enabled: true, type: load, id: 255}\n", scene.Payload)
}
