package missiontest

import (
	"bytes"
	"fmt"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
)

// Bequeath ends the mission as if its process had been killed, and after a silence has another take
// over as a guardian does. release frees what the first driver holds, just before the heir needs it.
func (r *Rig) Bequeath(heir driver.Driver, silence time.Duration, release func()) {
	r.t.Helper()
	check := func(err error) {
		if err != nil {
			r.t.Helper()
			r.t.Fatal(err)
		}
	}
	var pipe bytes.Buffer
	will, err := r.Mission.Will()
	check(err)
	check(mission.NewWillWriter(&pipe).Write(will))
	will, err = mission.NewWillReader(&pipe).Read()
	check(err)

	onChange := r.Mission.OnChange
	r.Mission, err = mission.New(r.scene, heir, mission.DefaultSettings(r.scene.Problem.Team))
	check(err)
	r.Mission.OnChange = onChange
	r.Wait(silence)
	if release(); will.Pending() {
		check(r.Mission.Inherit(will, fmt.Errorf("%w: it was killed", mission.ErrExecutor)))
		r.Step()
	}
}
