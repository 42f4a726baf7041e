package wheeled

import (
	"fmt"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/pololu/station"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/team/unicycle"
	"pcdbcbs/planner/problem"
)

const (
	pollPeriod   = 10 * time.Millisecond // of the executor
	samplePeriod = 20 * time.Millisecond
	patience     = 5 * time.Second // for the robots to answer at first
	afterwards   = time.Second     // that a drive is watched after its plan
)

// Drive takes a team through the upload, the start and the run of a plan, with the driver's own
// station as the PC. It calls watch 50 times in each simulated second from the start on, also when
// the team collides or gives up, and returns why it gave up.
func (w *World) Drive(team *problem.Unicycles, obstacles []problem.Obstacle, plan *problem.Plan, watch func(sim.Snapshot)) error {
	poll, err := w.setOff(team, plan)
	started := err == nil
	for elapsed := pollPeriod; (elapsed - afterwards).Seconds() <= plan.Duration(); elapsed += pollPeriod {
		if elapsed%samplePeriod == 0 {
			watch(w.snapshot(team, obstacles, plan, elapsed.Seconds()))
		}
		if started {
			err = poll().Fault
		}
	}
	return err
}

// setOff runs until one poll into the plan, and returns the function that runs the next.
func (w *World) setOff(team *problem.Unicycles, plan *problem.Plan) (poll func() driver.Status, err error) {
	names := make([]string, team.Size())
	for i := range names {
		names[i] = fmt.Sprint("robot ", i+1)
	}
	pc, err := station.New(w, team, names, nil)
	if err != nil {
		return nil, err
	}
	poll = func() driver.Status {
		bodies := w.Advance(w.now + pollPeriod)
		return pc.Poll(w.now, bodies)
	}
	pollWhile := func(waiting func(driver.Status) bool) error {
		for {
			if status := poll(); !waiting(status) {
				return status.Fault
			}
		}
	}
	_ = pollWhile(func(s driver.Status) bool { return s.Unready != nil && w.now < patience }) // Load tells what is left
	pc.Load(plan)
	if err := pollWhile(func(s driver.Status) bool { return s.Phase == driver.Preparing }); err != nil {
		return nil, err
	}
	pc.Start()
	return poll, pollWhile(func(s driver.Status) bool { return s.Phase == driver.Running && s.Elapsed == 0 })
}

func (w *World) snapshot(team *problem.Unicycles, obstacles []problem.Obstacle, plan *problem.Plan, seconds float64) sim.Snapshot {
	now := sim.Snapshot{Time: seconds, Gap: w.Clearance(team, sim.During(plan, obstacles, seconds))}
	var planned []problem.Pose
	for i, at := range station.ReferenceAt(team, plan, seconds) {
		r := w.Robots[i]
		planned = append(planned, problem.Pose{Position: r3.Vec{X: at.X, Y: at.Y}})
		now.Robots = append(now.Robots, problem.Pose{
			Position: r3.Vec{X: r.Position.X, Y: r.Position.Y}, Orientation: quat.Number(r3.NewRotation(r.Heading, r3.Vec{Z: 1})),
		})
		now.Error += length(r2.Sub(r.Position, r2.Vec{X: at.X, Y: at.Y})) / float64(team.Size())
	}
	chain := unicycle.Of(team)
	now.Planned, now.Actual = team.Anchor(chain.StateAlong(planned)), team.Anchor(chain.StateAlong(now.Robots))
	return now
}
