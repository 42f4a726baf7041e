package crazyswarm

import (
	"cmp"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/crazyswarm/escort"
)

type memory struct {
	Phase     driver.Phase
	Backend   backend
	Escort    *escort.Escort
	ByPayload bool
}

func (d *swarm) Memory() any {
	return memory{d.phase, d.known.backend, d.escort.Escort, d.handover.wanted}
}

func (d *swarm) Inherit(recall func(any) error) error {
	m := memory{Escort: escort.New(d.team)}
	if err := recall(&m); err != nil {
		return err
	}
	d.waiting, d.phase, d.known = false, m.Phase, inventory{backend: m.Backend}
	d.escort = escorting{Escort: m.Escort, at: d.now}
	if d.firmware == payloadFirmware { // the last change may not have reached the server
		d.choose(m.ByPayload)
		d.handover.byPayload, d.handover.unconfirmed = m.ByPayload, false
	}
	return nil
}

// standBy is the poll of an heir that has not inherited. It has met the server by then, so that no
// discovery delays its first setpoint.
func (d *swarm) standBy() driver.Status {
	return driver.Status{Unready: cmp.Or(d.server.connected(), d.each(d.failing))}
}
