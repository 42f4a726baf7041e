package mavlink

import (
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/mavlink/offboard"
	"pcdbcbs/internal/driver/mavlink/wire"
)

// releasePatience is how long the ports of a process that has just ended may stay taken.
const releasePatience = 500 * time.Millisecond

type memory struct {
	Phase    driver.Phase
	Vehicles []vehicleMemory
}

type vehicleMemory struct {
	Link             string // with the ports that the vehicle knows
	Beat             wire.Heartbeat
	Guide            offboard.Guide
	Floor            driver.RobotSetpoint
	Hop              float64
	Modes            []uint32
	Flying, Released bool
}

func (t *team) Memory() any {
	m := memory{Phase: t.phase}
	for _, v := range t.vehicles {
		m.Vehicles = append(m.Vehicles, vehicleMemory{v.link.Again(), v.beat.message, v.guide, v.floor, v.hop, v.modes, v.flying, v.released})
	}
	return m
}

// Inherit takes each vehicle for just heard, since its next heartbeat may be a second away. Its first
// frame of any kind shows the way back to it.
func (t *team) Inherit(recall func(any) error) error {
	var m memory
	if err := recall(&m); err != nil {
		return err
	}
	var addresses []string
	for i, known := range m.Vehicles {
		v := t.vehicles[i]
		v.now, v.contact = t.now, contact{dialect: dialects[known.Beat.Autopilot], hasOrigin: true}
		v.peer.set(nil, t.now)
		v.beat.set(known.Beat, t.now)
		v.guide, v.floor, v.hop, v.modes, v.flying, v.released = known.Guide, known.Floor, known.Hop, known.Modes, known.Flying, known.Released
		addresses = append(addresses, known.Link)
	}
	t.phase = m.Phase
	for began := time.Now(); ; time.Sleep(time.Millisecond) {
		if err := t.connect(addresses); err == nil || time.Since(began) > releasePatience {
			return err
		}
	}
}
