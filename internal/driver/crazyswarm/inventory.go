package crazyswarm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/ros/msgs"
)

// backend is which of Crazyswarm2's servers is on the other end.
type backend string

const (
	cppBackend   backend = "cpp"
	cflibBackend backend = "cflib" // in Python, and without broadcasts
)

const (
	inventoryPause = 2 * time.Second // after an inventory that found a fault
	// decoy is a parameter that no robot has.
	decoy = "pcdbcbs_decoy"
)

var (
	errNotListed = errors.New("the server has not listed the robots' parameters yet")
	errSimulator = errors.New("the server is Crazyswarm2's simulator (backend:=sim), which has no payload, motion capture or " +
		"firmware parameters: rehearse with sim.launch.py, or start the server with backend:=cpp or backend:=cflib")
	errStillReading  = errors.New("the server sets no parameter yet: cflib first reads all that the robots have, which takes some seconds")
	errNotForwarding = errors.New("the server accepts parameters without passing them on to the robots: " +
		"it is still connecting, or its log says what went wrong")
)

// inventory is what the server's list of parameters tells of the server and of the firmware aboard.
//
// The cpp back end lists all that a robot has. So does cflib under query_all_values_on_connect. As
// shipped it lists only those that have been set, and refuses to set one that the robot lacks.
type inventory struct {
	backend backend  // empty until the server has answered
	names   []string // as the server has them
	fault   error    // nil once every robot is known to have all that the driver sets

	pending reply
	next    func(error) // takes the pending reply
	due     time.Duration
	held    bool // the robots keep [swarm.tryUnlisted] from asking
}

// takeInventory asks until the answer is good, and again whenever the server has been away.
func (d *swarm) takeInventory() {
	k := &d.known
	if d.server.connected() != nil {
		*k = inventory{fault: errNotListed}
		return
	}
	if k.held {
		d.tryUnlisted()
	} else if k.fault != nil && k.pending == nil && d.now >= k.due {
		d.list(d.identify)
	}
	select {
	case err := <-k.pending:
		k.pending, k.due = nil, d.now+inventoryPause
		k.next(err)
	default:
	}
}

func (d *swarm) list(then func()) {
	k, names := &d.known, new([]string)
	k.pending, k.next = d.server.listParameters(names), func(err error) {
		if err != nil {
			k.fault = err
			return
		}
		k.names = *names
		then()
	}
}

// identify tells the back ends apart: those in Python list all of crazyflies.yaml. The topics that
// a back end subscribes to would mislead, since a recorder subscribes to any.
func (d *swarm) identify() {
	k := &d.known
	if !slices.Contains(k.names, "robots."+d.fleet.robots[0].name+".enabled") {
		k.backend = cppBackend
		k.fault = cmp.Or(d.fleet.unfitForCPP, d.lacksParameter())
		return
	}
	// Until cflib has read the robots' values, it takes any parameter and drops it. One of the
	// robots' own that is set in that time would even keep it from ever passing any on.
	k.pending, k.next = d.server.setParameters([]msgs.Parameter{{Name: decoy, Value: msgs.ParameterValue{Type: integerType}}}), func(err error) {
		switch {
		case errors.Is(err, errRefused):
			k.backend = cflibBackend
			d.tryUnlisted()
		case err != nil:
			k.fault = err
		case d.server.takesPositions():
			k.fault = errNotForwarding
		default:
			k.fault = errSimulator
			d.server.warn(errSimulator) // a refusal names the lack of motion capture first
		}
	}
}

// tryUnlisted has cflib list the parameters of the take-off, by setting them early.
func (d *swarm) tryUnlisted() {
	k := &d.known
	if d.firmware == payloadFirmware {
		k.fault = errNeedsFork
		return
	}
	if d.fleet.unfitForCFLib != nil {
		k.fault = d.fleet.unfitForCFLib
		return
	}
	if err := cmp.Or(d.each(d.failing), d.each(d.aloft)); err != nil {
		k.fault, k.held = err, true
		return
	}
	if k.held {
		k.fault, k.held = errNotListed, false
	}
	k.pending, k.next = d.server.setParameters(d.unlisted()), func(err error) {
		switch {
		case errors.Is(err, context.DeadlineExceeded):
			k.fault = errStillReading
		case err != nil && !errors.Is(err, errRefused):
			k.fault = err
		default:
			d.list(func() { k.fault = d.lacksParameter() })
		}
	}
}

// aloft keeps the driver from tuning a robot that something else flies.
func (d *swarm) aloft(i int) error {
	if status := d.robots[i].status; status != nil && status.SupervisorInfo&firmware.Flying != 0 {
		return errors.New("is flying already")
	}
	return nil
}

// unlisted returns the parameters of the take-off that the server does not list. Every firmware
// has a choice of controller, which is left alone until then.
func (d *swarm) unlisted() []msgs.Parameter {
	return slices.DeleteFunc(d.tuning(), func(p msgs.Parameter) bool {
		return slices.Contains(d.known.names, p.Name) || strings.HasSuffix(p.Name, "."+controllerParameter)
	})
}

func (d *swarm) lacksParameter() error {
	if err := d.each(d.lacksController); err != nil {
		return err
	}
	if missing := d.unlisted(); len(missing) > 0 {
		robot, name, _ := strings.Cut(missing[0].Name, ".params.")
		return fmt.Errorf("%s has no parameter %s, which crazyswarm.firmware: %s needs: update its firmware", robot, name, d.firmware)
	}
	return nil
}

func (d *swarm) lacksController(i int) error {
	for _, controller := range []firmware.Controller{d.liftingController(), d.controller()} {
		if name := groups[controller] + ".mass"; !d.has(i, name) {
			return fmt.Errorf("has no parameter %s, so it lacks the controller that crazyswarm.firmware: %s stands for", name, d.firmware)
		}
	}
	return nil
}

// has reports whether a robot is known to have a parameter. Behind cflib as shipped, that is known
// only of those in [swarm.tuning].
func (d *swarm) has(robot int, name string) bool {
	return slices.Contains(d.known.names, d.fleet.robots[robot].fullName(name))
}
