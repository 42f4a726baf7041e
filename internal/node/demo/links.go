package main

import (
	"fmt"
	"net"
	"os"
	"path/filepath"

	"pcdbcbs/internal/sim/crazyserver"
	"pcdbcbs/planner/files"
)

// link is the parameters that join the executor to the simulator. They override the user's file,
// which may name the ports of real robots.
type link struct{ simulator, executor []string }

// links has the link of each driver. It may keep files in a folder that lasts as long as the demo.
var links = map[string]func(scene *files.Scene, folder string) (link, error){
	"crazyswarm": crazyswarmLink,
	"mavlink":    mavlinkLink,
	"pololu":     pololuLink,
}

func crazyswarmLink(scene *files.Scene, folder string) (link, error) {
	path := filepath.Join(folder, "crazyflies.yaml")
	return link{executor: []string{text("crazyswarm.crazyflies", path)}}, os.WriteFile(path, crazyserver.FleetFile(scene), 0o600)
}

// mavlinkLink avoids the usual port, to which a ground station may forward real vehicles.
func mavlinkLink(*files.Scene, string) (link, error) {
	socket, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		return link{}, err
	}
	free := socket.LocalAddr()
	return link{
		simulator: []string{fmt.Sprintf("mavlink.vehicle_links:=['udpout://%s']", free)},
		executor:  []string{fmt.Sprintf("mavlink.links:=['udpin://%s']", free)},
	}, socket.Close()
}

func pololuLink(_ *files.Scene, folder string) (link, error) {
	port := text("pololu.port", filepath.Join(folder, "port"))
	return link{simulator: []string{port}, executor: []string{port}}, nil
}

// text is a parameter whose value stays a string, whatever it looks like.
func text(name, value string) string { return fmt.Sprintf("%s:=%q", name, value) }
