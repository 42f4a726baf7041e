package crazyswarm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
)

// server is Crazyswarm2's server as the driver needs it. No method blocks.
type server interface {
	// connected returns why setpoints would reach nobody.
	connected() error
	// status is the robot's latest message, or nil. A new message is a new pointer.
	status(robot int) *msgs.Status
	// estimate is where the robot last believed itself to be, or nil.
	estimate(robot int) *msgs.PoseStamped
	sendEach([]*msgs.FullState) error
	sendAll(*msgs.FullState, *msgs.DesCableStates) error

	// takesPositions reports whether the server listens to cmd_position, as all but its simulator do.
	takesPositions() bool
	// warn tells the user, once.
	warn(error)

	// listParameters fills in names before it replies.
	listParameters(names *[]string) reply
	// setParameters takes effect in the order of the calls. After an [errRefused], the others are set all the same.
	setParameters([]msgs.Parameter) reply
	arm(bool) reply
	stopSetpoints() reply
	emergency() reply
}

const (
	serverNode = "crazyflie_server"
	// callTimeout includes the time that a server under Cyclone DDS takes to discover a client.
	callTimeout = 3 * time.Second
)

var (
	errRefused   = errors.New("the server refuses the parameter")
	errNeedsFork = errors.New("nobody listens to all/cmd_full_state and all/cmd_des_cable_states: " +
		"the payload firmware needs the authors' fork of the server, with backend:=cpp")
)

// commandQoS matches every back end, and never queues a setpoint behind an older one.
var commandQoS = ros.QoS{Reliable: true, Depth: 1}

// rosServer is the server behind its topics and services. It uses those of each robot wherever it
// can: they are acknowledged, every back end has them, and they leave other robots alone.
type rosServer struct {
	node   *ros.Node
	robots []*rosRobot
	list   *ros.Client[msgs.ListParametersRequest, msgs.ListParametersResponse]
	set    *ros.Client[msgs.SetParametersRequest, msgs.SetParametersResponse]
	cut    *ros.Client[msgs.EmptyRequest, msgs.EmptyResponse]

	position *ros.Publisher[msgs.Position] // never publishes

	// For the payload firmware only.
	payload *ros.Publisher[msgs.FullState]
	cables  *ros.Publisher[msgs.DesCableStates]

	lastSet <-chan struct{} // closed when the latest setParameters is over
}

type rosRobot struct {
	name     string
	setpoint *ros.Publisher[msgs.FullState]
	statuses *ros.Subscription
	status   atomic.Pointer[msgs.Status]
	estimate atomic.Pointer[msgs.PoseStamped]
	arm      *ros.Client[msgs.ArmRequest, msgs.ArmResponse]
	stop     *ros.Client[msgs.NotifySetpointsStopRequest, msgs.NotifySetpointsStopResponse]
}

func dial(node *ros.Node, names []string, forPayload bool) (*rosServer, error) {
	s := &rosServer{node: node}
	var failed [6]error
	s.list, failed[0] = ros.NewClient(node, serverNode+"/list_parameters", msgs.ListParameters)
	s.set, failed[1] = ros.NewClient(node, serverNode+"/set_parameters", msgs.SetParameters)
	s.cut, failed[2] = ros.NewClient(node, "all/emergency", msgs.Empty)
	s.position, failed[5] = ros.NewPublisher[msgs.Position](node, names[0]+"/cmd_position", commandQoS)
	if forPayload {
		s.payload, failed[3] = ros.NewPublisher[msgs.FullState](node, "all/cmd_full_state", commandQoS)
		s.cables, failed[4] = ros.NewPublisher[msgs.DesCableStates](node, "all/cmd_des_cable_states", commandQoS)
	}
	err := cmp.Or(failed[:]...)
	for _, name := range names {
		r := &rosRobot{name: name}
		r.setpoint, failed[0] = ros.NewPublisher[msgs.FullState](node, name+"/cmd_full_state", commandQoS)
		r.arm, failed[1] = ros.NewClient(node, name+"/arm", msgs.Arm)
		r.stop, failed[2] = ros.NewClient(node, name+"/notify_setpoints_stop", msgs.NotifySetpointsStop)
		r.statuses, failed[3] = ros.Subscribe(node, name+"/status", ros.SensorData, r.status.Store)
		_, failed[4] = ros.Subscribe(node, name+"/pose", ros.SensorData, r.estimate.Store)
		err, s.robots = cmp.Or(err, cmp.Or(failed[:]...)), append(s.robots, r)
	}
	return s, err
}

func (s *rosServer) connected() error {
	for _, r := range s.robots {
		if r.setpoint.Subscribers() == 0 {
			return fmt.Errorf("nobody listens to %s/cmd_full_state: start Crazyswarm2's server, with %[1]s enabled", r.name)
		}
		if r.statuses.Publishers() > 1 {
			return fmt.Errorf("two servers have a robot %s: a simulation needs a ROS_DOMAIN_ID without real robots, "+
				"and a server that has just ended still counts for up to 20 s", r.name)
		}
	}
	if s.payload != nil && (s.payload.Subscribers() == 0 || s.cables.Subscribers() == 0) {
		return errNeedsFork
	}
	return nil
}

func (s *rosServer) takesPositions() bool { return s.position.Subscribers() > 0 }

func (s *rosServer) warn(err error) { s.node.Log.WarnOncef("%v", err) }

func (s *rosServer) status(robot int) *msgs.Status { return s.robots[robot].status.Load() }

func (s *rosServer) estimate(robot int) *msgs.PoseStamped { return s.robots[robot].estimate.Load() }

func (s *rosServer) sendEach(states []*msgs.FullState) (err error) {
	header := s.header()
	for i, state := range states {
		state.Header = header
		err = cmp.Or(err, s.robots[i].setpoint.Publish(state))
	}
	return err
}

// sendAll sends the full state first, since a cable packet issues the last one again.
func (s *rosServer) sendAll(state *msgs.FullState, cables *msgs.DesCableStates) error {
	state.Header, cables.Header = s.header(), s.header()
	return cmp.Or(s.payload.Publish(state), s.cables.Publish(cables))
}

func (s *rosServer) header() msgs.Header { return msgs.Header{Stamp: msgs.NewTime(s.node.Now())} }

func (s *rosServer) background(call func(context.Context) error) reply {
	outcome := make(chan error, 1)
	s.node.Go(func(ctx context.Context) {
		ctx, cancel := context.WithTimeout(ctx, callTimeout)
		defer cancel()
		outcome <- call(ctx)
	})
	return outcome
}

// forEach calls the robots side by side, so that one without an answer holds up no other.
func (s *rosServer) forEach(call func(context.Context, *rosRobot) error) reply {
	var replies []reply
	for _, r := range s.robots {
		replies = append(replies, s.background(func(ctx context.Context) error { return call(ctx, r) }))
	}
	return s.background(func(context.Context) (err error) {
		for _, each := range replies {
			err = cmp.Or(err, <-each)
		}
		return err
	})
}

func (s *rosServer) listParameters(names *[]string) reply {
	return s.background(func(ctx context.Context) error {
		response, err := s.list.Call(ctx, new(msgs.ListParametersRequest))
		if err == nil {
			*names = response.Result.Names
		}
		return err
	})
}

func (s *rosServer) setParameters(parameters []msgs.Parameter) reply {
	previous, over := s.lastSet, make(chan struct{})
	s.lastSet = over
	return s.background(func(ctx context.Context) error {
		defer close(over)
		if previous != nil {
			<-previous
		}
		response, err := s.set.Call(ctx, &msgs.SetParametersRequest{Parameters: parameters})
		if err != nil {
			return err
		}
		for i, result := range response.Results[:min(len(response.Results), len(parameters))] {
			if !result.Successful {
				return fmt.Errorf("%w %s: %s", errRefused, parameters[i].Name, cmp.Or(result.Reason, "its log says why"))
			}
		}
		return nil
	})
}

func (s *rosServer) arm(arm bool) reply {
	return s.forEach(func(ctx context.Context, r *rosRobot) error {
		_, err := r.arm.Call(ctx, &msgs.ArmRequest{Arm: arm})
		return err
	})
}

func (s *rosServer) stopSetpoints() reply {
	return s.forEach(func(ctx context.Context, r *rosRobot) error {
		_, err := r.stop.Call(ctx, new(msgs.NotifySetpointsStopRequest))
		return err
	})
}

func (s *rosServer) emergency() reply {
	return s.background(func(ctx context.Context) error {
		_, err := s.cut.Call(ctx, new(msgs.EmptyRequest))
		return err
	})
}
