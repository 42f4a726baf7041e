package executor

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	plannernode "pcdbcbs/internal/node/planner"
	"pcdbcbs/internal/node/simulator"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

const (
	flyingHall  = "team: {type: multirotors, robots: 2}\nworkspace: {min: [-3, -2, 0.3], max: [3, 2, 1.7]}\nfloor: 0\nhardware: {max_speed: 0.6}\nstart: [-2, 0, 0.6]\ngoal: [2, 0, 0.6]\n"
	drivingHall = "team: {type: unicycles, robots: 2}\nworkspace: {min: [-3, -2], max: [3, 2]}\nstart: [-2, 0]\ngoal: [2, 0]\n"
	cartRadius  = 0.25
)

// radii are the least of the bodies, by their first letter: a Crazyflie, the payload and a wheeled robot.
var radii = map[byte]float64{'c': 0.1, 'p': 0.01, 'r': 0.025}

// hall is a lab that reacts, with a planner and a cart that the user pushes about.
type hall struct {
	*lab
	planner rostest.Node
	plan    *ros.ActionClient[msgs.PlanGoal, msgs.PlanFeedback, msgs.PlanResult]

	mutex      sync.Mutex
	cart, team r3.Vec   // the latter is the mean of its bodies
	entered    []string // states
	nearest    float64  // that any of those has been to the cart's side
}

func newHall(t *testing.T, scene string) *hall {
	folder, domain := t.TempDir(), rostest.NewDomain(t)
	node := func(name, text string, more ...string) rostest.Node {
		path := filepath.Join(folder, name+".yaml")
		if err := os.WriteFile(path, []byte("version: 1\n"+text), 0o644); err != nil {
			t.Fatal(err)
		}
		args := []string{"-p", "scene:=" + path}
		if scene == drivingHall && name != "pcdbcbs_planner" {
			more = append(more, "pololu.port:="+filepath.Join(folder, "port"))
		}
		for _, parameter := range more {
			args = append(args, "-p", parameter)
		}
		return domain.Node(name, args...)
	}
	withCart := fmt.Sprintf("%sobstacles: [{type: cylinder, center: [2, 5, 1], radius: %g, height: 2, body: cart}]\n", scene, cartRadius)
	h := &hall{cart: r3.Vec{X: 2, Y: 5, Z: 1}, nearest: math.Inf(1), entered: []string{""}, planner: node("pcdbcbs_planner", withCart, "use_sim_time:=true", "threads:=1"), lab: &lab{
		TB: t, user: domain.Node("user"), simulator: node("crazyflie_server", scene),
		executor: node("pcdbcbs_executor", withCart, "use_sim_time:=true", "recordings:="+folder, "react:=true", "auto_execute:=true"),
	}}
	h.states = rostest.Listen[msgs.String](t, h.user, "/pcdbcbs/state", ros.QoS{Reliable: true, Latched: true, Depth: 10})
	h.plan = rostest.Must(ros.NewActionClient(h.user.Node, "/pcdbcbs/plan", msgs.Plan))
	rostest.Must(ros.Subscribe(h.user.Node, "/poses", ros.SensorData, h.see))
	rostest.Must(ros.Subscribe(h.user.Node, "/pcdbcbs/state", ros.Reliable, func(m *msgs.String) {
		h.mutex.Lock()
		defer h.mutex.Unlock()
		h.entered = append(h.entered, m.Data)
	}))
	poses := rostest.Must(ros.NewPublisher[msgs.NamedPoseArray](h.user.Node, "/poses", ros.SensorData))
	h.user.Every(10*time.Millisecond, func() {
		h.mutex.Lock()
		cart := msgs.NamedPose{Name: "cart", Pose: msgs.NewPose(h.cart, quat.Number{Real: 1})}
		h.mutex.Unlock()
		_ = poses.Publish(&msgs.NamedPoseArray{Header: msgs.Header{FrameID: "world"}, Poses: []msgs.NamedPose{cart}})
	})
	for _, err := range []error{simulator.Start(h.simulator.Node), start(h.executor.Node, nil), plannernode.Start(h.planner.Node)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	takeOff := h.service("takeoff")
	rostest.Eventually(t, "the pre-flight checks", func() bool { time.Sleep(200 * time.Millisecond); return takeOff().Success })
	if scene == flyingHall {
		h.await("hovering")
	}
	time.Sleep(time.Second)
	t.Cleanup(func() {
		if h.mutex.Lock(); h.nearest < 0 || h.simulator.Console.Count("collision") > 0 {
			t.Errorf("something has collided, and a body came within %.3f m of the cart", h.nearest)
		}
		h.mutex.Unlock()
	})
	return h
}

func (h *hall) see(m *msgs.NamedPoseArray) {
	if len(m.Poses) < 2 {
		return
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.team = r3.Vec{}
	for _, body := range m.Poses {
		at := body.Pose.Position
		h.team = r3.Add(h.team, r3.Scale(1/float64(len(m.Poses)), r3.Vec{X: at.X, Y: at.Y}))
		h.nearest = min(h.nearest, math.Hypot(at.X-h.cart.X, at.Y-h.cart.Y)-cartRadius-radii[body.Name[0]])
	}
}

func (h *hall) where() r3.Vec {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return h.team
}

// state returns the latest, and how many there have been.
func (h *hall) state() (string, int) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return h.entered[len(h.entered)-1], len(h.entered)
}

// push moves the cart at once, as a tracker that has found it again does.
func (h *hall) push(x, y float64) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.cart.X, h.cart.Y = x, y
}

func (h *hall) click(x, y float64, want string) {
	h.Helper()
	goal := &msgs.PlanGoal{Goal: msgs.PoseStamped{Pose: msgs.NewPose(r3.Vec{X: x, Y: y}, quat.Number{Real: 1})}}
	result, _, err := rostest.Must(h.plan.Send(rostest.Context(h), goal, nil)).Result(rostest.Context(h))
	if err != nil || result.ErrorName != want {
		h.Fatalf("the goal ends with %s, %v; want %s", result.ErrorMsg, err, want)
	}
	h.Logf("from the goal to its result: %.3f s", result.PlanningTime)
}

func (h *hall) awaitRestAt(x, y float64) {
	h.Helper()
	rostest.Eventually(h, "the team to arrive", func() bool { return r3.Norm(r3.Sub(h.where(), r3.Vec{X: x, Y: y})) < 0.1 })
	h.awaitRest()
}

// Its planner keeps a core busy, so it does not run beside the other flights.
func TestReacting(t *testing.T) {
	for name, scene := range map[string]string{"air": flyingHall, "ground": drivingHall} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			h := newHall(t, scene)
			h.takesAGoalOnTheMove()
			h.forgetsTheGoalAtAStop()
			h.goesRoundTheCart()
			h.stopsShortWithoutAPlanner()
		})
	}
}

func (h *hall) awaitRest() (states int) {
	h.Helper()
	rostest.Eventually(h, "the team to rest", func() bool {
		var state string
		state, states = h.state()
		return state == "hovering" || state == "idle"
	})
	return states
}

func (h *hall) takesAGoalOnTheMove() {
	h.click(2.4, 0, "none")
	rostest.Eventually(h, "the team to be under way", func() bool { return h.where().X > -1.8 })
	h.click(9, 0, "goal_outside_workspace")
	h.click(-0.5, 0.5, "none")
	h.awaitRestAt(-0.5, 0.5)
}

func (h *hall) forgetsTheGoalAtAStop() {
	h.click(-2.4, 0.5, "none")
	rostest.Eventually(h, "the team to be under way", func() bool { return h.where().X < -1.2 })
	h.service("stop")()
	stopped := h.awaitRest()
	time.Sleep(1500 * time.Millisecond)
	if _, later := h.state(); later > stopped {
		h.Errorf("after the stop come %d more states", later-stopped)
	}
}

func (h *hall) goesRoundTheCart() {
	h.click(2, 0.5, "none")
	h.push(0.7, 0.6)
	h.awaitRestAt(2, 0.5)
}

func (h *hall) stopsShortWithoutAPlanner() {
	h.push(2, 5)
	time.Sleep(time.Second)
	h.click(-2, 0.5, "none")
	h.planner.Close()
	h.push(-0.5, 0.7)
	_, before := h.state()
	rostest.Eventually(h, "a stop", func() bool { _, now := h.state(); return now > before && h.where().X < 1.5 })
	if h.awaitRest(); h.where().X < -0.3 {
		h.Errorf("the team is at %v", h.where())
	}
}
