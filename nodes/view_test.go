package nodes_test

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/internal/view"
	"pcdbcbs/internal/view/browsertest"
	"pcdbcbs/planner/files"
)

func TestTheLivePageCommandsTheNodesAndTheRunIsRecorded(t *testing.T) {
	const scene = "window_2robots_unicycle"
	listener := rostest.Must(net.Listen("tcp", "127.0.0.1:0"))
	port := listener.Addr().(*net.TCPAddr).Port
	if err := listener.Close(); err != nil {
		t.Fatal(err)
	}
	domain, folder := rostest.NewDomain(t), t.TempDir()
	start := func(program string, parameters ...string) *rostest.Transcript {
		args := []string{"--ros-args", "-p", "scene:=" + scene}
		for _, parameter := range parameters {
			args = append(args, "-p", parameter)
		}
		return domain.Start(domain.Command(filepath.Join(filepath.Dir(plannerNode), program), args...))
	}
	url := fmt.Sprintf("http://127.0.0.1:%d/", port)
	start("view_node", fmt.Sprint("port:=", port)).Await(t, url)
	tab := browsertest.Open(t, url)
	tab.AwaitText("#verdict, #notice", "no executor|motion capture does not see robot1, robot2")
	tab.Press("#stop")
	tab.AwaitText("#refusal", "no executor is running")

	serial := "pololu.port:=" + filepath.Join(folder, "port")
	start("simulator_node", serial)
	executor := start("executor_node", serial, "use_sim_time:=true", "recordings:="+folder)
	start("planner_node", "time_limit:=80", "improve_for:=0", "mocap.patience:=80", "mocap.max_age:=80")
	tab.Await("a team that is fit to start", func() bool { return tab.Text("#verdict, #notice") == "idle|" })

	tab.Do(chromedp.SetValue(chromedp.CSS("#x"), "-0.8"))
	tab.Press("#plan")
	tab.AwaitText("#progress", " s.")
	// The executor may get the plan later than the page, and on a busy machine the robots may lose their link.
	tab.Await("the plan to be followed", func() bool {
		tab.Press("#execute")
		return executor.Count("]: following") > 0
	})
	shown := view.View{Scene: rostest.Must(files.LoadScene(scene, ""))}
	rostest.Eventually(t, "a recording of the run", func() bool {
		return slices.ContainsFunc(rostest.Must(filepath.Glob(filepath.Join(folder, "*.mcap"))), func(path string) bool {
			v, err := shown.WithRecording(rostest.Must(os.ReadFile(path)), 0)
			return err == nil && slices.ContainsFunc(v.Run.Samples, func(s view.Sample) bool { return s.Error < 0.05 && s.Clearance > 0 })
		})
	})

	tab.Await("the executor's parameter", func() bool { return browsertest.Eval[bool](tab, `!document.querySelector("#automatic").disabled`) })
	tab.Press("#automatic")
	user := domain.Node("user").Node
	parameters := rostest.Must(ros.NewClient(user, "/pcdbcbs_executor/get_parameters", msgs.GetParameters))
	rostest.Eventually(t, "automatic execution", func() bool {
		return rostest.Must(parameters.Call(rostest.Context(t), &msgs.GetParametersRequest{Names: []string{"auto_execute"}})).Values[0].BoolValue
	})

	// A goal from RViz has no reply, and its refusal shows all the same.
	goals := rostest.Must(ros.NewPublisher[msgs.PoseStamped](user, "/goal_pose", ros.Reliable))
	tab.Await("the team to rest", func() bool { return tab.Text("#verdict") == "idle" })
	tab.Await("the planner's refusal", func() bool {
		rostest.Send(t, goals, &msgs.PoseStamped{Pose: msgs.Pose{Position: msgs.Point{X: 50}}})
		return strings.Contains(tab.Text("#warnings"), "outside the workspace")
	})
}
