package live

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/view"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// session is what all tabs share: the page's latest goal, and how its planning goes.
type session struct {
	scene *files.Scene
	team  Team
	jobs  sync.WaitGroup

	mutex sync.Mutex
	job   *job // nil before the first goal, and once a plan from elsewhere has replaced it
}

// job is the planning to one goal.
type job struct {
	Planning bool       `json:"planning"`
	Goal     view.Frame `json:"goal"`
	Plans    []found    `json:"plans"`
	Refusal  string     `json:"refusal"`

	best    *problem.Plan
	earlier *problem.Plan // the team's when this job ended
}

// found is a plan that was better than all before it. Both times are in seconds.
type found struct {
	Duration float64 `json:"duration"`
	After    float64 `json:"after"`
}

func (s *session) locked(change func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change()
}

// plan returns at once. Tabs learn the outcome from their streams.
func (s *session) plan(ctx context.Context, goal Goal) {
	j, began := &job{Planning: true, Goal: s.goalFrame(goal), Plans: []found{}}, time.Now()
	keep := func(plan *problem.Plan) {
		if j.Planning && !same(plan, j.best) {
			j.best, j.Plans = plan, append(j.Plans, found{plan.Duration(), time.Since(began).Seconds()})
		}
	}
	s.locked(func() { s.job = j })
	s.jobs.Go(func() {
		plan, err := s.team.Plan(ctx, goal, func(plan *problem.Plan) { s.locked(func() { keep(plan) }) })
		earlier := s.team.Observe().Plan
		s.locked(func() {
			if err == nil {
				keep(plan)
			} else {
				j.best, j.Plans, j.Refusal = nil, []found{}, fmt.Sprintf("No plan: %v", err)
			}
			j.Planning, j.earlier = false, earlier
		})
	})
}

func same(a, b *problem.Plan) bool {
	return a != nil && b != nil && slices.EqualFunc(a.States, b.States, slices.Equal)
}

func (s *session) goalFrame(goal Goal) view.Frame {
	p := s.scene.Problem
	place := r3.Vec{X: goal.X, Y: goal.Y, Z: p.Team.Anchor(p.Start).Z}
	if goal.Z != nil {
		place.Z = *goal.Z
	} else if n, bodies := p.Team.Size(), s.team.Observe().Bodies; len(bodies) > n {
		place.Z = bodies[n].Position.Z
	}
	return view.FrameOf(p.Team, p.Team.Place(p.Goal, place, goal.Yaw))
}

// do keeps the team from setting off along a plan that the page does not show, or along one that
// was still being made when the team was told to stop.
func (s *session) do(ctx context.Context, command Command) error {
	latest := s.team.Observe().Plan
	job, shown := s.shown(latest)
	switch {
	case command == Execute && job.Planning:
		return errors.New("the planner is still at work")
	case command == Execute && latest != nil && !same(shown, latest):
		return errors.New("there is no plan to the latest goal")
	}
	err := s.team.Do(ctx, command)
	if job.Planning && command == Stop && err == nil {
		return errors.Join(s.team.Do(ctx, Manual), s.team.Do(ctx, Stop))
	}
	return err
}

// shown returns the job and the plan to show. Once planning is over that is the plan which Execute
// would follow, unless it is older than the job.
func (s *session) shown(latest *problem.Plan) (job, *problem.Plan) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if j := s.job; j != nil {
		if j.Planning || latest == j.earlier || same(latest, j.best) {
			return *j, j.best
		}
		s.job = nil
	}
	return job{Plans: []found{}}, latest
}
