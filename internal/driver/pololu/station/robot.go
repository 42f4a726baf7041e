package station

import (
	"fmt"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/pololu/wire"
)

const (
	// silence is how long a robot may go unheard. With a fifth of all packets lost, so many
	// answers in a row go missing about once a day.
	silence     = 15 * wire.Cycle
	poseTimeout = 300 * time.Millisecond // the robot's own
	lowBattery  = 4.2                    // V: four NiMH cells that are nearly empty
)

// robot is what the station knows of one robot.
type robot struct {
	name string
	id   uint8

	status  wire.Status
	heard   bool
	heardAt time.Duration
	volts   float64 // smoothed, as the motors make the battery dip

	poseSentAt time.Duration // when the last sample that was sent on had arrived
	upload     *upload
}

func (r *robot) String() string { return fmt.Sprintf("%s (id %d)", r.name, r.id) }

func (r *robot) hear(now time.Duration, status wire.Status) {
	volts := float64(status.Battery) * wire.VoltsPerUnit
	if r.silent(now) {
		r.volts = volts
	}
	if status.State != wire.Crashed { // which measures nothing
		r.volts += (volts - r.volts) / 50
	}
	r.status, r.heard, r.heardAt = status, true, now
}

func (r *robot) silent(now time.Duration) bool { return !r.heard || now-r.heardAt > silence }

// is reports whether the robot last said that it is in this state of this run.
func (r *robot) is(run uint8, state wire.State) bool {
	return r.status.Run == run && r.status.State == state
}

func (r *robot) poseAge() time.Duration { return time.Duration(r.status.PoseAge) * wire.PoseAgeUnit }

func (r *robot) unready(now time.Duration) error {
	switch {
	case r.silent(now):
		return fmt.Errorf("%v does not answer; check that it is on, the id in its settings.json, and that its bridge's LED blinks", r)
	case r.status.State == wire.Crashed:
		return r.whyStopped()
	case r.poseAge() >= poseTimeout:
		return fmt.Errorf("%v has no pose; motion capture must track it as a rigid body, within 32 m of the origin", r)
	}
	return nil
}

func (r *robot) whyStopped() error {
	reason, known := map[wire.State]string{
		wire.Idle:    "has restarted; check its batteries",
		wire.Stopped: "was stopped by another sender; give each team its own radio channel",
		wire.NoLink:  "lost the link and stopped; bring the PC's bridge nearer, or change the channel",
		wire.NoPose:  "lost its pose and stopped; check that motion capture sees it everywhere",
		wire.Button:  "was stopped by its button",
		wire.Astray:  "is too far from its trajectory and stopped; check its signs, and that its body's x axis points forward",
		wire.Blocked: "cannot reach its wheel speed and stopped; check for an obstacle, and its signs",
		wire.Corrupt: "holds a trajectory with a wrong checksum; try again",
		wire.Crashed: "has crashed; read its display, then switch it off and on",
	}[r.status.State]
	if !known {
		reason = fmt.Sprintf("is unexpectedly %v in run %d; check that no other robot has its id", r.status.State, r.status.Run)
	}
	return fmt.Errorf("%v %s", r, reason)
}

func (r *robot) health(now time.Duration) driver.Robot {
	if r.silent(now) {
		return driver.Robot{Detail: "not heard"}
	}
	return driver.Robot{
		Battery:    r.volts,
		LowBattery: r.volts < lowBattery,
		Detail: fmt.Sprintf("%v, error %.3f m, pose age %v",
			r.status.State, float64(r.status.Error)*wire.ErrorUnit, r.poseAge()),
	}
}
