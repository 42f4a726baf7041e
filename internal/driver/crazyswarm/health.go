package crazyswarm

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/ros/msgs"
)

const (
	// statusPatience outlasts one lost message at Crazyswarm2's default of one a second.
	statusPatience = 2500 * time.Millisecond
	// lowReports in a row make a battery low in flight, where a hard manoeuvre makes one sag.
	lowReports        = 2
	estimateTolerance = 0.05 // m
	headingTolerance  = 0.1  // rad
	// leastReception is the share of broadcasts that a robot must hear. The server warns below 0.9.
	leastReception = 0.75
)

// robot is what one robot has reported.
type robot struct {
	status *msgs.Status // nil until the first
	heard  time.Duration
	low    int // reports in a row below the landing voltage

	hearing hearing
	lifting bool // the trial hop has it off the floor
}

func (d *swarm) listen() {
	for i := range d.robots {
		r := &d.robots[i]
		r.lifting = r.lifting && d.phase != driver.Idle
		if status := d.server.status(i); status != r.status {
			r.status, r.heard, r.low = status, d.now, r.low+1
			if float64(status.BatteryVoltage) >= d.landVoltage {
				r.low = 0
			}
		}
	}
}

func (d *swarm) health(i int) driver.Robot {
	r := &d.robots[i]
	if r.status == nil {
		return driver.Robot{Firmware: d.firmware, Lifting: r.lifting, Detail: "no status"}
	}
	volts := float64(r.status.BatteryVoltage)
	low := r.low >= lowReports || r.status.PmState == msgs.StatusPmStateLowPower
	if d.phase == driver.Idle {
		low = low || volts < d.fleet.robots[i].startVoltage
	}
	return driver.Robot{Firmware: d.firmware, Battery: volts, LowBattery: low, Lifting: r.lifting, Detail: fmt.Sprintf("latency %d ms, signal -%d dBm, its radio is to carry %.0f of %.0f packets/s",
		r.status.LatencyUnicast, r.status.Rssi, d.load(d.fleet.robots[i].link).total(), d.packetLimit)}
}

// failing returns why a robot cannot fly.
func (d *swarm) failing(i int) error {
	switch r := &d.robots[i]; {
	case r.status == nil && d.requireStatus:
		return errors.New("sends no status: switch it on, and enable firmware_logging with the default topic status in crazyflies.yaml")
	case r.status == nil:
		return nil
	case d.now-r.heard > statusPatience:
		return fmt.Errorf("has sent no status for %.1f s: its radio link is lost or the server has ended; "+
			"the server does not find a robot again that has been off, so restart it", (d.now - r.heard).Seconds())
	case r.status.SupervisorInfo&firmware.Locked != 0:
		return errors.New("has locked its motors: switch it off and on")
	case r.status.SupervisorInfo&(firmware.Tumbled|firmware.Crashed) != 0:
		return errors.New("has tumbled: stand it up, and switch it off and on")
	}
	return nil
}

// unfit returns why a robot should not begin a take-off or a plan.
func (d *swarm) unfit(i int) error {
	status := d.robots[i].status
	if err := cmp.Or(d.failing(i), d.misplaced(i), d.turned(i)); err != nil || status == nil {
		return err
	}
	if latency := time.Duration(status.LatencyUnicast) * time.Millisecond; latency > d.maxLatency {
		advice := "lower crazyswarm.rate, or add a radio"
		if d.known.backend == cflibBackend {
			advice = "cflib's figure covers 10 s and is high after it has connected, so wait that long; if it stays high, " + advice
		}
		return fmt.Errorf("has a radio latency of %v, and %v is allowed: %s", latency, d.maxLatency, advice)
	}
	// Older firmware counts no packets at all, and the back end cflib sends no broadcasts.
	if sent, heard := float64(status.NumTxBroadcast), float64(status.NumRxBroadcast); status.NumRxUnicast > 0 && heard < leastReception*sent {
		return fmt.Errorf("hears only %.0f of %.0f broadcasts, which tell it where it is: move the radio nearer, or choose a quieter channel", heard, sent)
	}
	return nil
}

// misplaced checks a robot's own estimate before it flies by it.
func (d *swarm) misplaced(i int) error {
	estimate := d.server.estimate(i)
	switch {
	case d.phase != driver.Idle || estimate == nil && !d.requireStatus:
		return nil
	case estimate == nil:
		return errors.New("sends no pose: enable the default topic pose in crazyflies.yaml")
	}
	if off := r3.Norm(r3.Sub(estimate.Pose.Position.Vec(), d.bodies[i].Position)); !(off <= estimateTolerance) {
		return fmt.Errorf("believes itself %.2f m from where motion capture sees it: restart it, check its address, "+
			"and give the scene in motion capture's own frame", off)
	}
	return nil
}

// turned checks a robot's heading on the floor. The payload controller turns it to face along x at
// once, which saturates its motors.
func (d *swarm) turned(i int) error {
	if d.firmware != payloadFirmware || d.phase != driver.Idle || !d.bodies[i].Oriented {
		return nil
	}
	if heading := d.heading(i); math.Abs(heading) > headingTolerance {
		return fmt.Errorf("faces %.2f rad away from x, the only heading that the payload firmware flies: turn it", heading)
	}
	return nil
}

func (d *swarm) disarmed(i int) error {
	const armed = firmware.Armed | firmware.CanFly
	if status := d.robots[i].status; status != nil && status.SupervisorInfo&armed != armed {
		return errors.New("did not arm")
	}
	return nil
}

func (d *swarm) checkMarkers() error {
	if d.firmware == payloadFirmware && d.bodies[d.team.Size()].Oriented {
		return errors.New("the payload has an orientation, on which the payload firmware crashes: track it by a single marker")
	}
	return nil
}
