package crazyswarm

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/escort"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/planner/problem"
)

// radioRange is the largest value that fits the radio's 16-bit thousandths. Nothing further on
// checks that, and a larger one would arrive with the opposite sign.
const radioRange = 32.767

func inRange(vectors ...r3.Vec) bool {
	for _, v := range vectors {
		if !(math.Abs(v.X) <= radioRange && math.Abs(v.Y) <= radioRange && math.Abs(v.Z) <= radioRange) { // NaN is not
			return false
		}
	}
	return true
}

func (d *swarm) Send(s driver.Setpoint) {
	if d.firmware == payloadFirmware {
		d.handOver(s.Carrying && d.fault == nil && d.trustsPayload(s))
	}
	wanted := d.escorted(s)
	period := time.Duration(float64(time.Second) / d.rate)
	if d.now < d.nextSend-period/4 { // a tick that is a little early still counts
		return
	}
	d.nextSend = max(d.nextSend, d.now-period/2) + period
	if d.handover.byPayload {
		if h := &d.handover; h.unconfirmed { // a robot that has missed the change shows in the first half
			escort.Cushion(d.team, &wanted, math.Copysign(1, float64(h.since+confirmTime/2-d.now)))
		}
		d.fail(d.steerPayload(wanted))
	} else {
		d.fail(d.steerRobots(wanted))
	}
}

// escorting is a [escort.Escort], and what it was last shown.
type escorting struct {
	*escort.Escort
	at     time.Duration
	bodies []driver.Body
}

// escorted is what the robots must be told to follow a setpoint. The stock controllers multiply its
// acceleration by the robot's mass, so that is the way to feed the cable's force forward.
func (d *swarm) escorted(s driver.Setpoint) control.TeamSetpoint {
	wanted := control.TeamSetpoint{Payload: s.Payload, Robots: make([]control.RobotSetpoint, len(s.Robots))}
	for i, robot := range s.Robots {
		robot.Acceleration = r3.Add(robot.Acceleration, r3.Scale(1/d.team.Robots[i].Mass, robot.Force))
		wanted.Robots[i].Setpoint = control.Setpoint{Motion: robot.Motion, Yaw: robot.Yaw, Rates: robot.Rates}
		wanted.Robots[i].Cable = control.CableSetpoint{Force: robot.Force, Rate: robot.CableRate}
	}
	e, fixes := &d.escort, make([]escort.Fix, len(s.Robots))
	for i := range fixes {
		fixes[i] = escort.Fix{Position: d.bodies[i].Position, Fresh: e.bodies == nil || d.bodies[i].At != e.bodies[i].At}
	}
	controller := d.liftingController()
	if d.handover.byPayload {
		controller = firmware.Payload
	}
	e.Correct(&wanted, fixes, controller, (d.now - e.at).Seconds())
	e.at, e.bodies = d.now, append(e.bodies[:0], d.bodies...)
	return wanted
}

// steerRobots sends each robot its own setpoint.
func (d *swarm) steerRobots(wanted control.TeamSetpoint) error {
	states := make([]*msgs.FullState, len(wanted.Robots))
	for i, robot := range wanted.Robots {
		attitude := control.Attitude(r3.Add(robot.Acceleration, r3.Vec{Z: problem.Gravity}), robot.Yaw)
		var err error
		if states[i], err = fullState(robot.Motion, attitude, robot.Rates); err != nil {
			return fmt.Errorf("%s's %w", d.fleet.robots[i].name, err)
		}
	}
	return d.server.sendEach(states)
}

// steerPayload broadcasts the payload's setpoint and what each cable should do.
func (d *swarm) steerPayload(wanted control.TeamSetpoint) error {
	state, err := fullState(wanted.Payload, quat.Number{Real: 1}, r3.Vec{})
	if err != nil {
		return fmt.Errorf("the payload's %w", err)
	}
	state.Pose.Orientation = msgs.Quaternion{W: math.NaN()} // a point mass, as the authors send it
	var cables msgs.DesCableStates
	for i, robot := range wanted.Robots {
		if !inRange(robot.Cable.Force, robot.Cable.Rate) {
			return fmt.Errorf("the setpoint of %s's cable is beyond the radio's range", d.fleet.robots[i].name)
		}
		cables.Cables = append(cables.Cables, msgs.DesCableStatesItem{
			ID: d.fleet.robots[i].id, MuRef: single(robot.Cable.Force), QidRef: single(robot.Cable.Rate),
		})
	}
	return d.server.sendAll(state, &cables)
}

func fullState(m control.Motion, attitude quat.Number, rates r3.Vec) (*msgs.FullState, error) {
	if !inRange(m.Position, m.Velocity, m.Acceleration, rates) || quat.IsNaN(attitude) {
		return nil, fmt.Errorf("setpoint is beyond the radio's range of ±%v: %.3v", radioRange, m)
	}
	return &msgs.FullState{
		Pose: msgs.NewPose(m.Position, attitude), Twist: msgs.Twist{Linear: msgs.Vector3(m.Velocity), Angular: msgs.Vector3(rates)},
		Acc: msgs.Vector3(m.Acceleration),
	}, nil
}

func single(v r3.Vec) msgs.Vector3f {
	return msgs.Vector3f{X: float32(v.X), Y: float32(v.Y), Z: float32(v.Z)}
}
