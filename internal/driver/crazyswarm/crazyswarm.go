// Package crazyswarm flies Crazyflies through Crazyswarm2's server, with stock firmware or with the
// payload firmware of the paper's authors. See docs/crazyflie.md.
package crazyswarm

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/crazyswarm/escort"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/ros"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// The kinds of firmware, named as for pcdbcbs simulate.
const (
	stockFirmware   = "stock" // with the Mellinger controller
	leeFirmware     = "lee"   // stock, with the Lee controller
	payloadFirmware = "payload"
)

const (
	lowestRate = 20 // Hz
	// These outlast the times for which a robot counts as flying after its last thrust, and then as just landed.
	flyingFor = (firmware.FlyingFor*1000 + 200) * time.Millisecond
	landedFor = firmware.LandedFor * time.Second
)

type settings struct {
	firmware      string
	rate          float64 // of setpoints, Hz; zero suits the controller
	packetLimit   float64 // per second and radio
	maxLatency    time.Duration
	landVoltage   float64
	requireStatus bool
}

var defaults = settings{
	firmware: stockFirmware, packetLimit: 1000, maxLatency: 30 * time.Millisecond, landVoltage: 3.2, requireStatus: true,
}

// Open declares the driver's parameters on the executor's node, and connects to the server, which
// need not be running yet.
func Open(node *ros.Node, scene *files.Scene) (driver.Driver, error) {
	path := ros.Declare(node, "crazyswarm.crazyflies", "",
		"The path of the crazyflies.yaml that the server runs with.", ros.ReadOnly).Get()
	s := settings{
		firmware: cmp.Or(ros.Declare(node, "crazyswarm.firmware", "", "The firmware on every robot; empty is the scene's, or else stock.",
			ros.ReadOnly, ros.OneOf(stockFirmware, leeFirmware, payloadFirmware, "")).Get(), scene.Firmware, defaults.firmware),
		rate: ros.Declare(node, "crazyswarm.rate", defaults.rate,
			"Setpoints per second; 0 is 50, or 100 for the payload firmware.", ros.ReadOnly, ros.Between(0, 100.0)).Get(),
		packetLimit: ros.Declare(node, "crazyswarm.packet_limit", defaults.packetLimit,
			"The packets per second that one radio can carry.", ros.ReadOnly, ros.Between(1, 1e5)).Get(),
		maxLatency: time.Duration(float64(time.Second) * ros.Declare(node, "crazyswarm.max_latency", defaults.maxLatency.Seconds(),
			"The radio latency above which the team does not start, in seconds.", ros.ReadOnly, ros.Between(0.001, 1.0)).Get()),
		landVoltage: ros.Declare(node, "crazyswarm.land_voltage", defaults.landVoltage,
			"The voltage under load below which the team lands.", ros.ReadOnly, ros.Between(0, 100.0)).Get(),
		requireStatus: ros.Declare(node, "crazyswarm.require_status", defaults.requireStatus,
			"Fly only while every robot reports its status and pose. Without them, battery, link and estimate go unchecked.", ros.ReadOnly).Get(),
	}
	fleet, err := loadFleet(path, scene)
	if err != nil {
		return nil, err
	}
	d, err := newDriver(scene, fleet, s)
	if err != nil {
		return nil, err
	}
	d.waiting = node.Understudy()
	for _, doubt := range fleet.doubts(s.firmware) {
		node.Log.Warnf("%s: %s", path, doubt)
	}
	if d.server, err = dial(node, scene.Robots, s.firmware == payloadFirmware); err != nil {
		return nil, err
	}
	return d, nil
}

// swarm is the driver.
type swarm struct {
	settings
	team   *problem.Multirotors
	fleet  fleet
	server server

	now     time.Duration
	bodies  []driver.Body
	phase   driver.Phase
	fault   error
	robots  []robot
	known   inventory
	errands errands

	waiting   bool // it is an heir, and another process flies the team
	disarming bool
	nextSend  time.Duration
	handover  handover
	escort    escorting
}

// newDriver returns a driver that still lacks its server.
func newDriver(scene *files.Scene, f fleet, s settings) (*swarm, error) {
	team, err := driver.Multirotors(scene, "Crazyswarm2 flies multirotors")
	if err != nil {
		return nil, err
	}
	if box := scene.Problem.Workspace; !inRange(box.Min, box.Max) {
		return nil, fmt.Errorf("the workspace reaches beyond ±%v m, which the radio cannot express", radioRange)
	}
	if !slices.Contains([]string{stockFirmware, leeFirmware, payloadFirmware}, s.firmware) {
		return nil, fmt.Errorf("the scene's firmware is %s, which this driver does not fly: set crazyswarm.firmware to stock, lee or payload", s.firmware)
	}
	if s.firmware == payloadFirmware {
		if team.Size() > firmware.MaxPayloadTeam {
			return nil, fmt.Errorf("the payload firmware flies at most %d robots, and the scene has %d", firmware.MaxPayloadTeam, team.Size())
		}
		if f.unfitForPayload != nil {
			return nil, fmt.Errorf("the payload firmware needs %w", f.unfitForPayload)
		}
	}
	if s.rate != 0 && s.rate < lowestRate {
		return nil, fmt.Errorf("crazyswarm.rate is %v, but a robot holds each setpoint until the next and needs at least %v a second", s.rate, lowestRate)
	}
	s.rate = cmp.Or(s.rate, escort.StreamRate(s.controller()))
	return &swarm{settings: s, team: team, fleet: f, robots: make([]robot, team.Size()), known: inventory{fault: errNotListed}}, nil
}

func (d *swarm) Poll(now time.Duration, bodies []driver.Body) driver.Status {
	d.now, d.bodies = now, append(d.bodies[:0], bodies...)
	if d.listen(); d.waiting {
		return d.standBy()
	}
	d.shield()
	d.takeInventory()
	d.fail(d.errands.run(now))
	if d.phase == driver.Running && !d.disarming {
		d.fail(cmp.Or(d.server.connected(), d.each(d.failing), d.watchHandover()))
	}
	status := driver.Status{Phase: d.phase, Unready: d.unready(), Fault: d.fault}
	for i := range d.robots {
		status.Robots = append(status.Robots, d.health(i))
	}
	return status
}

// fail keeps the first fault.
func (d *swarm) fail(err error) { d.fault = cmp.Or(d.fault, err) }

func (d *swarm) unready() error {
	switch {
	case d.disarming:
		return errors.New("the motors are still being stopped")
	case d.handover.unconfirmed:
		return errors.New("the robots are changing their controller")
	}
	return cmp.Or(d.server.connected(), d.known.fault, d.checkMarkers(), d.checkBudget(), d.each(d.unfit))
}

// each returns the first robot's complaint.
func (d *swarm) each(check func(robot int) error) error {
	for i := range d.robots {
		if err := check(i); err != nil {
			return fmt.Errorf("%s %w", d.fleet.robots[i].name, err)
		}
	}
	return nil
}

// Arm tunes the robots and arms them. The server forwards a parameter without waiting for the
// robot, and some have been seen to go missing, so each is sent several times.
func (d *swarm) Arm(hop float64) {
	d.phase, d.fault, d.handover = driver.Preparing, nil, handover{}
	d.escort = escorting{Escort: escort.New(d.team)}
	tune := func() reply { return d.server.setParameters(d.tuning()) }
	d.errands.replace(d.now)
	d.errands.add(tune)
	if d.known.backend == cflibBackend {
		d.restartFiltersInTurn()
	} else {
		d.errands.add(func() reply { return d.server.setParameters(d.forAll(doubtHeading)) })
		d.errands.repeat(tune)
	}
	d.errands.add(func() reply { return d.server.arm(true) })
	d.errands.await(2*statusPatience, func() error { return d.each(d.disarmed) })
	d.errands.carry((&trial{swarm: d, hop: hop}).step)
}

// Disarm hands each robot back to its own planner, which has nothing to do and so stops the motors.
// A setpoint that arrived later would start them again, so the radio's queue first runs dry. The
// authors' firmware locks a robot that is disarmed while it counts as flying, or that takes off while it
// counts as just landed, so both wait.
func (d *swarm) Disarm() {
	d.disarming = true
	d.errands.replace(d.now + spacing)
	d.errands.repeat(d.server.stopSetpoints)
	d.errands.then(func() { d.phase = driver.Idle })
	d.errands.pause(flyingFor)
	d.errands.add(func() reply { return d.server.arm(false) })
	d.errands.pause(landedFor)
	d.errands.finally(func() { d.disarming = false })
}

func (d *swarm) Emergency() {
	d.errands.replace(d.now)
	d.server.emergency()
	d.errands.repeat(d.server.emergency)
	d.errands.finally(func() { d.phase, d.disarming = driver.Idle, false })
}

func (d *swarm) Close() error { return nil } // the node owns the connections
