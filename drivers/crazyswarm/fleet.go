package crazyswarm

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml"

	"pcdbcbs/planner/files"
)

const (
	// payloadID is the radio id that the payload firmware takes for the payload. Any other is a teammate.
	payloadID = 255
	// defaultStartVoltage is voltage_critical in the crazyflies.yaml that Crazyswarm2 ships.
	defaultStartVoltage = 3.7
)

// fleet is what crazyflies.yaml says about a scene's team.
type fleet struct {
	robots          []member // in the team's order
	others          int      // further bodies whose positions the server broadcasts
	unfitForPayload error    // what the payload firmware needs and the file lacks
}

type member struct {
	name         string
	id           uint8           // the last byte of its address
	radio        string          // the dongle
	startVoltage float64         // at rest
	tuned        map[string]bool // the firmware parameters that the user sets, such as ctrlLee.Kpos_Px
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
	Parameters fileParameters `yaml:"firmware_params"`
}

// toggle also takes YAML 1.1's words for true and false, as Crazyswarm2 does.
type toggle bool

func (t *toggle) UnmarshalYAML(decode func(any) error) error {
	var word string
	if decode(&word) == nil {
		if value, known := map[string]toggle{"yes": true, "on": true, "no": false, "off": false}[strings.ToLower(word)]; known {
			*t = value
			return nil
		}
	}
	return decode((*bool)(t))
}

type fileParameters map[string]map[string]any // by group and name

// radioURI captures the dongle and the address's last byte. Without an address that is 0xE7.
var radioURI = regexp.MustCompile(`^radio://([^/]+)/\d+/\w+(?:/[[:xdigit:]]{8}([[:xdigit:]]{2}))?(?:\?.*)?$`)

// loadFleet reads a crazyflies.yaml. Without one, the robots are taken to share a radio.
func loadFleet(path string, scene *files.Scene) (fleet, error) {
	if path == "" {
		f := fleet{others: 1, unfitForPayload: errors.New("the robots' radio ids: set crazyswarm.crazyflies to your crazyflies.yaml")}
		for _, name := range scene.Robots {
			f.robots = append(f.robots, member{name: name, radio: "0", startVoltage: defaultStartVoltage})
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
	if bytes.IndexByte(text, 0) >= 0 {
		return f, errors.New("the text seems to be UTF-16; save it as UTF-8, which Crazyswarm2 needs too")
	}
	var file crazyfliesFile
	if err := yaml.Unmarshal(bytes.TrimPrefix(text, []byte("\ufeff")), &file); err != nil {
		return f, errors.New(yaml.FormatError(err, false, false))
	}
	maps.DeleteFunc(file.Robots, func(_ string, r fileRobot) bool { return !bool(r.Enabled) })
	owners := map[uint8]string{}
	for _, name := range scene.Robots {
		m, err := file.member(name)
		if err != nil {
			return f, err
		}
		if other, taken := owners[m.id]; taken {
			return f, fmt.Errorf("the addresses of %s and %s end in the same byte, so each would take the other's position for its own", other, name)
		}
		owners[m.id], f.robots = name, append(f.robots, m)
	}
	f.others = len(file.Robots) - len(f.robots)
	payload := file.Robots[scene.Payload]
	if payload.ID != payloadID || file.Types[payload.Type].Connection != "none" {
		f.unfitForPayload = fmt.Errorf("an enabled entry %s in crazyflies.yaml, with id: %d and a type with connection: none", scene.Payload, payloadID)
	} else if name := cmp.Or(owners[0], owners[payloadID]); name != "" {
		f.unfitForPayload = fmt.Errorf("another address for %s, since it takes 00 for an empty place and FF for the payload", name)
	} else if f.others > 1 {
		f.unfitForPayload = errors.New("every entry in crazyflies.yaml disabled but the team's, since it takes any other body for a teammate")
	}
	return f, nil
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
	uri := radioURI.FindStringSubmatch(robot.URI)
	if uri == nil {
		return member{}, fmt.Errorf("robots.%s.uri: %q is not like radio://0/80/2M/E7E7E7E701", name, robot.URI)
	}
	id, _ := strconv.ParseUint(cmp.Or(uri[2], "E7"), 16, 8) // two hex digits, by the pattern
	m := member{name, uint8(id), uri[1], cmp.Or(kind.Battery.Critical, defaultStartVoltage), map[string]bool{}}
	for _, level := range []fileParameters{file.All.Parameters, kind.Parameters, robot.Parameters} {
		for group, values := range level {
			for parameter := range values {
				m.tuned[group+"."+parameter] = true
			}
		}
	}
	return m, nil
}
