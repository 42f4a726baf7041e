package ros

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"pcdbcbs/internal/ros/cdr"
	"pcdbcbs/internal/ros/dds"
	"pcdbcbs/internal/ros/msgs"
)

// The two middlewares tie a reply to its request in different ways. Fast DDS sends the request's
// identity beside the payload. Cyclone DDS puts a header inside it, which the server copies. Each
// exchange here follows the peer's vendor.

// cycloneHeader precedes a request or a reply to or from Cyclone DDS. It keeps the alignment of
// what follows.
type cycloneHeader struct {
	client   uint64
	sequence int64
}

func (h *cycloneHeader) Code(c *cdr.Codec) { cdr.Number(c, &h.client); cdr.Number(c, &h.sequence) }

// replyMatchTime is how long a reply waits for discovery to find its client's reader.
const replyMatchTime = 5 * time.Second

// Serve offers a service.
func Serve[Request, Response any](n *Node, name string, service msgs.Service[Request, Response], handle func(*Request) *Response) error {
	return n.serve(name, service.Request, service.Response, func(call *serviceCall) error {
		var request Request
		if err := call.decode(value(&request)); err != nil {
			return err
		}
		call.reply(value(handle(&request)))
		return nil
	})
}

// serviceEndpoints describes the two DDS topics of a service, for a server or a client. Cyclone
// DDS pairs them by an id in their user data, under the given key.
func (n *Node) serviceEndpoints(name string, request, response msgs.Type, idKey string) (requests, replies *localEndpoint, err error) {
	if name, err = n.names.resolve(name, serviceName); err != nil {
		return nil, nil, err
	}
	id := fmt.Sprintf("%s=%x.%d;", idKey, n.participant.GUID(), n.serviceCount.Add(1))
	return describe(name, "rq"+name+"Request", request, serviceQoS, id),
		describe(name, "rr"+name+"Reply", response, serviceQoS, id), nil
}

type server struct {
	node              *Node
	requests, replies *localEndpoint
	dropped           dropCounter
}

// serve offers a service whose handler may reply at any later time.
func (n *Node) serve(name string, request, response msgs.Type, handle func(*serviceCall) error) (err error) {
	s := &server{node: n}
	if s.requests, s.replies, err = n.serviceEndpoints(name, request, response, "serviceid"); err != nil {
		return err
	}
	if err := n.openWriter(s.replies); err != nil {
		return err
	}
	if err := n.openReader(s.requests); err != nil {
		return err
	}
	n.Go(func(ctx context.Context) {
		n.drain(ctx, nil, s.requests, &s.dropped, func(sample dds.Sample) error {
			return handle(&serviceCall{server: s, request: sample})
		})
	})
	return nil
}

// serviceCall is a request that awaits its reply.
type serviceCall struct {
	*server
	request dds.Sample
	header  cycloneHeader
}

func (c *serviceCall) fromCyclone() bool { return c.request.Identity.GUID.IsCyclone() }

func (c *serviceCall) decode(values ...cdr.Value) error {
	if c.fromCyclone() {
		values = slices.Insert(values, 0, cdr.Value(&c.header))
	}
	return cdr.Unmarshal(c.request.Payload, values...)
}

// reply does not block: if the client's reader is not matched yet, the reply waits on its own.
func (c *serviceCall) reply(values ...cdr.Value) {
	var related dds.Identity
	if c.fromCyclone() {
		values = slices.Insert(values, 0, cdr.Value(&c.header))
	} else if related = c.request.Identity; c.request.Related.GUID != (dds.GUID{}) {
		related.GUID = c.request.Related.GUID
	}
	payload := cdr.Marshal(values...)
	send := func() {
		if _, err := c.replies.writer.Write(payload, related); err != nil {
			c.node.Log.Errorf("%s: %v", c.replies.name, err)
		}
	}
	if c.clientListens() {
		send()
		return
	}
	c.node.Go(func(ctx context.Context) {
		ctx, cancel := context.WithTimeout(ctx, replyMatchTime)
		defer cancel()
		if c.node.participant.Await(ctx, c.clientListens) != nil {
			c.node.Log.Debugf("%s: the client has gone before its reply", c.replies.name)
		}
		send()
	})
}

// clientListens reports whether the reply writer has matched the reader of this request's client.
func (c *serviceCall) clientListens() bool {
	matches, writer, named := c.replies.writer.Matches(), c.request.Identity.GUID, c.request.Related.GUID
	if named != (dds.GUID{}) && named != writer {
		_, matched := matches[named]
		return matched
	}
	var wanted string
	for _, remote := range c.node.participant.Discovered(c.requests.Topic) {
		if remote.GUID == writer {
			wanted = clientID(remote.UserData)
		}
	}
	return slices.ContainsFunc(c.node.participant.Discovered(c.replies.Topic), func(remote dds.Discovered) bool {
		_, matched := matches[remote.GUID]
		return matched && remote.GUID.SameParticipant(writer) && clientID(remote.UserData) == wanted
	})
}

func clientID(userData string) string {
	for entry := range strings.SplitSeq(userData, ";") {
		if id, ok := strings.CutPrefix(entry, "clientid="); ok {
			return id
		}
	}
	return ""
}
