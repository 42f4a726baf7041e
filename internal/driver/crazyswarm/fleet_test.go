package crazyswarm

import (
	"os"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
)

// edited is the shipped crazyflies.yaml with a change.
func edited(t *testing.T, old, changed string) fleet {
	t.Helper()
	shipped := string(must(os.ReadFile("../../../config/crazyflies.yaml")))
	if !strings.Contains(shipped, old) {
		t.Fatalf("the file has no %q", old)
	}
	return must(parseFleet([]byte(strings.ReplaceAll(shipped, old, changed)), window()))
}

func TestURIs(t *testing.T) {
	for uri, want := range map[string]address{
		"radio://0/80/2M/E7E7E7E701":            {"radio 0", "80/2M", 1},
		"radio://*/80/250K/e7e7e7e70a":          {"radio *", "80/250K", 10},
		"radio://1/80/2M/B?safelink=0":          {"radio 1", "80/2M", 11},
		"radio://0/80/2M/E7E7E7E702/":           {"radio 0", "80/2M", 2},
		"radio://9F3A22C1D0/80/1M?rate_limit=9": {"radio 9F3A22C1D0", "80/1M", 0xE7},
		"radio://0/80":                          {"radio 0", "80/2M", 0xE7},
	} {
		if got, ok := parseURI(uri); !ok || got != want {
			t.Errorf("%s: got %+v, %t", uri, got, ok)
		}
	}
	for _, uri := range []string{"udp://0.0.0.0:19850", "udp://[::1]:19850", "tcp://aideck.local:5000", "prrt://10.0.0.2:5000/20", "usb://0"} {
		if got, ok := parseURI(uri); !ok || got != (address{link: uri}) {
			t.Errorf("%s: got %+v, %t", uri, got, ok)
		}
	}
	for _, uri := range []string{"", "udp://127.0.0.1", "usb://", "radio://0", "radio://0/80/2M/E7E7E7E7E701", "radio://0/80/2M/G7", "http://a:1"} {
		if got, ok := parseURI(uri); ok {
			t.Errorf("%q: got %+v", uri, got)
		}
	}
	if f := edited(t, "radio://0/80/2M/E7E7E7E70", "udp://127.0.0.1:1985"); f.unfitForCPP != nil || f.unfitForCFLib != nil {
		t.Errorf("robots without a radio: %+v", f)
	}
}

func TestDoubtsAboutTheFile(t *testing.T) {
	for _, c := range []struct{ old, changed, firmware, want string }{
		{"cf1", "cf1", payloadFirmware, ""},
		{"marker: centred_marker", "marker: " + offsetMarker, stockFirmware, "places cf1, cf2, cf3, payload 24 mm"},
		{"tracking: librigidbodytracker, marker: centred_marker", "marker: " + offsetMarker, stockFirmware, "24 mm"},
		{"librigidbodytracker, marker: centred_marker", "vendor, marker: " + offsetMarker, stockFirmware, ""},
		{"enabled: true, tracking", "tracking", payloadFirmware, "motion_capture.enabled under the types marked, load"},
		{"enabled: true, tracking", "tracking", stockFirmware, ""},
	} {
		f := edited(t, c.old, c.changed)
		if got := strings.Join(f.doubts(c.firmware), "\n"); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("with %q under %s: got %q, want %q", c.changed, c.firmware, got, c.want)
		}
	}
}

// The expectations are what PyYAML reads, as Crazyswarm2's launch file does.
func TestOfARepeatedKeyOnlyTheLaterCounts(t *testing.T) {
	const group, battery = "locSrv: {extPosStdDev: 1.0e-3}", "voltage_critical: 3.7}"
	for name, c := range map[string]struct {
		old, changed, doubt string
		holds               func(member) bool
	}{
		"a group":                    {group, "kalman: {a: 1}\n    kalman: {b: 2}", `"kalman" already defined`, func(m member) bool { return !m.tuned["kalman.a"] && m.tuned["kalman.b"] }},
		"a value":                    {battery, "voltage_critical: 3.7, voltage_critical: 3.9}", `"voltage_critical"`, func(m member) bool { return m.startVoltage == 3.9 }},
		"a section":                  {group, group + "\nall: {}", `"all"`, func(m member) bool { return len(m.tuned) == 0 }},
		"a robot":                    {"  cf2:", "  cf1: {enabled: true, type: marked, uri: \"radio://0/80/2M/E7E7E7E709\"}\n  cf2:", `"cf1"`, func(m member) bool { return m.id == 9 }},
		"a merge, overridden after":  {group, "a: &a {kalman: {x: 1}}\n    <<: *a\n    kalman: {y: 1}", "", func(m member) bool { return !m.tuned["kalman.x"] && m.tuned["kalman.y"] }},
		"a merge, overridden before": {group, "a: &a {kalman: {x: 1}}\n    kalman: {y: 1}\n    <<: *a", "", func(m member) bool { return !m.tuned["kalman.x"] && m.tuned["kalman.y"] }},
	} {
		f := edited(t, c.old, c.changed)
		if doubts := strings.Join(f.doubts(stockFirmware), "\n"); !c.holds(f.robots[0]) || !strings.Contains(doubts, c.doubt) || (doubts == "") != (c.doubt == "") {
			t.Errorf("%s: got %+v, with the doubts %q", name, f.robots[0], doubts)
		}
	}
}

func TestTheShippedMarkersAreCentred(t *testing.T) {
	var fleet crazyfliesFile
	var tracker map[string]map[string]struct {
		Markers map[string]struct {
			Offset [3]float64
			Points map[string][3]float64
		} `yaml:"marker_configurations"`
	}
	for path, into := range map[string]any{"crazyflies.yaml": &fleet, "motion_capture.yaml": &tracker} {
		if err := yaml.Unmarshal(must(os.ReadFile("../../../config/"+path)), into); err != nil {
			t.Fatal(err)
		}
	}
	for name, robot := range fleet.Robots {
		marker := tracker["/motion_capture_tracking"]["ros__parameters"].Markers[fleet.Types[robot.Type].Mocap.Marker]
		if len(marker.Points) != 1 || marker.Points["p0"] != [3]float64{} || marker.Offset != [3]float64{} {
			t.Errorf("%s has the marker %+v", name, marker)
		}
	}
}
