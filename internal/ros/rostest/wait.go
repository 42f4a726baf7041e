package rostest

import (
	"testing"
	"time"

	"pcdbcbs/internal/ros"
)

// Eventually waits until holds is true.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
	}
}

// Must is for set-up that cannot fail unless the test itself is wrong.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Receive waits for a value.
func Receive[T any](t testing.TB, values <-chan T) T {
	t.Helper()
	select {
	case value := <-values:
		return value
	case <-time.After(Patience):
		t.Fatalf("gave up waiting for a %T", *new(T))
		panic("unreachable")
	}
}

// Inbox holds a topic's messages until the test takes them.
type Inbox[T any] struct {
	*ros.Subscription
	t        testing.TB
	messages chan *T
}

// Listen subscribes an inbox, which drops what does not fit.
func Listen[T any, M ros.Message[T]](t testing.TB, node Node, topic string, qos ros.QoS) *Inbox[T] {
	inbox := &Inbox[T]{t: t, messages: make(chan *T, 1000)}
	inbox.Subscription = Must(ros.Subscribe[T, M](node.Node, topic, qos, func(message *T) {
		select {
		case inbox.messages <- message:
		default:
		}
	}))
	return inbox
}

// Next waits for a message.
func (in *Inbox[T]) Next() *T {
	in.t.Helper()
	return Receive(in.t, in.messages)
}

// Find waits for a message that is wanted, and drops those before it.
func (in *Inbox[T]) Find(wanted func(*T) bool) *T {
	in.t.Helper()
	for deadline := time.Now().Add(Patience); time.Now().Before(deadline); {
		if message := in.Next(); wanted(message) {
			return message
		}
	}
	in.t.Fatal("gave up waiting for the wanted message on", in.Name())
	return nil
}

// Send publishes once there is a subscriber.
func Send[T any](t testing.TB, publisher *ros.Publisher[T], message *T) {
	t.Helper()
	Eventually(t, "a subscriber", func() bool { return publisher.Subscribers() > 0 })
	if err := publisher.Publish(message); err != nil {
		t.Fatal(err)
	}
}
