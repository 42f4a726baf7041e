package crazyswarm

import (
	"fmt"
	"maps"
	"regexp"
	"slices"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/escort"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/ros/msgs"
)

const (
	controllerParameter = "stabilizer.controller"
	thrustScale         = "ctrlMel.massThrust"
	headingNoise        = "kalman.mNGyro_yaw"
	firstHeading        = "kalman.initialYaw"
	restartFilter       = "kalman.resetEstimation"
)

// The values of ParameterValue.Type that firmware parameters have.
const integerType, doubleType = 2, 3

// groups names each controller's parameters.
var groups = map[firmware.Controller]string{
	firmware.Mellinger: "ctrlMel", firmware.Lee: "ctrlLee", firmware.Payload: "ctrlLeeP",
}

// controller is the one that follows plans.
func (s *settings) controller() firmware.Controller {
	if s.firmware == payloadFirmware {
		return firmware.Payload
	}
	return s.liftingController()
}

// liftingController takes off and lands, for which the payload controller is of no use.
func (s *settings) liftingController() firmware.Controller {
	if s.firmware == leeFirmware {
		return firmware.Lee
	}
	return firmware.Mellinger
}

// values are those of firmware parameters, by name.
type values = map[string]float64

// steadiedGains are those on the payload and the cables, for which a [escort.Escort] computes its corrections.
var steadiedGains = regexp.MustCompile(`^ctrlLeeP\.K(pos_|q|w)`)

// tuning returns the parameters with which the robots take off. What the scene says about the team
// always holds, while most gains give way to those in the user's crazyflies.yaml. The
// inventory refuses a robot that lacks any of them.
func (d *swarm) tuning() (parameters []msgs.Parameter) {
	for i, m := range d.fleet.robots {
		set := d.gains(i)
		maps.DeleteFunc(set, func(name string, _ float64) bool { return m.tuned[name] && !steadiedGains.MatchString(name) })
		maps.Copy(set, d.facts(i))
		parameters = append(parameters, m.parameters(set)...)
	}
	return parameters
}

// forAll gives every robot the same values.
func (d *swarm) forAll(set values) (parameters []msgs.Parameter) {
	for _, m := range d.fleet.robots {
		parameters = append(parameters, m.parameters(set)...)
	}
	return parameters
}

// gains are those under which plans are rehearsed, where the firmware's own differ.
func (d *swarm) gains(robot int) values {
	set := escort.Parameters(d.liftingController(), d.airframe(robot))
	if d.liftingController() == firmware.Mellinger {
		set[thrustScale] = d.platform(robot).MassThrust()
	}
	if d.firmware == payloadFirmware {
		maps.Copy(set, escort.PayloadGains(d.team, robot))
	}
	return set
}

// platform is the scene's, unless the robot is a Brushless: no other waits to be armed.
func (d *swarm) platform(robot int) firmware.Platform {
	if status := d.robots[robot].status; status != nil && status.SupervisorInfo != 0 && status.SupervisorInfo&firmware.AutoArm == 0 {
		return firmware.Brushless
	}
	return firmware.PlatformOf(d.airframe(robot))
}

func (d *swarm) airframe(robot int) control.Airframe { return firmware.AirframeOf(d.team, robot) }

func (d *swarm) facts(robot int) values {
	set, mass := escort.FilterParameters(d.copies()), d.team.Robots[robot].Mass
	set[groups[d.liftingController()]+".mass"] = mass
	set[restartFilter], set[firstHeading] = 0, d.heading(robot)
	if d.firmware == payloadFirmware {
		maps.Copy(set, escort.Parameters(firmware.Payload, d.airframe(robot)))
		set["ctrlLeeP.mass"], set["ctrlLeeP.massP"] = mass, d.team.PayloadMass
		for i, m := range d.fleet.robots {
			set[fmt.Sprintf("ctrlLeeP.ap%did", i)], set[fmt.Sprintf("ctrlLeeP.ap%dl", i)] = float64(m.id), d.team.Robots[i].CableLength
		}
	}
	set[controllerParameter] = float64(d.liftingController())
	return set
}

// heading is a robot's as motion capture has it, and zero for a single marker.
func (d *swarm) heading(robot int) float64 {
	axes := control.AxesOf(d.bodies[robot].Orientation)
	return axes.Yaw()
}

func (m *member) parameters(set values) (parameters []msgs.Parameter) {
	for _, name := range slices.Sorted(maps.Keys(set)) {
		parameters = append(parameters, m.parameter(name, set[name]))
	}
	return parameters
}

func (m *member) fullName(parameter string) string { return m.name + ".params." + parameter }

// parameter gives a value the type that the server has declared, as it refuses any other.
func (m *member) parameter(name string, value float64) msgs.Parameter {
	if firmware.IntegerParameter(name) {
		return msgs.Parameter{Name: m.fullName(name), Value: msgs.ParameterValue{Type: integerType, IntegerValue: int64(value)}}
	}
	return msgs.Parameter{Name: m.fullName(name), Value: msgs.ParameterValue{Type: doubleType, DoubleValue: value}}
}
