package ros

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"pcdbcbs/internal/ros/cdr"
	"pcdbcbs/internal/ros/dds"
	"pcdbcbs/internal/ros/msgs"
)

// DefaultTimeout ends a call whose context has no deadline.
const DefaultTimeout = 10 * time.Second

// cycloneSettleTime holds back requests to a new Cyclone DDS server. It discovers us up to a second
// after we discover it, drops requests until then, and gives no sign of being ready.
const cycloneSettleTime = 1500 * time.Millisecond

// bound returns a context that has a deadline and ends with the node.
func (n *Node) bound(ctx context.Context) (context.Context, context.CancelFunc) {
	deadline, ok := ctx.Deadline()
	if !ok {
		deadline = time.Now().Add(DefaultTimeout)
	}
	ctx, cancelCause := context.WithCancelCause(ctx)
	stop := context.AfterFunc(n.ctx, func() { cancelCause(errNodeClosed) })
	ctx, cancel := context.WithDeadline(ctx, deadline)
	return ctx, func() { stop(); cancel(); cancelCause(nil) }
}

// Client calls a service. Create it at start-up, so that discovery is over by the first call.
type Client[Request, Response any] struct{ raw *rawClient }

// NewClient creates a client, whether or not there is a server yet.
func NewClient[Request, Response any](n *Node, name string, service msgs.Service[Request, Response]) (*Client[Request, Response], error) {
	raw, err := n.newClient(name, service.Request, service.Response)
	if err != nil {
		return nil, err
	}
	return &Client[Request, Response]{raw}, nil
}

// Call waits for a server, sends the request once, and waits for the reply, all within ctx's
// deadline or [DefaultTimeout].
func (c *Client[Request, Response]) Call(ctx context.Context, request *Request) (*Response, error) {
	response := new(Response)
	if err := c.raw.call(ctx, []cdr.Value{value(request)}, value(response)); err != nil {
		return nil, err
	}
	return response, nil
}

type rawClient struct {
	node              *Node
	requests, replies *localEndpoint
	dropped           dropCounter
	cycloneID         uint64

	mutex           sync.Mutex
	cycloneSequence int64
	pending         map[pendingKey]chan []byte
}

// pendingKey identifies a request. The two conventions number them separately.
type pendingKey struct {
	cyclone  bool
	sequence int64
}

func (n *Node) newClient(name string, request, response msgs.Type) (c *rawClient, err error) {
	c = &rawClient{node: n, cycloneID: rand.Uint64(), pending: map[pendingKey]chan []byte{}}
	if c.requests, c.replies, err = n.serviceEndpoints(name, request, response, "clientid"); err != nil {
		return nil, err
	}
	if err := n.openReader(c.replies); err != nil {
		return nil, err
	}
	if err := n.openWriter(c.requests); err != nil {
		return nil, err
	}
	n.Go(func(ctx context.Context) { n.drain(ctx, nil, c.replies, &c.dropped, c.deliver) })
	return c, nil
}

func (c *rawClient) call(ctx context.Context, request []cdr.Value, response ...cdr.Value) error {
	ctx, cancel := c.node.bound(ctx)
	defer cancel()
	cyclone, err := c.awaitServer(ctx)
	if err != nil {
		return err
	}
	reply := make(chan []byte, 1)
	key, err := c.send(cyclone, request, reply)
	if err != nil {
		return fmt.Errorf("%s: %w", c.requests.name, err)
	}
	defer c.forget(key)

	select {
	case payload := <-reply:
		if cyclone {
			response = slices.Insert(response, 0, cdr.Value(new(cycloneHeader)))
		}
		if err := cdr.Unmarshal(payload, response...); err != nil {
			c.dropped.add(c.node.Log, c.replies.name, err)
			return fmt.Errorf("the reply of %s: %w", c.requests.name, err)
		}
		return nil
	case <-ctx.Done():
		return fmt.Errorf("%s did not reply: %w", c.requests.name, context.Cause(ctx))
	}
}

// awaitServer waits until a server is ready for requests, and tells whether it is Cyclone's.
func (c *rawClient) awaitServer(ctx context.Context) (cyclone bool, err error) {
	var servers map[bool]time.Time
	if err := c.node.participant.Await(ctx, func() bool { servers = c.servers(); return len(servers) > 0 }); err != nil {
		return false, fmt.Errorf("nobody offers %s: %w", c.requests.name, err)
	}
	if len(servers) > 1 {
		return false, fmt.Errorf("%s has servers under both Fast DDS and Cyclone DDS, which no one request can address", c.requests.name)
	}
	since, cyclone := servers[true]
	if cyclone {
		if err := Sleep(ctx, time.Until(since.Add(cycloneSettleTime))); err != nil {
			return false, fmt.Errorf("%s is not ready yet: %w", c.requests.name, err)
		}
	}
	return cyclone, nil
}

// servers returns when the newest server of each vendor was matched, by whether that is Cyclone.
func (c *rawClient) servers() map[bool]time.Time {
	servers, writers := map[bool]time.Time{}, c.replies.reader.Matches()
	for reader, since := range c.requests.writer.Matches() {
		for writer := range writers {
			if reader.SameParticipant(writer) && since.After(servers[reader.IsCyclone()]) {
				servers[reader.IsCyclone()] = since
			}
		}
	}
	return servers
}

// send holds the mutex until the request is pending, so that its reply cannot overtake it.
func (c *rawClient) send(cyclone bool, request []cdr.Value, reply chan []byte) (key pendingKey, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if cyclone {
		c.cycloneSequence++
		key = pendingKey{true, c.cycloneSequence}
		request = slices.Insert(request, 0, cdr.Value(&cycloneHeader{c.cycloneID, key.sequence}))
		_, err = c.requests.writer.Write(cdr.Marshal(request...), dds.Identity{})
	} else {
		key.sequence, err = c.requests.writer.Write(cdr.Marshal(request...), dds.Identity{GUID: c.replies.reader.GUID()})
	}
	if err == nil {
		c.pending[key] = reply
	}
	return key, err
}

func (c *rawClient) forget(key pendingKey) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	delete(c.pending, key)
}

// deliver passes a reply to its caller. Every client sees the replies to all the others too.
func (c *rawClient) deliver(sample dds.Sample) error {
	key := pendingKey{sample.Identity.GUID.IsCyclone(), sample.Related.Sequence}
	ours := sample.Related.GUID == c.replies.reader.GUID() || sample.Related.GUID == c.requests.writer.GUID()
	if key.cyclone {
		var header cycloneHeader
		if err := cdr.Unmarshal(sample.Payload, &header); err != nil {
			return err
		}
		key.sequence, ours = header.sequence, header.client == c.cycloneID
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if reply := c.pending[key]; ours && reply != nil {
		reply <- sample.Payload
		delete(c.pending, key)
	}
	return nil
}
