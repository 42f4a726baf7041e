package crazyswarm

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"pcdbcbs/internal/control"
	"pcdbcbs/internal/msgs"
)

const controllerParameter = "stabilizer.controller"

// The values of ParameterValue.Type that firmware parameters have.
const integerType, doubleType = 2, 3

// groups names each controller's parameters.
var groups = map[control.Controller]string{
	control.MellingerController: "ctrlMel", control.LeeController: "ctrlLee", control.PayloadController: "ctrlLeeP",
}

// controller is the one that follows plans.
func (s *settings) controller() control.Controller {
	if s.firmware == payloadFirmware {
		return control.PayloadController
	}
	return s.liftingController()
}

// liftingController takes off and lands, for which the payload controller is of no use.
func (s *settings) liftingController() control.Controller {
	if s.firmware == leeFirmware {
		return control.LeeController
	}
	return control.MellingerController
}

// steadiedGains are those on the payload and the cables, for which a [control.Steadier] computes its corrections.
var steadiedGains = regexp.MustCompile(`^ctrlLeeP\.K(pos_|q|w)`)

// tuning returns the parameters with which the robots take off. What the scene says about the team
// always holds, while most gains give way to those in the user's crazyflies.yaml. The
// inventory refuses a robot that lacks any of them.
func (d *swarm) tuning() []msgs.Parameter {
	var parameters []msgs.Parameter
	for i, m := range d.fleet.robots {
		values := d.gains(i)
		maps.DeleteFunc(values, func(name string, _ float64) bool { return m.tuned[name] && !steadiedGains.MatchString(name) })
		maps.Copy(values, d.facts(i))
		for _, name := range slices.Sorted(maps.Keys(values)) {
			parameters = append(parameters, m.parameter(name, values[name]))
		}
	}
	return parameters
}

// gains are those under which plans are rehearsed, where the firmware's own differ.
func (d *swarm) gains(robot int) map[string]float64 {
	values := d.liftingController().Parameters()
	if d.firmware == payloadFirmware {
		for name, value := range control.NewCrazyflie(d.team, robot, true).Parameters() {
			if strings.HasPrefix(name, "ctrlLeeP.") {
				values[name] = *value
			}
		}
	}
	return values
}

func (d *swarm) facts(robot int) map[string]float64 {
	mass := d.team.Robots[robot].Mass
	values := map[string]float64{groups[d.liftingController()] + ".mass": mass}
	if d.firmware == payloadFirmware {
		maps.Copy(values, control.PayloadController.Parameters())
		values["ctrlLeeP.mass"], values["ctrlLeeP.massP"] = mass, d.team.PayloadMass
		for i, m := range d.fleet.robots {
			values[fmt.Sprintf("ctrlLeeP.ap%did", i)], values[fmt.Sprintf("ctrlLeeP.ap%dl", i)] = float64(m.id), d.team.Robots[i].CableLength
		}
	}
	values[controllerParameter] = float64(d.liftingController())
	return values
}

func (m *member) fullName(parameter string) string { return m.name + ".params." + parameter }

// parameter gives a value the type that the server has declared, as it refuses any other.
func (m *member) parameter(name string, value float64) msgs.Parameter {
	if control.IntegerParameter(name) {
		return msgs.Parameter{Name: m.fullName(name), Value: msgs.ParameterValue{Type: integerType, IntegerValue: int64(value)}}
	}
	return msgs.Parameter{Name: m.fullName(name), Value: msgs.ParameterValue{Type: doubleType, DoubleValue: value}}
}
