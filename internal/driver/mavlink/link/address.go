package link

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
)

const (
	loopback    = "127.0.0.1"
	defaultBaud = 921600
)

// endpoint is a parsed address.
type endpoint struct {
	scheme string
	place  string // host:port, or a device
	baud   int
	local  int // the port that udpout writes from; 0 is any
}

func parse(address string) (endpoint, error) {
	scheme, rest, _ := strings.Cut(strings.TrimSpace(address), "://")
	switch scheme {
	case "serial":
		return parseSerial(rest)
	case "udpout":
		return parseUDPOut(rest)
	case "udpin", "tcpin", "tcpout":
		place, err := parseHostPort(rest)
		return endpoint{scheme: scheme, place: place}, err
	case "udp", "tcp":
		return endpoint{}, fmt.Errorf("write %sin:// to wait for the vehicle, or %sout:// to call it", scheme, scheme)
	}
	return endpoint{}, errors.New("expected udpin://, udpout://, tcpin:// or tcpout:// and HOST:PORT, or serial://DEVICE:BAUD")
}

func parseHostPort(text string) (string, error) {
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		return "", errors.New("expected HOST:PORT, or :PORT for this computer only")
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return "", fmt.Errorf("the port %q is not a number up to 65535", port)
	}
	if host == "" {
		host = loopback
	}
	return net.JoinHostPort(host, port), nil
}

func parseUDPOut(text string) (endpoint, error) {
	far, option, given := strings.Cut(text, "?")
	place, err := parseHostPort(far)
	if err != nil || !given {
		return endpoint{scheme: "udpout", place: place}, err
	}
	port, named := strings.CutPrefix(option, "local=")
	local, err := strconv.ParseUint(port, 10, 16)
	if !named || err != nil {
		return endpoint{}, errors.New("expected ?local= and the port to write from")
	}
	return endpoint{scheme: "udpout", place: place, local: int(local)}, nil
}

// parseSerial allows for colons in a device's name, as under /dev/serial/by-path.
func parseSerial(text string) (endpoint, error) {
	e := endpoint{scheme: "serial", place: text, baud: defaultBaud}
	if i := strings.LastIndexByte(text, ':'); i >= 0 {
		if baud, err := strconv.Atoi(text[i+1:]); err == nil {
			e.place, e.baud = text[:i], baud
		}
	}
	if e.place == "" || e.baud <= 0 {
		return endpoint{}, errors.New("expected a device and a positive baud rate, as in serial:///dev/ttyUSB0:921600")
	}
	return e, nil
}
