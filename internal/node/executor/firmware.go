package executor

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner/problem"
)

// rehearsalPatience is how long a plan waits for its rehearsal, which comes on another topic.
const rehearsalPatience = 200 * time.Millisecond

// rehearsalQoS keeps enough for a client that follows an earlier plan.
var rehearsalQoS = ros.QoS{Reliable: true, Latched: true, Depth: 100}

// firmwares tells the planner what the robots run, and hears what each plan was rehearsed with.
type firmwares struct {
	own        *ros.Publisher[msgs.String]
	rehearsals *ros.Subscription

	mutex sync.Mutex
	told  string
	heard []*msgs.Rehearsal // the latest last
}

func (f *firmwares) connect(node *ros.Node) (err error) {
	if f.own, err = ros.NewPublisher[msgs.String](node, "pcdbcbs/firmware", ros.Latched); err != nil {
		return err
	}
	f.rehearsals, err = ros.Subscribe(node, "pcdbcbs/rehearsal", rehearsalQoS, func(r *msgs.Rehearsal) {
		f.mutex.Lock()
		defer f.mutex.Unlock()
		f.heard = append(f.heard[max(len(f.heard)+1-rehearsalQoS.Depth, 0):], r)
	})
	return err
}

// tell publishes a firmware that is new.
func (f *firmwares) tell(firmware string) error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if firmware == f.told {
		return nil
	}
	f.told = firmware
	return f.own.Publish(&msgs.String{Data: firmware})
}

// of returns what a plan was rehearsed with, or nil if nobody says.
func (f *firmwares) of(plan *msgs.TeamPlan) []string {
	for deadline := time.Now().Add(rehearsalPatience); ; time.Sleep(time.Millisecond) {
		f.mutex.Lock()
		heard := slices.Clone(f.heard)
		f.mutex.Unlock()
		for _, r := range slices.Backward(heard) {
			if r.Header == plan.Header {
				return r.Firmwares
			}
		}
		if f.rehearsals.Publishers() == 0 || plan.Header.Stamp == (msgs.Time{}) || time.Now().After(deadline) {
			return nil
		}
	}
}

// checkFirmware refuses a plan that was rehearsed, but not with what the robots run, where that could be done.
func (e *executor) checkFirmware(plan *msgs.TeamPlan) error {
	rehearsed, possible := e.firmwares.of(plan), kinds.Of(e.scene.Problem.Team).Firmwares()
	for i, robot := range e.report().Driver.Robots {
		if len(rehearsed) > 0 && slices.Contains(possible, robot.Firmware) && !slices.Contains(rehearsed, robot.Firmware) {
			return fmt.Errorf("it was rehearsed with the firmware %s, and %s runs %s: set the planner's hardware.firmware to that, and plan again",
				strings.Join(rehearsed, " and "), e.names[i], robot.Firmware)
		}
	}
	return nil
}

// commonFirmware is what all robots run. It is empty if they differ, or have not said.
func commonFirmware(status driver.Status) string {
	if len(status.Robots) == 0 || slices.ContainsFunc(status.Robots, func(r driver.Robot) bool { return r.Firmware != status.Robots[0].Firmware }) {
		return ""
	}
	return status.Robots[0].Firmware
}

// limits returns the reserves that a plan must keep for these robots, or nil if none are required.
func (e *executor) limits() (*problem.Reserves, error) {
	if !e.settings.requireReserves {
		return nil, nil
	}
	s, err := reserves.For(e.scene, commonFirmware(e.report().Driver))
	s.Reserves.Clearance /= 2 // tracked obstacles are never measured twice in the same place
	return &s.Reserves, err
}
