package crazyswarm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"pcdbcbs/planner/files"
)

const (
	// payloadID is the radio id that the payload firmware takes for the payload. Any other is a teammate.
	payloadID = 255
	// defaultStartVoltage is voltage_critical in the crazyflies.yaml that Crazyswarm2 ships.
	defaultStartVoltage = 3.7
	// offsetMarker is the only single marker in the motion_capture.yaml that Crazyswarm2 ships.
	offsetMarker = "default_single_marker"
)

// fleet is what crazyflies.yaml says about a scene's team.
type fleet struct {
	robots     []member // in the team's order
	bystanders []member // further robots that the server connects to
	others     int      // bodies besides the team's robots whose positions the server broadcasts

	unfitForPayload            error // what the payload firmware needs and the file lacks
	unfitForCPP, unfitForCFLib error // why that back end would not fly the team as the file says

	repeated   string   // where a key first comes twice
	offCentre  []string // the team's bodies that have the offsetMarker
	unswitched []string // types that the fork's launch file cannot read
}

type member struct {
	name string
	address
	startVoltage float64         // at rest
	tuned        map[string]bool // the firmware parameters that the user sets, such as ctrlLee.Kpos_Px
}

// address is what a robot's URI says.
type address struct {
	link    string // what its packets share: a dongle, or a connection of its own
	channel string // with the data rate; empty without a radio
	id      uint8  // the last byte of its radio address
}

// crazyfliesFile is the part of crazyflies.yaml that matters here, in any of its versions.
type crazyfliesFile struct {
	Robots map[string]fileRobot `yaml:"robots"`
	Types  map[string]fileType  `yaml:"robot_types"`
	All    struct {
		Parameters fileParameters `yaml:"firmware_params"`
	} `yaml:"all"`
}

type fileRobot struct {
	Enabled    toggle         `yaml:"enabled"`
	URI        string         `yaml:"uri"`
	ID         int            `yaml:"id"`
	Type       string         `yaml:"type"`
	Parameters fileParameters `yaml:"firmware_params"`
}

type fileType struct {
	Connection string `yaml:"connection"`
	Battery    struct {
		Critical float64 `yaml:"voltage_critical"`
	} `yaml:"battery"`
	Mocap struct {
		Enabled  *toggle `yaml:"enabled"`  // up to version 1, and in the fork
		Tracking string  `yaml:"tracking"` // since version 2
		Marker   string  `yaml:"marker"`
	} `yaml:"motion_capture"`
	Parameters fileParameters `yaml:"firmware_params"`
}

type fileParameters map[string]map[string]any // by group and name

var (
	// radioURI captures the dongle, the channel, the data rate and the address. cflib lets the last two be left out.
	radioURI = regexp.MustCompile(`^radio://([^/]+)/(\d+)(?:/(\w+)(?:/([[:xdigit:]]{1,10}))?)?/?(?:\?.*)?$`)
	// directURI is a connection to one robot: by cable, by Wi-Fi, or to firmware that runs on a computer.
	directURI = regexp.MustCompile(`^(usb://\d+|(udp|tcp|prrt)://\S+:\d+(/\d*)?)$`)
)

func parseURI(uri string) (a address, ok bool) {
	parts := radioURI.FindStringSubmatch(uri)
	if parts == nil {
		return address{link: uri}, directURI.MatchString(uri)
	}
	number, _ := strconv.ParseUint(cmp.Or(parts[4], "E7"), 16, 64) // hex digits, by the pattern
	return address{"radio " + parts[1], parts[2] + "/" + cmp.Or(parts[3], "2M"), uint8(number)}, true
}

// loadFleet reads a crazyflies.yaml. Without one, the robots are taken to share a radio.
func loadFleet(path string, scene *files.Scene) (fleet, error) {
	if path == "" {
		f := fleet{others: 1, unfitForPayload: errors.New("the robots' radio ids: set crazyswarm.crazyflies to your crazyflies.yaml")}
		for _, name := range scene.Robots {
			f.robots = append(f.robots, member{name: name, address: address{link: "radio 0"}, startVoltage: defaultStartVoltage})
		}
		return f, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return fleet{}, err
	}
	f, err := parseFleet(text, scene)
	if err != nil {
		return fleet{}, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

func parseFleet(text []byte, scene *files.Scene) (f fleet, err error) {
	var file crazyfliesFile
	if f.repeated, err = decodeAsServer(text, &file); err != nil {
		return f, err
	}
	maps.DeleteFunc(file.Robots, func(_ string, r fileRobot) bool { return !bool(r.Enabled) })
	for _, name := range scene.Robots {
		m, err := file.member(name)
		if err != nil {
			return f, err
		}
		f.robots, f.unfitForCFLib = append(f.robots, m), cmp.Or(f.unfitForCFLib, file.tunesByType(name))
	}
	for _, name := range slices.Sorted(maps.Keys(file.Robots)) {
		robot, inTeam := file.Robots[name], slices.Contains(scene.Robots, name)
		kind := file.Types[robot.Type]
		if !inTeam && kind.Connection != "none" {
			a, _ := parseURI(robot.URI) // the server is the judge of it
			f.bystanders = append(f.bystanders, member{name: name, address: a})
		}
		if (inTeam || name == scene.Payload) && kind.tracksMarkers() && kind.Mocap.Marker == offsetMarker {
			f.offCentre = append(f.offCentre, name)
		}
		if kind.Mocap.Tracking != "" && kind.Mocap.Enabled == nil && !slices.Contains(f.unswitched, robot.Type) {
			f.unswitched = append(f.unswitched, robot.Type)
		}
	}
	f.others = len(file.Robots) - len(f.robots)
	f.unfitForCPP = file.sharedID(scene.Robots)
	f.unfitForPayload = file.unfitForPayload(&f, scene.Payload)
	return f, nil
}

// doubts are what is probably wrong with the file, though the team may fly.
func (f *fleet) doubts(firmware string) (doubts []string) {
	if f.repeated != "" {
		doubts = append(doubts, f.repeated+"; as in Crazyswarm2, the later one replaces all of the earlier")
	}
	if len(f.offCentre) > 0 {
		doubts = append(doubts, fmt.Sprintf("%s, as Crazyswarm2 ships it, places %s 24 mm from the marker, and that comes off the clearance "+
			"unless the marker is mounted there: see config/motion_capture.yaml", offsetMarker, strings.Join(f.offCentre, ", ")))
	}
	if len(f.unswitched) > 0 && firmware == payloadFirmware {
		doubts = append(doubts, "the fork's server does not launch without motion_capture.enabled under the types "+strings.Join(f.unswitched, ", "))
	}
	return doubts
}

// tracksMarkers reports whether Crazyswarm2 finds such a body among the markers itself.
func (t *fileType) tracksMarkers() bool {
	return t.Mocap.Tracking == "librigidbodytracker" || t.Mocap.Tracking == "" && t.Mocap.Enabled != nil && bool(*t.Mocap.Enabled)
}

// radioID is the number under which the cpp back end broadcasts a body's position, on every channel.
func (file *crazyfliesFile) radioID(name string) (id uint8, has bool) {
	robot := file.Robots[name]
	if file.Types[robot.Type].Connection == "none" {
		return uint8(robot.ID), true
	}
	a, _ := parseURI(robot.URI)
	return a.id, a.channel != ""
}

func (file *crazyfliesFile) sharedID(team []string) error {
	for _, name := range team {
		id, has := file.radioID(name)
		for _, other := range slices.Sorted(maps.Keys(file.Robots)) {
			if same, too := file.radioID(other); other != name && has && too && same == id {
				return fmt.Errorf("the addresses of %s and %s end in the same byte, so %[1]s would take the other's position for its own", name, other)
			}
		}
	}
	return nil
}

// tunesByType finds firmware parameters that cflib would skip: it looks a robot's type up by the robot's name.
func (file *crazyfliesFile) tunesByType(name string) error {
	robot := file.Robots[name]
	byType := file.Types[robot.Type].Parameters
	for _, group := range slices.Sorted(maps.Keys(byType)) {
		for _, parameter := range slices.Sorted(maps.Keys(byType[group])) {
			if _, own := robot.Parameters[group][parameter]; !own && robot.Type != name {
				return fmt.Errorf("the back end cflib ignores robot_types.%s.firmware_params: move %s.%s under all, or under each robot", robot.Type, group, parameter)
			}
		}
	}
	return nil
}

func (file *crazyfliesFile) unfitForPayload(f *fleet, name string) error {
	if payload := file.Robots[name]; payload.ID != payloadID || file.Types[payload.Type].Connection != "none" {
		return fmt.Errorf("an enabled entry %s in crazyflies.yaml, with id: %d and a type with connection: none", name, payloadID)
	}
	for _, m := range f.robots {
		if m.channel == "" {
			return fmt.Errorf("a radio:// address for %s, since it steers by broadcasts", m.name)
		}
		if m.id == 0 || m.id == payloadID {
			return fmt.Errorf("another address for %s, since it takes 00 for an empty place and FF for the payload", m.name)
		}
	}
	if f.others > 1 {
		return errors.New("every entry in crazyflies.yaml disabled but the team's, since it takes any other body for a teammate")
	}
	return nil
}

func (file *crazyfliesFile) member(name string) (member, error) {
	robot, listed := file.Robots[name]
	if !listed {
		return member{}, fmt.Errorf("the scene's robot %s is not among the enabled ones, %q; name them in the scene's team",
			name, slices.Sorted(maps.Keys(file.Robots)))
	}
	kind, known := file.Types[robot.Type]
	if !known {
		return member{}, fmt.Errorf("robots.%s.type: %q is not under robot_types", name, robot.Type)
	}
	a, ok := parseURI(robot.URI)
	if !ok {
		return member{}, fmt.Errorf("robots.%s.uri: %q is not like radio://0/80/2M/E7E7E7E701, udp://127.0.0.1:19850 or usb://0", name, robot.URI)
	}
	m := member{name, a, cmp.Or(kind.Battery.Critical, defaultStartVoltage), map[string]bool{}}
	for _, level := range []fileParameters{file.All.Parameters, kind.Parameters, robot.Parameters} {
		for group, values := range level {
			for parameter := range values {
				m.tuned[group+"."+parameter] = true
			}
		}
	}
	return m, nil
}
