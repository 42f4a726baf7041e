package mavlink

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/mavlink/offboard"
	"pcdbcbs/internal/driver/mavlink/wire"
)

const (
	// maxAngleDisagreement is between the estimated and the measured attitude, in radians.
	maxAngleDisagreement = 0.15
	// warningMemory is how long an autopilot's warning may still explain its state.
	warningMemory = 30 * time.Second
)

// unfit returns why a vehicle on the ground should not be armed, as the rest of a sentence about it.
func (v *vehicle) unfit() error {
	switch beat := v.beat.message; {
	case !v.connected() && v.link.Err() != nil:
		return fmt.Errorf("cannot be reached: %w", v.link.Err())
	case !v.connected() && v.link.Roams():
		return fmt.Errorf("sends no heartbeat as %s: switch it on, or reboot it if it is a PX4 that was called before", v)
	case !v.connected():
		return fmt.Errorf("sends no heartbeat as %s: switch it on, and check mavlink.links and mavlink.system_ids", v)
	case v.dialect == nil || !slices.Contains(multirotorTypes, beat.Type):
		return fmt.Errorf("is not a PX4 or ArduPilot multirotor: it has MAV_AUTOPILOT %d and MAV_TYPE %d", beat.Autopilot, beat.Type)
	case v.twin.within(heartbeatPatience, v.now):
		return fmt.Errorf("is not the only %s: give each vehicle its own id", v)
	case v.sharesPoses() != nil:
		return v.sharesPoses()
	case v.armed():
		return errors.New("is armed already: disarm it")
	case v.body.Seen && !v.body.Oriented:
		return errors.New("has no orientation in motion capture: track it as a rigid body, not by a single marker")
	case !v.hasOrigin:
		return errors.New("has not confirmed its origin yet")
	case !v.state.within(heartbeatPatience, v.now) || !v.status.within(heartbeatPatience, v.now):
		return errors.New("does not report its battery and whether it has landed yet")
	case !v.parametersRead():
		return errors.New("has not reported its parameters yet")
	}
	if dangers, _ := v.review(); dangers != nil {
		return errors.New(strings.Join(dangers, "; it "))
	}
	return cmp.Or(v.disagreement(), v.ownObjection())
}

// ownObjection tells of ArduPilot's checks, which fail for some seconds after each boot. PX4's are no
// guide, as they are for the mode that it is in.
func (v *vehicle) ownObjection() error {
	if status := v.status.message; v.isArduPilot() && status.Enabled&^status.Healthy&wire.SensorPreArm != 0 {
		return fmt.Errorf("does not pass its own pre-arm checks yet%s", v.recentWarnings())
	}
	return nil
}

// voiceDoubts logs, once, each thing that should be put right and is no reason to refuse.
func (v *vehicle) voiceDoubts() {
	if !v.status.heard || !v.parametersRead() {
		return
	}
	_, doubts := v.review()
	doubts = append(doubts, v.battery.doubts()...)
	if v.link.Roams() && !v.isArduPilot() {
		doubts = append(doubts, "answers only the first port that calls it, so a restarted executor will not hear it: add ?local=PORT to its address")
	}
	for _, doubt := range doubts {
		if !slices.Contains(v.doubts, doubt) {
			v.log(wire.SeverityWarning, v.name+" "+doubt)
		}
	}
	v.doubts = doubts
}

func (v *vehicle) sharesPoses() error {
	if !v.forwardPoses || !v.stranger.within(heartbeatPatience, v.now) {
		return nil
	}
	return fmt.Errorf("shares its connection with system %d, and MAVLink cannot address a pose to one of them: "+
		"connect each vehicle by itself, or supply the poses in another way and clear mavlink.forward_poses", v.stranger.message)
}

// disagreement compares the vehicle's estimate with motion capture.
func (v *vehicle) disagreement() error {
	if !v.position.within(v.linkTimeout, v.now) || !v.attitude.within(v.linkTimeout, v.now) {
		return fmt.Errorf("reports no position estimate: check that its estimator is set to use external vision%s", v.recentWarnings())
	}
	distance, angle := offboard.Disagreement(v.position.message, v.attitude.message, v.body.Pose)
	switch {
	case !v.body.Fresh(v.now, v.linkTimeout):
		return errors.New("is not seen by motion capture")
	case !within(distance, 0, v.maxDisagreement):
		return fmt.Errorf("believes itself %.2f m from where motion capture sees it, and %.2f m is allowed: "+
			"check that its estimator takes position and height from external vision", distance, v.maxDisagreement)
	case !within(angle, 0, maxAngleDisagreement):
		return fmt.Errorf("believes itself turned by %.0f° against motion capture: check that its rigid body has x forward and z up, "+
			"and that its estimator takes yaw from external vision", angle*180/math.Pi)
	}
	return nil
}

// failing returns why a vehicle that we are preparing or steering cannot go on.
func (v *vehicle) failing() error {
	switch {
	case v.silent():
		return fmt.Errorf("has been silent for more than %v: its link is lost", v.linkTimeout)
	case v.flying && !v.armed():
		return fmt.Errorf("has disarmed%s", v.recentWarnings())
	case len(v.modes) > 0 && !slices.Contains(v.modes, v.beat.message.Mode):
		return fmt.Errorf("was switched to %s%s", v.dialect.modeName(v.beat.message.Mode), v.recentWarnings())
	}
	return v.sharesPoses()
}

func (v *vehicle) silent() bool {
	return !v.peer.within(v.linkTimeout, v.now) || !v.connected() || v.dialect == nil
}

// landsAlone tells a failsafe from a pilot by what the vehicle does. One that is ours and falls
// silent will land by its failsafe.
func (v *vehicle) landsAlone() bool {
	if !v.released {
		return v.flying && v.silent()
	}
	return !v.armed() || v.state.message.Landed == wire.OnGround || v.dialect != nil && v.beat.message.Mode == v.dialect.land
}

func (v *vehicle) recentWarnings() string { return v.texts.warnings(v.now - warningMemory) }

func (v *vehicle) health(phase driver.Phase) driver.Robot {
	robot := driver.Robot{
		Lifting: v.flying && v.state.message.Landed != wire.OnGround, Released: v.released, Landing: v.landsAlone(), Detail: "no heartbeat",
	}
	if v.connected() && v.dialect != nil {
		arming := "disarmed"
		if v.armed() {
			arming = "armed"
		}
		robot.Firmware = strings.ToLower(v.dialect.name)
		robot.Detail = fmt.Sprintf("%s, %s, %s, %d frames dropped on its link%s",
			v.dialect.name, v.dialect.modeName(v.beat.message.Mode), arming, v.link.Counts().Dropped, v.recentWarnings())
	}
	if v.status.heard {
		robot.Battery, robot.LowBattery = v.battery.volts, v.batteryLow(phase == driver.Idle) && !v.released
		robot.Detail += "; its battery has " + v.battery.String()
	}
	for _, doubt := range v.doubts {
		robot.Detail += "; it " + doubt
	}
	return robot
}
