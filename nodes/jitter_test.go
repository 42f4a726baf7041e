package nodes_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

// BenchmarkSetpointJitter gives the table in docs/safety.md. It times a hovering robot's setpoints
// where they arrive, in another process, with the planner idle and then with a thread on every core.
//
//	go test ./nodes -run - -bench SetpointJitter -benchtime 3000x
func BenchmarkSetpointJitter(b *testing.B) {
	const period = 10 * time.Millisecond
	for _, load := range []string{"idle", "planning"} {
		b.Run(load, func(b *testing.B) {
			domain := rostest.NewDomain(b)
			start := func(program, args string) *rostest.Transcript {
				return domain.Start(domain.Command(filepath.Join(filepath.Dir(plannerNode), program), strings.Fields("--ros-args "+args)...))
			}
			start("simulator_node", "--log-level warn")
			planner := start("planner_node", "")
			executor := start("executor_node", "-p auto_takeoff:=true -p crazyswarm.rate:=100.0 -p recordings:="+b.TempDir())
			user := domain.Node("user")
			executor.Await(b, "]: hovering")
			if load == "planning" {
				client := rostest.Must(ros.NewActionClient(user.Node, "/pcdbcbs/plan", msgs.Plan))
				rostest.Must(client.Send(rostest.Context(b), &msgs.PlanGoal{UseSceneGoal: true, TimeLimit: 3600}, nil))
				planner.Await(b, "planning from")
			}

			arrivals := make(chan time.Time, 1000)
			rostest.Must(ros.Subscribe(user.Node, "/cf1/cmd_full_state", ros.SensorData, func(*msgs.FullState) {
				select {
				case arrivals <- time.Now():
				default:
				}
			}))
			var intervals, jitters []time.Duration
			first := rostest.Receive(b, arrivals)
			last := first
			for b.Loop() {
				now := rostest.Receive(b, arrivals)
				intervals, jitters, last = append(intervals, now.Sub(last)), append(jitters, (now.Sub(last)-period).Abs()), now
			}
			if planner.Count("published a plan")+planner.Count("no plan") > 0 {
				b.Fatal("the planner did not keep planning")
			}
			slices.Sort(jitters)
			b.ReportMetric(float64(len(jitters))/last.Sub(first).Seconds(), "Hz")
			b.ReportMetric(1000*jitters[len(jitters)/2].Seconds(), "median-jitter-ms")
			b.ReportMetric(1000*jitters[len(jitters)*99/100].Seconds(), "p99-jitter-ms")
			b.ReportMetric(1000*slices.Max(intervals).Seconds(), "longest-gap-ms")
		})
	}
}
