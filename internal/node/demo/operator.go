package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/node/executor"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
)

const (
	// discoveryTime is ample for nodes on one computer to find each other.
	discoveryTime = 2 * time.Second
	// fitPatience is how long the pre-flight checks may fail while the simulated robots boot.
	fitPatience = 45 * time.Second
)

// rivals are the nodes that the demo's own would be mistaken for.
var rivals = []string{"crazyflie_server", "motion_capture_tracking", "pcdbcbs_executor", "pcdbcbs_planner", "pcdbcbs_mocap"}

// operator does over ROS 2 what a person would do before the first goal.
type operator struct{ *ros.Node }

func newOperator() (*operator, error) {
	node, err := ros.NewNode(ros.Options{Name: "pcdbcbs_demo"})
	return &operator{node}, err
}

// checkAlone keeps the demo from lifting real robots, whose server may run on this very computer.
func (o *operator) checkAlone(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, discoveryTime)
	defer cancel()
	findings := make(chan error, len(rivals))
	for _, name := range rivals {
		client, err := ros.NewClient(o.Node, name+"/list_parameters", msgs.ListParameters)
		if err != nil {
			return err
		}
		go func() {
			var finding error
			if _, err := client.Call(ctx, new(msgs.ListParametersRequest)); err == nil {
				finding = fmt.Errorf("the node /%s already runs in ROS domain %s; end it, or choose another ROS_DOMAIN_ID",
					name, cmp.Or(os.Getenv("ROS_DOMAIN_ID"), "0"))
			}
			findings <- finding
		}()
	}
	for range rivals {
		if err := <-findings; err != nil {
			return err
		}
	}
	return nil
}

// takeOff returns once the team awaits plans: multirotors in a hover, and wheeled robots as they stand.
func (o *operator) takeOff(ctx context.Context) error {
	reports := make(chan msgs.DiagnosticStatus)
	ctx, cancel := context.WithCancel(ctx)
	subscription, err := ros.Subscribe(o.Node, "/diagnostics", ros.Reliable, func(array *msgs.DiagnosticArray) {
		for _, status := range array.Status {
			if status.Name == executor.StatusName {
				select {
				case reports <- status:
				case <-ctx.Done():
				}
			}
		}
	})
	if err != nil {
		cancel()
		return err
	}
	defer func() { cancel(); _ = subscription.Close() }() // or else it ends with the node

	if err := awaitFit(ctx, reports); err != nil {
		return err
	}
	client, err := ros.NewClient(o.Node, "pcdbcbs/takeoff", msgs.Trigger)
	if err != nil {
		return err
	}
	switch reply, err := client.Call(ctx, new(msgs.TriggerRequest)); {
	case err != nil:
		return cmp.Or(context.Cause(ctx), err)
	case !reply.Success:
		return errors.New(reply.Message)
	case reply.Message == mission.Idle.String():
		return nil
	}
	return awaitHover(ctx, reports)
}

func awaitFit(ctx context.Context, reports <-chan msgs.DiagnosticStatus) error {
	complaint := "the executor is silent"
	for timeout := time.After(fitPatience); ; {
		select {
		case report := <-reports:
			if complaint = report.Message; report.Level == msgs.DiagnosticStatusOk {
				return nil
			}
		case <-timeout:
			return errors.New(complaint)
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

func awaitHover(ctx context.Context, reports <-chan msgs.DiagnosticStatus) error {
	for began := false; ; {
		select {
		case report := <-reports:
			climbing := report.Values[0].Value == mission.Arming.String() || report.Values[0].Value == mission.TakingOff.String()
			switch began = began || climbing; {
			case report.Level == msgs.DiagnosticStatusError:
				return errors.New(report.Message)
			case began && !climbing: // it hovers, or the user has taken charge
				return nil
			}
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}
