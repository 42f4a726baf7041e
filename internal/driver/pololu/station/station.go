// Package station is the PC's side of the protocol with the Pololu robots. It has neither a port
// nor a clock, so the driver and the simulator run the same code.
package station

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/pololu/wire"
	"pcdbcbs/planner/problem"
)

const (
	// Every robot must confirm a start early enough for the others to be called back.
	countdown = 500 * time.Millisecond
	confirmBy = -160 * time.Millisecond

	uploadPatience = 3 * time.Second // without any progress
	finishPatience = 2 * time.Second // after the plan's end
)

// Line is the serial line to the PC's bridge. Neither method may block.
type Line interface {
	// Receive returns the bytes that have arrived, or why the line is down.
	Receive() ([]byte, error)
	// Send may drop what the line cannot take at once.
	Send([]byte)
	Close() error
}

type stage int

const (
	idle stage = iota
	loading
	loaded
	running
	stopping // until every robot that answers has confirmed it
)

// Station is a [driver.Ground].
type Station struct {
	line     Line
	team     *problem.Unicycles
	robots   []*robot // in the team's order
	byID     []int    // indices of robots, by rising id
	budget   wire.Budget
	deframer wire.Deframer

	now, nextCycle time.Duration
	lineErr        error

	stage    stage
	run      uint8
	fault    error
	duration time.Duration
	// since is when the upload last made progress, when the run starts, or when it was stopped.
	since    time.Duration
	nextTurn int // the robot whose upload is served next

	numbered   uint8   // the latest run that was uploaded
	change     *change // that is under way
	changes    int
	stopsFirst bool
}

// New returns the station of a team whose robots have these names, and these ids in their settings.
// Without ids they are numbered from 1.
func New(line Line, team *problem.Unicycles, names []string, ids []int) (*Station, error) {
	budget, err := wire.BudgetFor(team.Size())
	if err != nil {
		return nil, err
	}
	if len(ids) > 0 && len(ids) != team.Size() {
		return nil, fmt.Errorf("the team has %d robots, but there are %d ids", team.Size(), len(ids))
	}
	s := &Station{line: line, team: team, budget: budget}
	for i, name := range names {
		id := i + 1
		if len(ids) > 0 {
			id = ids[i]
		}
		if id < 1 || id > wire.MaxID || s.robot(uint8(id)) != nil {
			return nil, fmt.Errorf("%s has the id %d, but each robot needs one of its own from 1 to %d", name, id, wire.MaxID)
		}
		s.robots, s.byID = append(s.robots, &robot{name: name, id: uint8(id), poseSentAt: -1}), append(s.byID, i)
	}
	slices.SortFunc(s.byID, func(a, b int) int { return cmp.Compare(s.robots[a].id, s.robots[b].id) })
	return s, nil
}

// Poll implements [driver.Driver].
func (s *Station) Poll(now time.Duration, bodies []driver.Body) driver.Status {
	s.now = now
	s.listen()
	if err := s.advance(); err != nil {
		s.fail(err)
	}
	if now >= s.nextCycle {
		s.line.Send(s.cycle(bodies))
		// A late cycle is not made up for, as the line has no room for two.
		s.nextCycle = max(s.nextCycle+wire.Cycle, now+wire.Cycle/2)
	}
	return s.status()
}

// Load implements [driver.Ground].
func (s *Station) Load(plan *problem.Plan) {
	if s.stage == running || s.stage == stopping {
		s.fail(errors.New("a plan was loaded while the team was moving"))
		return
	}
	s.stage, s.fault = idle, nil
	all, err := trajectories(s.team, plan)
	if err = cmp.Or(err, s.unready()); err != nil {
		s.fail(err)
		return
	}
	s.run, s.stage, s.since, s.duration, s.change = s.prepareUploads(all), loading, s.now, durationOf(plan), nil
}

func durationOf(plan *problem.Plan) time.Duration {
	return time.Duration(plan.Duration() * float64(time.Second))
}

// prepareUploads returns the number of their run. A robot's word on some earlier one must not pass for its word on this.
func (s *Station) prepareUploads(trajectories [][]byte) uint8 {
	s.numbered++
	for s.numbered == 0 || s.numbered == s.run || s.any(func(r *robot) bool { return r.status.Run == s.numbered }) != nil {
		s.numbered++
	}
	for i, r := range s.robots {
		r.upload = newUpload(r.id, s.numbered, trajectories[i])
	}
	return s.numbered
}

// Start implements [driver.Ground].
func (s *Station) Start() {
	if s.stage != loaded {
		s.fail(errors.New("the team was not started, as not every robot holds the plan"))
		return
	}
	s.stage, s.since = running, s.now+countdown
}

// Stop implements [driver.Ground].
func (s *Station) Stop() {
	switch s.stage {
	case running:
		s.stage, s.since = stopping, s.now
		s.sendStop() // without waiting for the cycle, each of which repeats it
	case stopping:
	default:
		s.stage = idle
	}
}

// Emergency implements [driver.Driver]. On the ground, nothing is quicker than a stop.
func (s *Station) Emergency() { s.Stop() }

// Close implements [driver.Driver]. Robots that miss its stop halt for want of a link.
func (s *Station) Close() error {
	s.sendStop()
	return s.line.Close()
}

func (s *Station) sendStop() { s.line.Send(wire.Pack(wire.Stop{}).AppendFrame(nil)) }

func (s *Station) fail(err error) {
	s.fault = cmp.Or(s.fault, err)
	s.Stop()
}

func (s *Station) listen() {
	var received []byte
	received, s.lineErr = s.line.Receive()
	for _, packet := range s.deframer.Feed(received) {
		status, _ := packet.Message().(wire.Status)
		r := s.robot(status.ID)
		if r == nil {
			continue
		}
		if s.stage == loading && status.Run == s.run && status.FirstMissing != r.status.FirstMissing {
			s.since = s.now
		}
		r.hear(s.now, status)
	}
}

// advance moves on to the next stage once all robots are there, or says why they never will be.
func (s *Station) advance() error {
	switch s.stage {
	case loading:
		return cmp.Or(s.lost(), s.advanceLoading())
	case loaded:
		return cmp.Or(s.lost(), s.unreadyToStart())
	case running:
		return cmp.Or(s.lost(), s.advanceChange(), s.advanceRunning())
	case stopping:
		// A robot that is silent for so long has had its own time-out, and has braked.
		moving := s.any(func(r *robot) bool { return r.status.State.Moving() && !r.silent(s.now) })
		if moving == nil && s.now-s.since > silence {
			s.stage = idle
		}
	case idle:
	}
	return nil
}

func (s *Station) advanceLoading() error {
	if r := s.any(func(r *robot) bool { return r.is(s.run, wire.Corrupt) }); r != nil {
		return r.whyStopped()
	}
	switch late := s.any(func(r *robot) bool { return !r.is(s.run, wire.Ready) }); {
	case late == nil:
		s.stage = loaded
	case s.now-s.since > uploadPatience:
		return fmt.Errorf("%v does not take its trajectory; check that no other robot has its id", late)
	}
	return nil
}

func (s *Station) advanceRunning() error {
	// One that has begun an upload reports that run's number, also if the change was given up.
	if r := s.any(func(r *robot) bool {
		state := r.status.State
		return state != wire.Receiving && state != wire.Holding && (r.status.Run != s.run || state != wire.Ready && state != wire.Running && state != wire.Done)
	}); r != nil {
		return r.whyStopped()
	}
	elapsed := s.now - s.since
	if r := s.any(func(r *robot) bool { return r.is(s.run, wire.Ready) }); r != nil && elapsed >= confirmBy {
		return fmt.Errorf("%v did not confirm the start, so none has started; try again", r)
	}
	switch late := s.any(func(r *robot) bool { return !r.is(s.run, wire.Done) }); {
	case late == nil:
		s.stage = idle
	case elapsed > s.duration+finishPatience:
		return fmt.Errorf("%v has not finished %v after the plan's end", late, finishPatience)
	}
	return nil
}

// lost says why some robot is out of reach.
func (s *Station) lost() error {
	if s.lineErr != nil {
		return s.lineErr
	}
	if s.any(func(r *robot) bool { return !r.silent(s.now) }) == nil {
		return errors.New("no robot answers; check that they are on, that all bridges have one channel, and that TX goes to RX at the PC's")
	}
	if r := s.any(func(r *robot) bool { return r.silent(s.now) }); r != nil {
		return r.unready(s.now)
	}
	return nil
}

// unreadyToStart says why some robot no longer holds the current run.
func (s *Station) unreadyToStart() error {
	if r := s.any(func(r *robot) bool { return !r.is(s.run, wire.Ready) }); r != nil {
		return r.whyStopped()
	}
	return nil
}

func (s *Station) unready() error {
	err := s.lost()
	for _, r := range s.robots {
		if err == nil {
			err = r.unready(s.now)
		}
	}
	return err
}

func (s *Station) status() driver.Status {
	status := driver.Status{Unready: s.unready(), Fault: s.fault, Changes: s.changes, StopsFirst: s.stopsFirst, Robots: make([]driver.Robot, len(s.robots))}
	switch s.stage {
	case loading:
		status.Phase = driver.Preparing
	case loaded:
		status.Phase = driver.Loaded
	case running:
		status.Phase, status.Elapsed = driver.Running, max(s.now-s.since, 0)
		status.Countdown, status.Changing = max(s.since-s.now, 0), s.change != nil
	case stopping:
		status.Phase = driver.Running
	case idle:
	}
	for i, r := range s.robots {
		status.Robots[i] = r.health(s.now)
	}
	return status
}

// any returns the first robot of which something is true, or nil.
func (s *Station) any(is func(*robot) bool) *robot {
	if i := slices.IndexFunc(s.robots, is); i >= 0 {
		return s.robots[i]
	}
	return nil
}

func (s *Station) robot(id uint8) *robot { return s.any(func(r *robot) bool { return r.id == id }) }
