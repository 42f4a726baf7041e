package link

import (
	"context"
	"io"
	"slices"
	"sync/atomic"
	"time"

	"pcdbcbs/internal/driver/mavlink/wire"
)

const (
	queueSize = 256
	// maxWait is how long a frame may wait to be written. A late pose or setpoint is worse than
	// none, and commands are repeated.
	maxWait = 200 * time.Millisecond
)

// Peer is one far end of a link: a serial line, a TCP connection or a UDP address. Everything behind
// it hears all that it is sent.
type Peer struct {
	link  *Link
	queue chan outgoing
	gone  atomic.Bool
}

// outgoing is a message, or else a marker whose channel is closed when its turn comes.
type outgoing struct {
	message wire.Message
	queued  time.Time
	reached chan struct{}
}

// Send queues a message, or drops it if the peer is nil, gone or far behind.
func (p *Peer) Send(message wire.Message) {
	if p == nil {
		return
	}
	p.link.sent.Add(1)
	if !p.gone.Load() {
		select {
		case p.queue <- outgoing{message: message, queued: time.Now()}:
			return
		default:
		}
	}
	p.link.dropped.Add(1)
}

// flush waits until all that was sent before has been written or dropped.
func (p *Peer) flush(ctx context.Context) {
	marker := outgoing{reached: make(chan struct{})}
	select {
	case p.queue <- marker:
	case <-ctx.Done():
	}
	select {
	case <-marker.reached:
	case <-ctx.Done():
	}
}

// addPeer returns a peer that writes to w until ctx ends.
func (l *Link) addPeer(ctx context.Context, w io.Writer) *Peer {
	p := &Peer{link: l, queue: make(chan outgoing, queueSize)}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.peers = append(l.peers, p)
	go func() { // Close does not wait for this: closing a stalled serial port does not end a write to it
		p.write(ctx, w)
		p.gone.Store(true)
		l.mu.Lock()
		defer l.mu.Unlock()
		l.peers = slices.DeleteFunc(l.peers, func(other *Peer) bool { return other == p })
	}()
	return p
}

func (p *Peer) write(ctx context.Context, w io.Writer) {
	var bytes []byte
	for sequence := uint8(0); ; sequence++ {
		var next outgoing
		select {
		case next = <-p.queue:
		case <-ctx.Done():
			return
		}
		if next.reached != nil {
			close(next.reached)
			continue
		}
		bytes = wire.Frame{Sequence: sequence, Sender: p.link.self, Message: next.message}.Append(bytes[:0])
		if time.Since(next.queued) > maxWait {
			p.link.dropped.Add(1)
		} else if _, err := w.Write(bytes); err != nil {
			p.link.dropped.Add(1) // the reader learns of a broken connection, too
		}
	}
}
