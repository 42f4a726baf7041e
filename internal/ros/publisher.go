package ros

import (
	"fmt"

	"pcdbcbs/internal/ros/cdr"
	"pcdbcbs/internal/ros/dds"
	"pcdbcbs/internal/ros/msgs"
)

// Message constrains a type parameter to *T, for a message type T. It is always inferred.
type Message[T any] interface {
	*T
	msgs.Message
}

// Publisher sends messages of type T on a topic.
type Publisher[T any] struct{ rawPublisher }

// NewPublisher advertises a topic.
func NewPublisher[T any, M Message[T]](n *Node, topic string, qos QoS) (*Publisher[T], error) {
	raw, err := n.advertise(topic, M(nil).ROSType(), qos)
	if err != nil {
		return nil, err
	}
	return &Publisher[T]{raw}, nil
}

// Publish sends a message to the subscribers that are matched now. It does not wait for them.
func (p *Publisher[T]) Publish(message *T) error { return p.publish(value(message)) }

// value returns the codec of a generated type, which the constructors' signatures guarantee.
func value[T any](message *T) cdr.Value { return any(message).(cdr.Value) }

type rawPublisher struct{ endpoint *localEndpoint }

func (n *Node) advertise(topic string, t msgs.Type, qos QoS) (rawPublisher, error) {
	name, err := n.names.resolve(topic, topicName)
	if err != nil {
		return rawPublisher{}, err
	}
	p := rawPublisher{describe(name, "rt"+name, t, qos, "")}
	return p, n.openWriter(p.endpoint)
}

func (p rawPublisher) publish(values ...cdr.Value) error {
	if _, err := p.endpoint.writer.Write(cdr.Marshal(values...), dds.Identity{}); err != nil {
		return fmt.Errorf("%s: %w", p.endpoint.name, err)
	}
	return nil
}

// Subscribers counts the matched subscriptions.
func (p rawPublisher) Subscribers() int { return len(p.endpoint.writer.Matches()) }
