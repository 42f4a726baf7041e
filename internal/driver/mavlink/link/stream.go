package link

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"pcdbcbs/internal/driver/mavlink/wire"
)

const (
	retryPause = 250 * time.Millisecond
	readSize   = 1 << 16 // holds any datagram
)

type dialFunc func() (io.ReadWriteCloser, error)

// callNow fails unless the first attempt to connect succeeds. Later ones are left to [Link.call].
func (l *Link) callNow(dial dialFunc) error {
	conn, err := dial()
	if err != nil {
		return err
	}
	read := l.attach(conn)
	l.workers.Go(func() {
		l.rest(read())
		l.call(dial)
	})
	return nil
}

// call connects again and again, until the link is closed.
func (l *Link) call(dial dialFunc) {
	for l.ctx.Err() == nil {
		conn, err := dial()
		if err == nil {
			read := l.attach(conn)
			l.setErr(nil)
			err = read()
		}
		l.rest(err)
	}
}

// rest records why the link is down, and waits before the next attempt.
func (l *Link) rest(cause error) {
	if errors.Is(cause, io.EOF) {
		cause = errors.New("the other side hung up")
	}
	l.setErr(fmt.Errorf("%s is down: %w", l, cause))
	select {
	case <-time.After(retryPause):
	case <-l.ctx.Done():
	}
}

// attach makes a connection a peer at once. The function that it returns reads from the connection
// until that breaks or the link ends, and closes it.
func (l *Link) attach(conn io.ReadWriteCloser) (read func() error) {
	ctx, detach := context.WithCancel(l.ctx)
	peer := l.addPeer(ctx, conn)
	l.closeWhenDone(ctx, conn)
	return func() error {
		defer detach()
		var parser wire.Parser
		buffer := make([]byte, readSize)
		for {
			n, err := conn.Read(buffer)
			l.deliver(parser.Feed(buffer[:n]), peer)
			if err != nil {
				return err
			}
		}
	}
}

// closeWhenDone ends the reads that are blocked on c once ctx has ended.
func (l *Link) closeWhenDone(ctx context.Context, c io.Closer) {
	l.workers.Go(func() {
		<-ctx.Done()
		_ = c.Close() // nothing is lost that could be saved
	})
}
