package link

import (
	"errors"
	"io"

	"go.bug.st/serial"
)

func (l *Link) openSerial() (io.ReadWriteCloser, error) {
	port, err := serial.Open(l.endpoint.place, &serial.Mode{BaudRate: l.endpoint.baud})
	if refusal := (*serial.PortError)(nil); errors.As(err, &refusal) && refusal.Code() == serial.PermissionDenied {
		return nil, errors.New("permission denied; join the group that owns the device, usually dialout")
	}
	if err != nil {
		return nil, err
	}
	return port, nil
}
