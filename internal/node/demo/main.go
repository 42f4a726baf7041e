// Demo is the program behind make demo: the planner, the executor and the live page with simulated
// robots, on loopback. It takes the nodes from its own folder.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner/files"
)

func main() {
	scene := flag.String("scene", "window_3robots_exp", "a built-in scene, or the path of a problem file")
	parameters := flag.String("params", "", "a ROS 2 parameter file for all the nodes")
	flag.Parse()

	// A node is signalled when the thread that started it ends, so that must be the main one.
	runtime.LockOSThread()
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // the nodes must be ended even if nobody reads on
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	if err := run(ctx, *scene, *parameters); err != nil {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(2)
	}
}

func say(format string, args ...any) { fmt.Printf("demo: "+format+"\n", args...) }

type demo struct {
	scene    *files.Scene
	nodes    *nodes
	operator *operator
}

// run serves goals until ctx ends, which is no error, or until a node does.
func run(ctx context.Context, sceneName, parameters string) (err error) {
	d := new(demo)
	if d.scene, err = files.LoadScene(sceneName, ""); err != nil {
		return err
	}
	if err := os.Setenv("ROS_LOCALHOST_ONLY", "1"); err != nil {
		return err
	}
	if d.operator, err = newOperator(); err != nil {
		return err
	}
	defer d.operator.Close()
	if err := d.operator.checkAlone(ctx); err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "pcdbcbs-demo")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	if d.nodes, err = newNodes(sceneName, parameters); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.nodes.endAll()) }()

	err = d.serve(ctx, folder)
	if ctx.Err() != nil {
		return nil
	}
	return err
}

func (d *demo) serve(ctx context.Context, folder string) error {
	page := newAddressFinder()
	viewer, err := d.nodes.start("view_node", page)
	if err != nil {
		return err
	}
	ctx, cancel := whileRunning(ctx, viewer)
	defer cancel()

	team, err := d.startTeam(folder)
	if err != nil {
		return err
	}
	outcome := "planned and followed"
	if reason := d.bringToStart(ctx, team); ctx.Err() != nil {
		return context.Cause(ctx)
	} else if reason != nil {
		say("the simulated robots cannot work in this scene: %v", reason)
		if team, err = d.holdStill(team); err != nil {
			return err
		}
		outcome = "planned without reserves for hardware and shown, but the team stays at the start"
	}
	ctx, cancel = whileRunning(ctx, team...)
	defer cancel()

	select {
	case address := <-page.address:
		goal := d.scene.Problem.Team.Anchor(d.scene.Problem.Goal)
		say("ready. Each goal is %s. The scene's own is at x = %.2f, y = %.2f.", outcome, goal.X, goal.Y)
		say("click one at %s, or publish it on /goal_pose with ROS_LOCALHOST_ONLY=1. Ctrl-C ends.", address)
	case <-ctx.Done():
	}
	<-ctx.Done()
	return context.Cause(ctx)
}

// startTeam starts the planner, the simulator and the executor, whose link leads to nothing else.
func (d *demo) startTeam(folder string) ([]*process, error) {
	name := kinds.Of(d.scene.Problem.Team).Driver()
	link, err := links[name](d.scene, folder)
	if err != nil {
		return nil, err
	}
	say("simulating the scene %s, with the driver %s", d.scene.Problem.Name, name)
	// A goal that comes while the team moves waits until it rests.
	planner, err := d.nodes.start("planner_node", nil, "mocap.patience:=60.0")
	if err != nil {
		return nil, err
	}
	simulator, err := d.nodes.start("simulator_node", nil, append(link.simulator, "driver:="+name)...)
	if err != nil {
		return nil, err
	}
	// By the simulator's clock, a busy computer is no fault.
	executor, err := d.nodes.start("executor_node", nil,
		append(link.executor, "driver:="+name, "use_sim_time:=true", "auto_execute:=true", "auto_takeoff:=false", "max_hover:=0.0")...)
	return []*process{planner, simulator, executor}, err
}

func (d *demo) bringToStart(ctx context.Context, team []*process) error {
	ctx, cancel := whileRunning(ctx, team...)
	defer cancel()
	return d.operator.takeOff(ctx)
}

// holdStill replaces the robots by motion capture that sees the team at the scene's start.
func (d *demo) holdStill(team []*process) ([]*process, error) {
	if err := d.nodes.end(team...); err != nil {
		return nil, err
	}
	still, err := d.nodes.start("mocap_node", nil)
	if err != nil {
		return nil, err
	}
	planner, err := d.nodes.start("planner_node", nil, "hardware.enabled:=false")
	return []*process{still, planner}, err
}
