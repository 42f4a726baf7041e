package link

import (
	"io"
	"net"
	"time"
)

const dialTimeout = 2 * time.Second

func (l *Link) dialTCP() (io.ReadWriteCloser, error) {
	conn, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(l.ctx, "tcp", l.endpoint.place)
	if err != nil {
		return nil, err
	}
	return promptTCP(conn), nil
}

func (l *Link) listenTCP() error {
	listener, err := net.Listen("tcp", l.endpoint.place)
	if err != nil {
		return err
	}
	l.endpoint.place = listener.Addr().String()
	l.closeWhenDone(l.ctx, listener)
	l.workers.Go(func() {
		for l.ctx.Err() == nil {
			conn, err := listener.Accept()
			if err != nil {
				l.rest(err)
				continue
			}
			l.setErr(nil)
			read := l.attach(promptTCP(conn))
			l.workers.Go(func() { _ = read() }) // it is for the caller to call again
		}
	})
	return nil
}

// promptTCP keeps the kernel from saving up minutes of old setpoints while a connection is stalled.
func promptTCP(conn net.Conn) net.Conn {
	_ = conn.(*net.TCPConn).SetWriteBuffer(4096) // fails only on a broken connection, as reading will
	return conn
}
