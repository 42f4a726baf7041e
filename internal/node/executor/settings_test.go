package executor

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/planner/files"
)

func TestParameterFileListsEveryDefault(t *testing.T) {
	const file = "../../../config/executor.yaml"
	domain := rostest.NewDomain(t)
	user := domain.Node("user")
	values := func(args ...string) (names []string, values []msgs.ParameterValue) {
		node := domain.Node("pcdbcbs_executor", append(args, "-p", "recordings:=''")...)
		if err := start(node.Node, nil); err != nil {
			t.Fatal(err)
		}
		if node.Console.Await(t, "started in"); node.Console.Count("[WARN]") > 0 {
			t.Fatalf("%s does not start cleanly", node.Name())
		}
		list := rostest.Must(ros.NewClient(user.Node, node.Name()+"/list_parameters", msgs.ListParameters))
		get := rostest.Must(ros.NewClient(user.Node, node.Name()+"/get_parameters", msgs.GetParameters))
		names = rostest.Must(list.Call(rostest.Context(t), &msgs.ListParametersRequest{})).Result.Names
		return names, rostest.Must(get.Call(rostest.Context(t), &msgs.GetParametersRequest{Names: names})).Values
	}
	names, defaults := values("-r", "__ns:=/plain")
	_, listed := values("--params-file", file)
	if diff := cmp.Diff(defaults, listed); diff != "" {
		t.Error(diff)
	}
	text := string(rostest.Must(os.ReadFile(file))) + string(rostest.Must(os.ReadFile("../../../config/planner.yaml")))
	for _, name := range names {
		if name != "use_sim_time" && !strings.Contains(text, " "+name[strings.Index(name, ".")+1:]+": ") {
			t.Errorf("%s lacks %s", file, name)
		}
	}
}

func TestTheDriverSuitsTheTeam(t *testing.T) {
	for scene, want := range map[string]string{"forest_4robots": "crazyswarm", "window_3robots_heavy": "mavlink", "wall_2robots_unicycle": "pololu"} {
		node := rostest.NewDomain(t).Node("pcdbcbs_executor")
		if got := declareSettings(node.Node, rostest.Must(files.LoadProblem(scene, "")).Team).driver; got != want {
			t.Errorf("%s gets the driver %s, want %s", scene, got, want)
		}
	}
}

func TestBadSettingsStopTheStart(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	domain := rostest.NewDomain(t)
	for parameter, complaint := range map[string]string{
		"scene:=nowhere":                  "nowhere",
		"driver:=kite":                    "must be one of",
		"max_error:=-1.0":                 "max_error",
		"crazyswarm.rate:=5.0":            "at least 20",
		"crazyswarm.crazyflies:=none.yml": "none.yml",
		"crazyswarm.firmware:=payload":    "radio ids",
		"recordings:=" + file + "/runs":   "recordings",
	} {
		node := domain.Node("pcdbcbs_executor", "-p", "recordings:=''", "-p", parameter)
		if err := start(node.Node, nil); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("%s: %v", parameter, err)
		}
		node.Close()
	}
}

func TestTheLogSaysWhatKeepsTheTeamFromStarting(t *testing.T) {
	t.Parallel()
	node := rostest.NewDomain(t).Node("pcdbcbs_executor", "-p", "recordings:=''")
	if err := start(node.Node, nil); err != nil {
		t.Fatal(err)
	}
	node.Console.Await(t, "a pre-flight check fails: motion capture is lost: cf1 was never seen")
}
