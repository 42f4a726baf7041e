package ros

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"pcdbcbs/internal/ros/cdr"
	"pcdbcbs/internal/ros/dds"
	"pcdbcbs/internal/ros/msgs"
)

// Handler takes the messages of one type.
type Handler struct {
	messageType msgs.Type
	handle      func(payload []byte) error
}

// Handle makes a Handler of a function, which may keep the message.
func Handle[T any, M Message[T]](handle func(*T)) Handler {
	return Handler{M(nil).ROSType(), func(payload []byte) error {
		message := new(T)
		if err := cdr.Unmarshal(payload, M(message)); err != nil {
			return err
		}
		handle(message)
		return nil
	}}
}

// Subscription receives a topic.
type Subscription struct {
	node     *Node
	name     string
	qos      QoS
	adapts   bool // qos follows the publishers
	handlers []Handler
	endpoint atomic.Pointer[localEndpoint]
	dropped  dropCounter
	stop     context.CancelFunc
	stopped  chan struct{}
}

// Subscribe calls handle with each message on a topic.
func Subscribe[T any, M Message[T]](n *Node, topic string, qos QoS, handle func(*T)) (*Subscription, error) {
	return SubscribeAny(n, topic, qos, Handle[T, M](handle))
}

// SubscribeAny receives a topic that may have one of several types. It reads one type at a time,
// and changes to another when only that one is published.
func SubscribeAny(n *Node, topic string, qos QoS, first Handler, others ...Handler) (*Subscription, error) {
	return (&Subscription{node: n, qos: qos, handlers: append([]Handler{first}, others...)}).start(topic)
}

// SubscribeToOffer receives the latest of a topic reliably, and from before it began, as far as all publishers offer that.
func SubscribeToOffer[T any, M Message[T]](n *Node, topic string, handle func(*T)) (*Subscription, error) {
	return (&Subscription{node: n, qos: Latched, adapts: true, handlers: []Handler{Handle[T, M](handle)}}).start(topic)
}

func (s *Subscription) start(topic string) (_ *Subscription, err error) {
	n := s.node
	if s.name, err = n.names.resolve(topic, topicName); err != nil {
		return nil, err
	}
	s.stopped = make(chan struct{})
	if err := s.open(s.handlers[0]); err != nil {
		return nil, err
	}
	var ctx context.Context
	ctx, s.stop = context.WithCancel(n.ctx)
	n.Go(func(context.Context) {
		defer close(s.stopped)
		if err := s.receive(ctx); err != nil {
			n.Log.Errorf("%v", err)
		}
	})
	return s, nil
}

// Name is the topic's full name.
func (s *Subscription) Name() string { return s.name }

// Publishers counts the matched publishers.
func (s *Subscription) Publishers() int { return len(s.endpoint.Load().reader.Matches()) }

// Malformed counts the samples that were dropped because they could not be decoded.
func (s *Subscription) Malformed() uint64 { return s.dropped.count.Load() }

// Close ends the subscription before its node does, and waits for its handler.
func (s *Subscription) Close() error {
	s.stop()
	select {
	case <-s.stopped:
		return s.node.closeReader(s.endpoint.Load())
	case <-s.node.ctx.Done():
		return nil
	}
}

func (s *Subscription) open(h Handler) error {
	e := describe(s.name, "rt"+s.name, h.messageType, s.qos, "")
	for _, other := range s.handlers {
		e.accepted = append(e.accepted, ddsType(other.messageType.Name))
	}
	if err := s.node.openReader(e); err != nil {
		return err
	}
	s.endpoint.Store(e)
	return nil
}

func (s *Subscription) receive(ctx context.Context) error {
	for current := 0; ctx.Err() == nil; {
		changed := s.node.participant.Changed()
		if published, offered := s.published(current), s.offered(); published != current || offered != s.qos {
			s.qos = offered
			if err := s.node.closeReader(s.endpoint.Load()); err != nil {
				return err
			}
			if err := s.open(s.handlers[published]); err != nil {
				return err
			}
			current = published
		}
		s.node.drain(ctx, changed, s.endpoint.Load(), &s.dropped, func(sample dds.Sample) error {
			return s.handlers[current].handle(sample.Payload)
		})
	}
	return nil
}

// published returns the index of a handler whose type has a publisher, preferring the current one.
func (s *Subscription) published(current int) int {
	if len(s.handlers) == 1 {
		return current
	}
	e, choice := s.endpoint.Load(), current
	for _, remote := range s.node.participant.Discovered(e.Topic) {
		switch i := slices.Index(e.accepted, remote.Type); {
		case !remote.IsWriter || i < 0:
		case i == current:
			return current
		default:
			choice = i
		}
	}
	return choice
}

// offered returns the best quality of service that matches every publisher, if the subscription adapts and there is one.
func (s *Subscription) offered() QoS {
	if !s.adapts {
		return s.qos
	}
	best, found := Latched, false
	for _, remote := range s.node.participant.Discovered(s.endpoint.Load().Topic) {
		if remote.IsWriter {
			best.Reliable, best.Latched, found = best.Reliable && remote.QoS.Reliable, best.Latched && remote.QoS.Latched, true
		}
	}
	if !found {
		return s.qos
	}
	return best
}

// drain hands a reader's samples to handle until ctx ends or interrupt, which may be nil, closes.
// A sample for which handle fails counts as malformed.
func (n *Node) drain(ctx context.Context, interrupt <-chan struct{}, e *localEndpoint, dropped *dropCounter, handle func(dds.Sample) error) {
	for {
		for ctx.Err() == nil {
			sample, ok := e.reader.Take()
			if !ok {
				break
			}
			if err := handle(sample); err != nil {
				dropped.add(n.Log, e.name, err)
			}
		}
		select {
		case <-e.reader.Available():
		case <-interrupt:
			return
		case <-ctx.Done():
			return
		}
	}
}

// dropCounter counts malformed samples, and warns each time that the count has doubled.
type dropCounter struct{ count atomic.Uint64 }

func (c *dropCounter) add(log *Logger, name string, err error) {
	if count := c.count.Add(1); bits.OnesCount64(count) == 1 {
		log.Warnf("%s: dropped a sample, %d so far: %v", name, count, err)
	}
}
