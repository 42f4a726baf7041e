package ros

import (
	"math"
	"net/netip"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pcdbcbs/internal/ros/cdr"
	"pcdbcbs/internal/ros/dds"
	"pcdbcbs/internal/ros/msgs"
)

func TestNames(t *testing.T) {
	args, err := parseArguments(strings.Fields("old:=bare --ros-args -r __node:=n -r __ns:=/ns -r a:=b -r b:=c -r a:=second -- " +
		"--ros-args -r other:d:=e -r n:~/f:=/g -r rosservice://h:=i -r n:rostopic://j:=k"))
	if err != nil {
		t.Fatal(err)
	}
	n, err := newNames("default", args.remaps)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"/x": "/x", "x/y": "/ns/x/y", "~/x": "/ns/n/x", "old": "/ns/bare", "a": "/ns/b", "/ns/a": "/ns/b",
		"d": "/ns/d", "~/f": "/g", "h": "/ns/h", "j": "/ns/k",
		"": "", "1x": "", "x/": "", "x//y": "", "a b": "", "~x": "", strings.Repeat("x", 250): "",
	} {
		if got, err := n.resolve(name, topicName); got != want || (err != nil) != (want == "") {
			t.Errorf("%q resolves to %q, %v; want %q", name, got, err, want)
		}
	}
}

func TestBadCommandLinesAreExplained(t *testing.T) {
	for line, want := range map[string]string{
		"scene":                            "unexpected argument",
		"--ros-args --fast":                "unknown ROS argument",
		"--ros-args -p":                    "a value must follow",
		"--ros-args -p speed=1":            "name:=value",
		"--ros-args -p speed:=":            "name:=value",
		"--ros-args -p list:=[1,a]":        "only numbers or only strings",
		"--ros-args -p name:=caf\xe9":      "not UTF-8",
		"--ros-args -r a":                  "from:=to",
		"--ros-args -r __ns:=lab":          "of the form /a/b",
		"--ros-args -r __node:=a/b":        "node name",
		"--ros-args --log-level loud":      "the log levels are",
		"--ros-args --params-file /no/one": "no such file",
	} {
		args, err := parseArguments(strings.Fields(line))
		if err == nil {
			_, err = newNames("node", args.remaps)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", line, err, want)
		}
	}
}

func TestValuesAreTypedAsInROS(t *testing.T) {
	for text, want := range map[string]any{
		"yes": true, "Off": false, "TRUE": true, "tRUE": "tRUE", "y": true,
		"12": int64(12), "-0x10": int64(-16), "010": int64(8), "1_000": "1_000",
		"1e-9": 1e-9, "2.": 2.0, "-.inf": math.Inf(-1),
		`"12"`: "12", `'on'`: "on", "!!str 12": "12", `""`: "", "/a/b.yaml": "/a/b.yaml", "two words": "two words",
		"[on, no]": []bool{true, false}, "[1, 2]": []int64{1, 2}, "[1, 2.5]": []float64{1, 2.5}, "[a, '1']": []string{"a", "1"},
		"!!binary AQI=": []byte{1, 2}, "[]": emptyList{},
	} {
		if o, err := parseParameterRule("name:=" + text); err != nil || !reflect.DeepEqual(o.value, want) {
			t.Errorf("%s is %#v, %v; want %#v", text, o.value, err, want)
		}
	}
}

func readText(t *testing.T, text string) ([]override, error) {
	file := filepath.Join(t.TempDir(), "launch_params")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return readParameterFile(file)
}

func TestParameterFile(t *testing.T) {
	const text = `# as people and ros2 launch write them
/**:
  ros__parameters:
    all: 1
    names: !!python/tuple
    - a
    - b
    blob: !!binary |
      AQI=
lab:
  node:
    ros__parameters:
      group: {inner: {deep: 2.5}, other.dotted: x}
/*/node:
  ros__parameters: {one_level: true}
"/**/node":
  ros__parameters: {any_level: true}
/*:
  ros__parameters: {too_shallow: true}
node:
  ros__parameters: {wrong_namespace: true}
`
	want := map[string]any{
		"all": int64(1), "names": []string{"a", "b"}, "blob": []byte{1, 2},
		"group.inner.deep": 2.5, "group.other.dotted": "x", "one_level": true, "any_level": true,
	}
	utf16 := "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00"
	for _, saved := range []string{text, utf16, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), "---\n" + text, "# caf\xe9\n" + text} {
		overrides, err := readText(t, saved)
		got := map[string]any{}
		for _, o := range overrides {
			if o.appliesTo("/lab/node") {
				got[o.name] = o.value
			}
		}
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, %v", got, err)
		}
	}
}

func TestBadParameterFilesAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "empty",
		"speed: 1":                               "line 1: expected a node's name",
		"ros__parameters: {a: 1}":                "must stand above",
		"n:\n  ros__parameters: 1":               "line 2: expected names and values",
		"n:\n  ros__parameters:\n    a:":         "line 3: a: the value is missing",
		"n: {ros__parameters: {a: &x 1, b: *x}}": "no anchors",
		"n: {ros__parameters: {a: [[1]]}}":       "a list must hold",
		"n: {ros__parameters: {a: 1, a: 2}}":     "already defined",
		"n:\n  a: \x01":                          ":2: expected YAML text",
	} {
		if _, err := readText(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestEnvironment(t *testing.T) {
	read := func(variables string) (environment, error) {
		return readEnvironment(func(name string) string {
			_, rest, _ := strings.Cut(variables, name+"=")
			value, _, _ := strings.Cut(rest, " ")
			return value
		})
	}
	const reach, peers = "ROS_AUTOMATIC_DISCOVERY_RANGE=", " ROS_STATIC_PEERS=127.0.0.2;127.0.0.3"
	for variables, want := range map[string]dds.Network{
		"":                                     {Multicast: true},
		"ROS_DOMAIN_ID=7 ROS_LOCALHOST_ONLY=0": {Domain: 7, Multicast: true},
		"ROS_LOCALHOST_ONLY=1 " + reach + "SUBNET" + peers: {Loopback: true},
		reach + "LOCALHOST" + peers:                        {Peers: []netip.Addr{netip.MustParseAddr("127.0.0.2"), netip.MustParseAddr("127.0.0.3")}},
		reach + "OFF" + peers:                              {Loopback: true, Isolated: true},
		reach + "SYSTEM_DEFAULT":                           {SystemDefault: true},
	} {
		if env, err := read(variables); err != nil || !reflect.DeepEqual(env.network, want) {
			t.Errorf("%q gives %+v, %v", variables, env.network, err)
		}
	}
	for _, variables := range []string{"ROS_DOMAIN_ID=233", "ROS_DOMAIN_ID=x", reach + "FAR", "ROS_SECURITY_STRATEGY=Enforce ROS_SECURITY_ENABLE=true"} {
		name, _, _ := strings.Cut(variables, "=")
		if _, err := read(variables); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%q gives %v", variables, err)
		}
	}
	if env, _ := read("RMW_IMPLEMENTATION=rmw_zenoh_cpp"); len(env.warnings) != 1 {
		t.Errorf("rmw_zenoh gives the warnings %q", env.warnings)
	}
}

// What Humble makes of the announcements is tested with a Cyclone DDS reader.
func TestAnnouncementsAsJazzyReadsThem(t *testing.T) {
	node := msgs.NodeEntitiesInfo{NodeNamespace: "/", NodeName: "n", WriterGidSeq: []msgs.Gid{{Data: [16]byte{2}}}}
	for distro, want := range map[string]string{"jazzy": "n;", "": ";_nn;"} {
		var got string
		for _, payload := range announcements(distro, msgs.Gid{Data: [16]byte{1}}, node) {
			var info msgs.ParticipantEntitiesInfo
			if err := cdr.Unmarshal(payload, &info); err != nil {
				t.Fatal(err)
			}
			for _, listed := range info.NodeEntitiesInfoSeq {
				got += listed.NodeName
			}
			got += ";"
		}
		if got != want {
			t.Errorf("under %q the samples list %q, want %q", distro, got, want)
		}
	}
}
