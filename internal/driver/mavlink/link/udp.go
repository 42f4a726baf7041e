package link

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"slices"
	"syscall"

	"pcdbcbs/internal/driver/mavlink/wire"
)

// maxCallers bounds the addresses that are answered: a vehicle may have a new one after each reboot.
const maxCallers = 64

func (l *Link) dialUDP() (io.ReadWriteCloser, error) {
	dialer := net.Dialer{Timeout: dialTimeout, LocalAddr: &net.UDPAddr{Port: l.endpoint.local}}
	conn, err := dialer.DialContext(l.ctx, "udp", l.endpoint.place)
	if err != nil {
		return nil, err
	}
	l.local.Store(int64(conn.LocalAddr().(*net.UDPAddr).Port))
	return patientUDP{conn}, nil
}

// patientUDP keeps its socket, and so its port, while nothing listens at the far end.
type patientUDP struct{ net.Conn }

func (c patientUDP) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if errors.Is(err, syscall.ECONNREFUSED) {
		return 0, nil
	}
	return n, err
}

func (l *Link) listenUDP() error {
	conn, err := net.ListenPacket("udp", l.endpoint.place)
	if err != nil {
		return err
	}
	l.endpoint.place = conn.LocalAddr().String()
	l.closeWhenDone(l.ctx, conn)
	l.workers.Go(func() { l.serveUDP(conn.(*net.UDPConn)) })
	return nil
}

// caller is an address that has written to a listening link.
type caller struct {
	conn    *net.UDPConn
	address netip.AddrPort
	parser  wire.Parser // bridges from serial lines cut frames anywhere
	peer    *Peer
	forget  context.CancelFunc
}

func (c *caller) Write(p []byte) (int, error) { return c.conn.WriteToUDPAddrPort(p, c.address) }

func (l *Link) serveUDP(conn *net.UDPConn) {
	var callers []*caller // the one heard longest ago is first
	buffer := make([]byte, readSize)
	for l.ctx.Err() == nil {
		n, address, err := conn.ReadFromUDPAddrPort(buffer)
		if err != nil {
			l.rest(err)
			l.setErr(nil)
			continue
		}
		var from *caller
		if i := slices.IndexFunc(callers, func(c *caller) bool { return c.address == address }); i >= 0 {
			from = callers[i]
			callers = slices.Delete(callers, i, i+1)
		} else {
			ctx, forget := context.WithCancel(l.ctx)
			from = &caller{conn: conn, address: address, forget: forget}
			from.peer = l.addPeer(ctx, from)
		}
		if callers = append(callers, from); len(callers) > maxCallers {
			callers[0].forget()
			callers = slices.Delete(callers, 0, 1)
		}
		l.deliver(from.parser.Feed(buffer[:n]), from.peer)
	}
}
