package crazyswarm

import (
	"errors"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/crazyswarm/escort"
	"pcdbcbs/internal/driver/sighting"
)

// The server forwards whatever motion capture sends, and the firmware believes any pose as far as
// these two parameters say. So the robot of a body whose samples are no sightings is made deaf.
// That is second best to a screen before the server, as the first false pose has reached the robot by then.
const (
	positionNoise, attitudeNoise = "locSrv.extPosStdDev", "locSrv.extQuatStdDev"
	// deafNoise leaves a pose no weight against the filter's largest variance of 100, and its square fits a float.
	deafNoise = 1e9
)

const (
	// A source that is slower than its topic repeats each pose for up to repeatPatience. Lest that
	// flood the radio with parameters, a robot that hears again lets such repeats pass for calmTime.
	repeatPatience = 40 * time.Millisecond
	calmTime       = time.Second
)

// hearing is how one robot's deafness last changed.
type hearing struct {
	since  time.Duration
	unsent int // copies of the parameters, since some go missing
}

// shield keeps what is no sighting from the filters of flying robots.
func (d *swarm) shield() {
	if d.escort.Escort == nil {
		return
	}
	for i := range d.robots {
		h, deaf := &d.robots[i].hearing, &d.escort.Robots[i].Deaf
		var repair values
		if misled := d.phase == driver.Running && d.misled(i); misled != *deaf {
			if *deaf, *h = misled, (hearing{d.now, repeats}); misled {
				repair = d.repair(i)
			}
		}
		if h.unsent > 0 && d.now >= h.since+time.Duration(repeats-h.unsent)*spacing {
			h.unsent--
			m := &d.fleet.robots[i]
			d.server.setParameters(append(m.parameters(d.noises(*deaf)), m.parameters(repair)...)) // nothing more could be done if it failed
		}
	}
}

// toldFalse reports whether the body's latest sample was no sighting, and has reached the robots.
func toldFalse(body driver.Body) bool { return body.Doubt != nil && !sighting.IsWithheld(body.Doubt) }

// belied reports whether the robots are being told false poses of a body.
func (d *swarm) belied(body driver.Body) bool {
	return toldFalse(body) && (!errors.Is(body.Doubt, sighting.ErrRepeated) || !body.Fresh(d.now, repeatPatience))
}

// misled does not even wait out a short repeat if it can help it, since every false pose does harm.
func (d *swarm) misled(robot int) bool {
	if !d.escort.Robots[robot].Deaf && d.now-d.robots[robot].hearing.since < calmTime {
		return d.belied(d.bodies[robot])
	}
	return toldFalse(d.bodies[robot])
}

func (d *swarm) noises(deaf bool) values {
	if deaf {
		return values{positionNoise: deafNoise, attitudeNoise: deafNoise}
	}
	usual := escort.FilterParameters(d.copies())
	return values{positionNoise: usual[positionNoise], attitudeNoise: usual[attitudeNoise]}
}

// repair deals with the first false pose, which is on the radio before the driver knows of it. A prompt
// repeat only brakes the estimate. Any other throws it off by metres a second, so the filter has to start again.
func (d *swarm) repair(robot int) values {
	body := d.bodies[robot]
	age := (d.now - body.At).Seconds()
	if errors.Is(body.Doubt, sighting.ErrRepeated) && d.escort.Absorb(robot, age) {
		return nil
	}
	at, heading := d.escort.Restart(robot, body.Pose, body.Oriented, age)
	return values{"kalman.initialX": at.X, "kalman.initialY": at.Y, "kalman.initialZ": at.Z, firstHeading: heading, restartFilter: 1}
}
