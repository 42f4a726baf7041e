package executor

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/react"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner/problem"
)

// progressPeriod bounds how old the planner's view of the course is.
const progressPeriod = 2 * mission.Tick

// reaction tells the planner of the course, splices its proposals in, and guards the team without it.
type reaction struct {
	*executor
	guard             *react.Guard
	firstOrder        uint32 // random, so that no goal outlives an executor that is restarted
	courses, progress *ros.Publisher[msgs.Course]

	telling sync.Mutex
	told    react.Course
}

func (e *executor) startReacting() (err error) {
	s, err := reserves.Of(e.scene)
	if err != nil {
		return err
	}
	// Proposals are held to half of the clearance, so one that has just passed is no reason to stop.
	r := &reaction{executor: e, guard: e.mission.Guard(s.Reserves.Clearance / 4), firstOrder: rand.Uint32()}
	if r.courses, err = ros.NewPublisher[msgs.Course](e.Node, "pcdbcbs/course", ros.Latched); err != nil {
		return err
	}
	if r.progress, err = ros.NewPublisher[msgs.Course](e.Node, "pcdbcbs/progress", ros.QoS{Reliable: true, Depth: 1}); err != nil {
		return err
	}
	e.Every(progressPeriod, r.tell)
	e.Every(time.Duration(react.Period*float64(time.Second)), r.watch)
	_, err = ros.Subscribe(e.Node, "pcdbcbs/proposal", ros.QoS{Reliable: true, Depth: 1}, func(m *msgs.Proposal) {
		if err := r.splice(m); err != nil {
			e.Log.Infof("a proposal is refused: %v", err)
		}
		r.tell()
	})
	return err
}

func (r *reaction) course() react.Course {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.mission.Course()
}

// tell publishes the course, and its plan only when that is new.
func (r *reaction) tell() {
	r.telling.Lock()
	defer r.telling.Unlock()
	c, now := r.course(), r.Now()
	header := msgs.Header{Stamp: msgs.NewTime(now), FrameID: r.frame}
	progress := msgs.Course{
		Header: header, ID: c.ID, Orders: r.firstOrder + c.Orders, Open: c.Open, TakesGoals: r.settings.autoExecute.Get(),
		Following: c.Plan != nil, Elapsed: c.Elapsed, Rest: c.Rest,
	}
	var err error
	if c.Plan != nil && (c.Plan != r.told.Plan || c.ID != r.told.ID) {
		whole := progress
		whole.Plan, r.told = msgs.NewTeamPlan(header, r.scene.Problem.Team, c.Plan), c
		r.recorder.add("/pcdbcbs/course", now, &whole)
		err = r.courses.Publish(&whole)
	}
	if err := errors.Join(err, r.progress.Publish(&progress)); err != nil {
		r.Log.WarnOncef("%v", err)
	}
}

// foresee returns the problem with its obstacles as they are predicted from now, and the course at that instant.
func (r *reaction) foresee() (*problem.Problem, react.Course, error) {
	p := *r.scene.Problem
	maps, mapErr := r.maps.Maps() // first, as a new one takes a while
	tracked, err := r.tracker.Foresee(r.scene, r.Now(), obstacleAge)
	p.Obstacles = slices.Concat(tracked, maps)
	return &p, r.course(), errors.Join(mapErr, err)
}

// watch stops a team whose course is blocked, or cannot be judged. A way down keeps clear of obstacles where they now are.
func (r *reaction) watch() {
	p, c, err := r.foresee()
	if err != nil && c.Plan != nil {
		r.Log.Warnf("the course cannot be checked: %v", err)
	}
	blocked := err != nil || r.guard.MustStop(p, &c)
	for i := range p.Obstacles {
		p.Obstacles[i].Motion = nil
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if err == nil {
		r.mission.SetObstacles(p.Obstacles)
	}
	if blocked {
		r.mission.Yield(c.ID)
	}
}

func (r *reaction) splice(m *msgs.Proposal) error {
	const longestDelay = 10 // s
	plan, err := r.decode(&m.Plan)
	if err == nil && !(m.Delay >= 0 && m.Delay <= longestDelay) {
		err = fmt.Errorf("its delay is %g s", m.Delay)
	}
	if err != nil {
		return fmt.Errorf("%w: %w", mission.ErrInvalidPlan, err)
	}
	p, c, err := r.foresee()
	if err = errors.Join(err, r.ClockFault()); err != nil {
		return err
	}
	if c.ID != m.Follows {
		return mission.ErrLate
	}
	if p.Reserves, err = r.limits(); err != nil {
		return err
	}
	proposal := &react.Proposal{Follows: m.Follows, From: int(m.FirstStep), Shared: int(m.SharedSteps), Plan: plan, Delay: m.Delay, Optional: m.Optional}
	route, err := mission.AdmitProposal(p, &c, proposal)
	if err != nil {
		return err
	}
	return r.inService(func(mission *mission.Mission) error {
		err := mission.Splice(route, proposal)
		if err == nil {
			r.recorder.queue(entry{at: r.Now(), topic: "/pcdbcbs/maps", frame: r.frame, obstacles: p.Obstacles})
		}
		return err
	})
}
