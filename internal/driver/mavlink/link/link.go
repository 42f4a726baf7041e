// Package link carries MAVLink over serial ports, UDP and TCP, without ever blocking its caller.
package link

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"pcdbcbs/internal/driver/mavlink/wire"
)

// inboxSize bounds the frames that wait for [Link.Receive]. Beyond it the oldest are forgotten.
const inboxSize = 4096

// Link is one endpoint, with any number of peers. It is safe for concurrent use.
type Link struct {
	endpoint endpoint
	self     wire.Address

	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup

	sent, dropped, received atomic.Int64
	local                   atomic.Int64 // the port that udpout writes from

	mu    sync.Mutex
	peers []*Peer
	inbox []Received
	err   error
}

// Received is a frame and the way back to its sender.
type Received struct {
	wire.Frame
	From *Peer
}

// Counts are a link's totals, in frames.
type Counts struct {
	Sent     int64 // all that were handed over
	Dropped  int64 // of those, the ones that could not leave in time
	Received int64
}

// Open opens the endpoint at an address, and sends from there as self. The addresses are
//
//	udpin://HOST:PORT     listens, and answers whoever writes
//	udpout://HOST:PORT    writes from any port, or with ?local=PORT from that one
//	tcpin://HOST:PORT     listens
//	tcpout://HOST:PORT    calls, and calls again for as long as there is no connection
//	serial://DEVICE:BAUD  opens the device again after it was unplugged
//
// An empty HOST is the loopback address.
func Open(address string, self wire.Address) (*Link, error) {
	endpoint, err := parse(address)
	if err != nil {
		return nil, fmt.Errorf("the MAVLink address %q: %w", address, err)
	}
	l := &Link{endpoint: endpoint, self: self}
	l.ctx, l.stop = context.WithCancel(context.Background())
	switch endpoint.scheme {
	case "udpin":
		err = l.listenUDP()
	case "udpout":
		err = l.callNow(l.dialUDP)
	case "tcpin":
		err = l.listenTCP()
	case "tcpout":
		l.workers.Go(func() { l.call(l.dialTCP) }) // an autopilot may well start after us
	case "serial":
		err = l.callNow(l.openSerial)
	}
	if err != nil {
		l.stop()
		return nil, fmt.Errorf("cannot open %s: %w", l, err)
	}
	return l, nil
}

// String returns the address in full, with the port that the system chose if it was 0.
func (l *Link) String() string {
	address := l.endpoint.scheme + "://" + l.endpoint.place
	if l.endpoint.baud > 0 {
		address += fmt.Sprint(":", l.endpoint.baud)
	}
	if l.endpoint.local > 0 {
		address += fmt.Sprint("?local=", l.endpoint.local)
	}
	return address
}

// Roams reports whether the link writes datagrams from another port each time that it is opened.
func (l *Link) Roams() bool { return l.endpoint.scheme == "udpout" && l.endpoint.local == 0 }

// Again returns the address at which another process would look the same to the far end.
func (l *Link) Again() string {
	if l.Roams() {
		return fmt.Sprint(l, "?local=", l.local.Load())
	}
	return l.String()
}

// Baud returns a serial link's bits per second, and 0 for any other.
func (l *Link) Baud() int { return l.endpoint.baud }

// Receive returns the frames that have arrived since it was last called.
func (l *Link) Receive() []Received {
	l.mu.Lock()
	defer l.mu.Unlock()
	inbox := l.inbox
	l.inbox = nil
	return inbox
}

// Broadcast sends a message to every peer.
func (l *Link) Broadcast(message wire.Message) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, peer := range l.peers {
		peer.Send(message)
	}
}

// Counts returns the totals so far.
func (l *Link) Counts() Counts { return Counts{l.sent.Load(), l.dropped.Load(), l.received.Load()} }

// Err returns why the link is down at present, or nil.
func (l *Link) Err() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.err
}

// Close gives the frames that are waiting a moment to leave, and ends the link.
func (l *Link) Close() {
	l.mu.Lock()
	peers := slices.Clone(l.peers)
	l.mu.Unlock()
	ctx, cancel := context.WithTimeout(l.ctx, maxWait)
	defer cancel()
	for _, peer := range peers {
		peer.flush(ctx)
	}
	l.stop()
	l.workers.Wait()
}

func (l *Link) setErr(err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.err = err
}

func (l *Link) deliver(frames []wire.Frame, from *Peer) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, frame := range frames {
		l.inbox = append(l.inbox, Received{frame, from})
	}
	l.inbox = l.inbox[max(0, len(l.inbox)-inboxSize):]
	l.received.Add(int64(len(frames)))
}
