package crazyswarm

import (
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
)

const (
	// confirmTime is how long the robots must keep their places to show that they changed controller.
	confirmTime = 600 * time.Millisecond
	// closingShare, of a cable's length, is how far a robot may move towards the payload in that time.
	closingShare = 0.12
	// shrinkRate, in cable lengths a second, is how fast the robots may do so on average. If all have
	// missed the change, they must be caught while they are slow.
	shrinkRate = 0.34
	// payloadPatience outlasts a usual drop-out of the payload's marker.
	payloadPatience = 130 * time.Millisecond
)

// handover is the change between the stock controller, which lifts and lands the payload, and the
// payload controller. The same packet is a robot's own setpoint to the first and the payload's to
// the second, so the stream changes together with the parameter.
type handover struct {
	wanted      bool  // the payload controller
	byPayload   bool  // the stream means the payload
	pending     reply // of the parameter, until which the stream keeps its meaning
	unconfirmed bool
	distrust    bool // motion capture has failed the payload controller, and the team has not rested since
	since       time.Duration
	places      []r3.Vec      // of the bodies when the stream changed
	shrunk      float64       // the mean way of the robots towards the payload since, smoothed
	watched     time.Duration // when that was last measured
}

// trustsPayload gives up on the payload sooner than the mission does, since the firmware steers by
// its last position however old that is. It also steers by every body's, and no parameter shields those.
func (d *swarm) trustsPayload(s driver.Setpoint) bool {
	h := &d.handover
	h.distrust = !d.bodies[d.team.Size()].Fresh(d.now, payloadPatience) || h.distrust && s.Payload.Velocity != r3.Vec{}
	h.distrust = h.distrust || slices.ContainsFunc(d.bodies, d.belied)
	return !h.distrust
}

// handOver moves towards the controller that is wanted.
func (d *swarm) handOver(toPayload bool) {
	h := &d.handover
	if toPayload != h.wanted {
		d.choose(toPayload)
	}
	select {
	case err := <-h.pending:
		d.fail(err)
		h.byPayload, h.pending, h.since = h.wanted && err == nil, nil, d.now
		h.places, h.shrunk, h.watched = nil, 0, d.now
		for _, body := range d.bodies {
			h.places = append(h.places, body.Position)
		}
	default:
	}
}

// choose sends the robots the parameter for a controller.
func (d *swarm) choose(payload bool) {
	h, controller := &d.handover, d.liftingController()
	if payload {
		controller = firmware.Payload
	}
	send := func() reply {
		return d.server.setParameters(d.forAll(values{controllerParameter: float64(controller)}))
	}
	h.wanted, h.pending, h.unconfirmed = payload, send(), payload
	d.errands.replace(d.now + spacing/2)
	d.errands.repeat(send)
}

// watchHandover confirms the change by its effect. A robot that has missed it takes the payload's
// setpoint for its own, and makes for the payload.
func (d *swarm) watchHandover() error {
	const memory = 3 // ticks
	h := &d.handover
	if !h.unconfirmed || h.pending != nil || !h.byPayload {
		return nil
	}
	h.unconfirmed = d.now-h.since < confirmTime
	closings, mean := make([]float64, len(d.robots)), 0.0
	for i := range closings {
		towards := r3.Sub(h.places[d.team.Size()], h.places[i])
		closings[i] = r3.Dot(r3.Sub(d.bodies[i].Position, h.places[i]), r3.Unit(towards))
		mean += closings[i] / float64(len(closings))
	}
	gain := (mean - h.shrunk) / memory
	h.shrunk += gain
	robot := slices.Index(closings, slices.Max(closings))
	if length := d.team.Robots[robot].CableLength; closings[robot] > closingShare*length || gain > shrinkRate*length*max(d.now-h.watched, tick).Seconds() {
		h.byPayload = false // without waiting for the parameter
		return fmt.Errorf("%s did not change to the payload controller: it moved %.2f m towards the payload", d.fleet.robots[robot].name, closings[robot])
	}
	h.watched = d.now
	return nil
}
