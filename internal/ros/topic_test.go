package ros_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func twoNodes(t *testing.T) (a, b rostest.Node) {
	t.Parallel()
	domain := rostest.NewDomain(t)
	return domain.Node("a"), domain.Node("b")
}

func talker(node rostest.Node, topic string, qos ros.QoS) *ros.Publisher[msgs.String] {
	return rostest.Must(ros.NewPublisher[msgs.String](node.Node, topic, qos))
}

// shortly is a context for a call that is meant to time out.
func shortly(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	t.Cleanup(cancel)
	return ctx
}

func TestReliableTopicKeepsOrderAndLargeMessages(t *testing.T) {
	a, b := twoNodes(t)
	publisher, inbox := talker(a, "chat", ros.Reliable), rostest.Listen[msgs.String](t, b, "chat", ros.Reliable)
	texts := []string{"", "one", strings.Repeat("large ", 200_000), "last"}
	for _, text := range texts {
		rostest.Send(t, publisher, &msgs.String{Data: text})
	}
	for i, want := range texts {
		if got := inbox.Next().Data; got != want {
			t.Fatalf("message %d has %d bytes, want %d", i, len(got), len(want))
		}
	}
}

func TestLatchedTopicReachesALateSubscriber(t *testing.T) {
	a, b := twoNodes(t)
	publisher := talker(a, "news", ros.Latched)
	if err := errors.Join(publisher.Publish(&msgs.String{Data: "old"}), publisher.Publish(&msgs.String{Data: "new"})); err != nil {
		t.Fatal(err)
	}
	if got := rostest.Listen[msgs.String](t, b, "news", ros.Latched).Next().Data; got != "new" {
		t.Errorf("got %q", got)
	}
}

func TestMismatchesAreExplainedOnce(t *testing.T) {
	a, b := twoNodes(t)
	cases := []struct {
		offered, wanted ros.QoS
		explanation     string
	}{
		{ros.SensorData, ros.Reliable, "it offers best-effort delivery and this node asks for reliable"},
		{ros.Reliable, ros.Latched, "it offers volatile durability and this node asks for transient local"},
		{ros.SensorData, ros.QoS{Depth: 1, Deadline: 10 * time.Millisecond}, "it offers no deadline and this node asks for 10ms"},
		{ros.QoS{Depth: 1, Deadline: time.Second}, ros.QoS{Depth: 1, Deadline: time.Millisecond}, "it offers a deadline of 1s and"},
	}
	for i, c := range cases {
		talker(a, fmt.Sprint("topic", i), c.offered)
		rostest.Listen[msgs.String](t, b, fmt.Sprint("topic", i), c.wanted)
	}
	for _, c := range cases {
		b.Console.Await(t, c.explanation)
	}

	// Reporting this one takes another round, in which the others are met again.
	talker(a, "typed", ros.Reliable)
	rostest.Listen[msgs.Point](t, b, "typed", ros.Reliable)
	a.Console.Await(t, "/typed: a subscriber gets nothing, because this node offers the type std_msgs/msg/String and it asks for geometry_msgs/msg/Point")
	b.Console.Await(t, "/typed: nothing arrives from a publisher")
	if got := b.Console.Count("[WARN]"); got != len(cases)+1 {
		t.Errorf("%d warnings for %d mismatches", got, len(cases)+1)
	}
}

func TestMalformedSamplesAreDroppedAndCounted(t *testing.T) {
	a, b := twoNodes(t)
	publisher, inbox := talker(a, "chat", ros.Reliable), rostest.Listen[msgs.String](t, b, "chat", ros.Reliable)
	rostest.Send(t, publisher, &msgs.String{Data: "before"})
	for range 3 {
		if err := publisher.PublishBytes([]byte{0, 1, 0, 0, 0xff, 0xff, 0xff, 0x7f}); err != nil {
			t.Fatal(err)
		}
	}
	rostest.Send(t, publisher, &msgs.String{Data: "after"})
	if first, second := inbox.Next().Data, inbox.Next().Data; first != "before" || second != "after" || inbox.Malformed() != 3 {
		t.Errorf("got %q and %q, with %d counted as malformed", first, second, inbox.Malformed())
	}
	b.Console.Await(t, "/chat: dropped a sample")
}

func TestSubscriptionFollowsThePublishedType(t *testing.T) {
	t.Parallel()
	domain := rostest.NewDomain(t)
	listener, heard := domain.Node("listener"), make(chan string, 2)
	rostest.Must(ros.SubscribeAny(listener.Node, "either", ros.Latched,
		ros.Handle(func(*msgs.Point) { heard <- "point" }), ros.Handle(func(*msgs.String) { heard <- "string" })))

	first := domain.Node("first")
	rostest.Send(t, talker(first, "either", ros.Latched), &msgs.String{})
	before := rostest.Receive(t, heard)
	first.Close()
	rostest.Send(t, rostest.Must(ros.NewPublisher[msgs.Point](domain.Node("second").Node, "either", ros.Latched)), &msgs.Point{})
	if after := rostest.Receive(t, heard); before != "string" || after != "point" || listener.Console.Count("[WARN]") != 0 {
		t.Errorf("heard a %s and then a %s, with %d warnings", before, after, listener.Console.Count("[WARN]"))
	}
}

func TestRemapsAndNamespaceReachTheWire(t *testing.T) {
	t.Parallel()
	domain := rostest.NewDomain(t)
	a := domain.Node("a", "-r", "__ns:=/lab", "-r", "chat:=~/talk")
	inbox := rostest.Listen[msgs.String](t, domain.Node("b"), "/lab/a/talk", ros.Reliable)
	rostest.Send(t, talker(a, "chat", ros.Reliable), &msgs.String{Data: "hello"})
	if got := inbox.Next().Data; got != "hello" {
		t.Errorf("got %q", got)
	}
}

func TestLogReachesRosout(t *testing.T) {
	t.Parallel()
	domain := rostest.NewDomain(t)
	node := domain.Node("a", "-r", "__ns:=/lab", "--log-level", "lab.a:=warn")
	rosout := rostest.Listen[msgs.Log](t, domain.Node("b"), "/rosout", ros.QoS{Reliable: true, Latched: true, Depth: 10})
	node.Log.Infof("below the level")
	node.Log.Warnf("%d apples", 2)
	if got := rosout.Next(); got.Msg != "2 apples" || got.Name != "lab.a" || got.Level != msgs.LogWarn || !strings.HasSuffix(got.File, "topic_test.go") {
		t.Errorf("got %+v", got)
	}
}

func TestMisuseIsAnError(t *testing.T) {
	a, _ := twoNodes(t)
	publisher := talker(a, "chat", ros.Reliable)
	if _, err := ros.NewPublisher[msgs.Point](a.Node, "chat", ros.Reliable); err == nil {
		t.Error("one topic took two types")
	}
	if _, err := ros.NewPublisher[msgs.Point](a.Node, "shallow", ros.QoS{}); err == nil {
		t.Error("a depth of zero was accepted")
	}
	a.Close()
	if err := publisher.Publish(&msgs.String{}); err == nil {
		t.Error("a closed node published")
	}
}

// Discovery on loopback tries 32 ports, which the nodes that have come and gone must not use up.
func TestNodesFindEachOtherAfterManyHaveClosed(t *testing.T) {
	t.Parallel()
	domain := rostest.NewDomain(t)
	for range 33 {
		domain.Node("passing").Close()
	}
	inbox := rostest.Listen[msgs.String](t, domain.Node("b"), "chat", ros.Reliable)
	rostest.Send(t, talker(domain.Node("a"), "chat", ros.Reliable), &msgs.String{Data: "hello"})
	if got := inbox.Next().Data; got != "hello" {
		t.Errorf("got %q", got)
	}
}
