package ros_test

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"sync"
	"testing"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

func serveSwitch(t *testing.T, node rostest.Node) {
	t.Helper()
	err := ros.Serve(node.Node, "switch", msgs.SetBool, func(request *msgs.SetBoolRequest) *msgs.SetBoolResponse {
		return &msgs.SetBoolResponse{Success: true, Message: strconv.FormatBool(request.Data)}
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestConcurrentCallsGetTheirOwnReplies(t *testing.T) {
	server, caller := twoNodes(t)
	serveSwitch(t, server)
	var calls sync.WaitGroup
	for _, data := range []bool{false, true} {
		client := rostest.Must(ros.NewClient(caller.Node, "switch", msgs.SetBool))
		for i := range 30 {
			calls.Go(func() {
				request := &msgs.SetBoolRequest{Data: data != (i%3 == 0)}
				if reply, err := client.Call(rostest.Context(t), request); err != nil || reply.Message != strconv.FormatBool(request.Data) {
					t.Errorf("%+v was answered with %+v, %v", request, reply, err)
				}
			})
		}
	}
	calls.Wait()
}

func TestCallsEnd(t *testing.T) {
	server, caller := twoNodes(t)
	client := rostest.Must(ros.NewClient(caller.Node, "stuck", msgs.Trigger))
	_, err := client.Call(shortly(t), &msgs.TriggerRequest{})
	if !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "nobody offers /stuck") {
		t.Errorf("without a server: %v", err)
	}

	entered := make(chan bool, 1)
	if err := ros.Serve(server.Node, "stuck", msgs.Trigger, func(*msgs.TriggerRequest) *msgs.TriggerResponse {
		entered <- true
		<-t.Context().Done()
		return &msgs.TriggerResponse{}
	}); err != nil {
		t.Fatal(err)
	}
	failed := make(chan error)
	go func() {
		_, err := client.Call(rostest.Context(t), &msgs.TriggerRequest{})
		failed <- err
	}()
	rostest.Receive(t, entered)
	caller.Close()
	if err := rostest.Receive(t, failed); err == nil || !strings.Contains(err.Error(), "/stuck did not reply: the node is shutting down") {
		t.Errorf("when the caller's node closes: %v", err)
	}
}
