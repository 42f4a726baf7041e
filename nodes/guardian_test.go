package nodes_test

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

// child returns the id of a process's child by that name.
func child(t *testing.T, parent int, name string) int {
	for _, path := range rostest.Must(filepath.Glob("/proc/[0-9]*/stat")) {
		stat, _ := os.ReadFile(path) // it may have ended
		if fields := strings.Fields(string(stat)); len(fields) > 3 && fields[3] == strconv.Itoa(parent) && strings.HasPrefix(fields[1], "("+name) {
			return rostest.Must(strconv.Atoi(fields[0]))
		}
	}
	t.Fatalf("%d has no child %s", parent, name)
	return 0
}

func send(t *testing.T, process int, signal syscall.Signal) {
	if err := syscall.Kill(process, signal); err != nil {
		t.Fatal(err)
	}
}

// flight is the executor's program and the simulator's, with a team that hovers.
type flight struct {
	*testing.T
	user       rostest.Node
	executor   *exec.Cmd
	log, world *rostest.Transcript
	states     *rostest.Inbox[msgs.String]
	recordings string
}

func hover(t *testing.T, parameters ...string) *flight {
	t.Parallel()
	domain := rostest.NewDomain(t)
	command := func(program string, own ...string) *exec.Cmd {
		args := []string{"--ros-args"}
		for _, parameter := range append(own, parameters...) {
			args = append(args, "-p", parameter)
		}
		return domain.Command(filepath.Join(filepath.Dir(plannerNode), program), args...)
	}
	f := &flight{T: t, user: domain.Node("user"), recordings: t.TempDir()}
	f.states = rostest.Listen[msgs.String](t, f.user, "/pcdbcbs/state", ros.QoS{Reliable: true, Latched: true, Depth: 10})
	// The guardian must read what is meant for the executor alone.
	f.executor = command("executor_node", "use_sim_time:=true", "auto_takeoff:=true", "max_pose_age:=2", "max_silence:=1", "pcdbcbs_executor:recordings:="+f.recordings)
	f.world, f.log = domain.Start(command("simulator_node")), domain.Start(f.executor)
	f.await("hovering")
	return f
}

func (f *flight) await(state string) {
	f.states.Find(func(m *msgs.String) bool { return m.Data == state })
}

// wantLanded returns once the executor and its guardian have both closed the log that they share.
func (f *flight) wantLanded(floor float64, cause string) {
	f.Helper()
	f.await("landing")
	f.await("idle")
	_ = f.executor.Wait()
	for _, body := range rostest.Listen[msgs.NamedPoseArray](f, f.user, "/poses", ros.SensorData).Next().Poses {
		if body.Pose.Position.Z > floor+0.15 {
			f.Errorf("%s is at %.2f", body.Name, body.Pose.Position)
		}
	}
	if f.log.Count(cause) == 0 {
		f.Errorf("the log does not say %q", cause)
	}
}

func TestAKilledExecutorsAutopilotsAreLanded(t *testing.T) {
	socket := rostest.Must(net.ListenPacket("udp", "127.0.0.1:0"))
	free := socket.LocalAddr()
	if err := socket.Close(); err != nil {
		t.Fatal(err)
	}
	f := hover(t, "scene:=window_3robots_heavy", "mavlink.link_timeout:=2",
		fmt.Sprintf("mavlink.links:=['udpin://%s']", free), fmt.Sprintf("mavlink.vehicle_links:=['udpout://%s']", free))
	send(t, f.executor.Process.Pid, syscall.SIGKILL)
	f.wantLanded(0, "the executor's process has ended")
	if runs := rostest.Must(filepath.Glob(f.recordings + "/*.mcap")); len(runs) != 2 || f.log.Count("link is lost")+f.world.Count("collision") > 0 {
		t.Errorf("a link was lost, bodies collided, or the flight and its landing are not both recorded: %v", runs)
	}
}

func TestAStalledExecutorNeverWakesBesideItsGuardian(t *testing.T) {
	f := hover(t)
	send(t, f.executor.Process.Pid, syscall.SIGSTOP)
	f.log.Await(t, "its guardian takes over")
	send(t, f.executor.Process.Pid, syscall.SIGCONT)
	f.wantLanded(-0.4, "the executor was silent for 1s")
	if signal := f.executor.ProcessState.Sys().(syscall.WaitStatus).Signal(); signal != syscall.SIGKILL {
		t.Errorf("the executor ended by %v", f.executor.ProcessState)
	}
}

func TestTheGuardianStillCutsTheMotors(t *testing.T) {
	f := hover(t)
	send(t, f.executor.Process.Pid, syscall.SIGQUIT) // which ends a Go program as a panic does
	f.await("landing")
	cut := rostest.Must(ros.NewClient(f.user.Node, "/pcdbcbs/emergency", msgs.Trigger))
	rostest.Eventually(t, "the emergency", func() bool { // a request is lost while only the dead executor is known to serve it
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		reply, err := cut.Call(ctx, new(msgs.TriggerRequest))
		return err == nil && reply.Message == "emergency"
	})
}

func TestAnExecutorDoesNotFlyOnWithoutItsGuardian(t *testing.T) {
	f := hover(t)
	send(t, child(t, f.executor.Process.Pid, "pcdbcbs_guard"), syscall.SIGKILL)
	f.await("landing")
	f.await("idle")
	takeOff := rostest.Must(ros.NewClient(f.user.Node, "/pcdbcbs/takeoff", msgs.Trigger))
	if reply := rostest.Must(takeOff.Call(rostest.Context(t), new(msgs.TriggerRequest))); !strings.Contains(reply.Message, "its guardian has ended") {
		t.Errorf("the reply is %+v", reply)
	}
}

func TestTheDemoLetsTheGuardianFinish(t *testing.T) {
	t.Parallel()
	d := newDemo(t, "window_3robots_exp")
	logs := d.run()
	d.sendGoal(1, 0)
	rostest.Eventually(t, "the way into the window", func() bool { return d.place("payload").X > -0.5 })
	send(t, child(t, d.program.Process.Pid, "executor_node"), syscall.SIGKILL)
	d.await("landing", "idle")
	if err := d.program.Wait(); logs.Count("executor_node has ended") != 1 || logs.Count("collision") > 0 {
		t.Errorf("the demo ended with %v, or after a collision", err)
	}
	for _, body := range []string{"cf1", "cf2", "cf3", "payload"} {
		if floor := -0.4; d.place(body).Z > floor+0.05 {
			t.Errorf("%s was last seen at %.2f", body, d.place(body))
		}
	}
}
