package msgs

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pcdbcbs/internal/ros/cdr"
)

const foxglove = "testdata/foxglove"

// Foxglove's reader must find the same names and values in our bytes, and its writer must give the
// same bytes back. It goes by its own copy of the standard definitions, so a slip in ours shows.
func TestCodecsAgreeWithFoxglove(t *testing.T) {
	if _, err := os.Stat(foxglove + "/node_modules"); err != nil {
		t.Skip("needs the npm packages that make test installs")
	}
	type sample struct {
		Type     string `json:"type"`
		CDR      []byte `json:"cdr"`
		Value    any    `json:"value"`
		Standard bool   `json:"standard"`
	}
	var ours []sample
	random := rand.New(rand.NewPCG(3, 3))
	for range 8 {
		for _, message := range All() {
			value := randomize(reflect.ValueOf(message).Elem(), random)
			ours = append(ours, sample{Type: message.ROSType().Name, CDR: cdr.Marshal(message), Value: value})
		}
	}
	input, err := json.Marshal(ours)
	if err != nil {
		t.Fatal(err)
	}

	for _, distribution := range []string{"humble", "jazzy"} {
		node := exec.Command("node", foxglove+"/roundtrip.js", distribution, "../../../msgs")
		node.Stdin, node.Stderr = bytes.NewReader(input), t.Output()
		output, err := node.Output()
		if err != nil {
			t.Fatal(err)
		}
		var theirs []sample
		if err := json.Unmarshal(output, &theirs); err != nil || len(theirs) != len(ours) {
			t.Fatalf("%d answers to %d samples: %v", len(theirs), len(ours), err)
		}
		for i, want := range ours {
			got := theirs[i]
			if diff := cmp.Diff(want.Value, got.Value); diff != "" {
				t.Fatalf("%s, %s: Foxglove reads another value:\n%s", distribution, want.Type, diff)
			}
			if !bytes.Equal(want.CDR, got.CDR) {
				t.Fatalf("%s, %s: we write\n%x\nand Foxglove writes\n%x", distribution, want.Type, want.CDR, got.CDR)
			}
			if foxgloveShouldDefine(want.Type) && !got.Standard {
				t.Fatalf("%s, %s: Foxglove has no definition of its own", distribution, want.Type)
			}
		}
	}
}

func foxgloveShouldDefine(name string) bool {
	rosPackage, rest, _ := strings.Cut(name, "/")
	switch rosPackage {
	case "pcdbcbs", "rmw_dds_common", "motion_capture_tracking_interfaces", "crazyflie_interfaces", "octomap_msgs":
		return false
	default:
		return strings.HasPrefix(rest, "msg/")
	}
}
