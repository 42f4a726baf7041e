package view

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros/cdr"
	"pcdbcbs/internal/ros/mcap"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// aftermath is how long a recorded run is shown beyond its plan, in seconds.
const aftermath = 2.0

// attempt is the part of a recording from one plan to the next.
type attempt struct {
	plan  *problem.Plan
	began time.Time
	ticks []mcap.Message
	maps  []byte // a MapArray; nil if the recording has none
}

// tick is a recorded instant. Bodies are in the order of motion capture.
type tick struct {
	time      float64 // since the attempt began
	bodies    []problem.Pose
	setpoints []r3.Vec // nil while the team is not steered
}

// WithRecording shows one of the plans in the executor's MCAP file, and how the team followed it.
// That is the view's plan if it has one, and else the nth from 1, or for 0 the last.
func (v View) WithRecording(file []byte, nth int) (View, error) {
	attempts, err := readAttempts(file)
	if err != nil {
		return v, err
	}
	if v.Plan != nil {
		attempts = slices.DeleteFunc(attempts, func(a attempt) bool { return !slices.EqualFunc(a.plan.States, v.Plan.States, floats.Equal) })
	}
	switch {
	case len(attempts) == 0 && v.Plan != nil:
		return v, errors.New("the given plan was not followed in this recording; leave it out to see one that was")
	case len(attempts) == 0:
		return v, errors.New("no plan was followed in this recording")
	case nth < 0 || nth > len(attempts):
		return v, fmt.Errorf("there is no plan number %d; the recording has %s", nth, count(len(attempts), "plan"))
	case nth == 0:
		nth = len(attempts)
	}

	a := attempts[nth-1]
	if v, err = Between(v.Scene, a.plan); err != nil {
		return v, err
	}
	if err := a.replaceMaps(v.Scene.Problem); err != nil {
		return v, fmt.Errorf("/pcdbcbs/maps: %w", err)
	}
	ticks, err := a.readTicks(v.Scene)
	if err != nil {
		return v, err
	}
	v.Run = &Run{Name: "recorded"}
	if len(attempts) > 1 {
		v.Run.Name += fmt.Sprintf(" (plan %d of %d)", nth, len(attempts))
	}
	p := v.Scene.Problem
	for leadIn := leadIn(p.Team, a.plan, ticks); len(ticks) > 0 && ticks[0].time-leadIn <= a.plan.Duration()+aftermath; ticks = ticks[1:] {
		now := ticks[0]
		then := *p
		then.Obstacles = problem.After(p.Obstacles, max(now.time-leadIn, 0))
		clearance := planner.Check(&then, kind.Standstill(p.Team, kinds.Of(p.Team).StateAlong(now.bodies))).Clearance
		v.Run.Samples = append(v.Run.Samples, Sample{now.time - leadIn, Measured(p.Team, now.bodies), now.error(p.Team), clearance})
	}
	return v, nil
}

// Between shows a plan that leads from anywhere in a scene to anywhere else.
func Between(scene *files.Scene, plan *problem.Plan) (View, error) {
	if fault := kind.Malformed(scene.Problem, plan); fault != "" {
		return View{}, fmt.Errorf("the plan is not for this scene's team: %s", fault)
	}
	changed, p := *scene, *scene.Problem
	p.Start, p.Goal, p.Via, p.Reserves = plan.States[0], plan.States[len(plan.Actions)], nil, nil
	changed.Problem = &p
	return View{Scene: &changed, Plan: plan}, nil
}

func readAttempts(file []byte) ([]attempt, error) {
	messages, err := mcap.Read(file)
	if err != nil {
		return nil, err
	}
	var attempts []attempt
	var maps []byte
	for _, m := range messages {
		switch last := len(attempts) - 1; {
		case m.Topic == "/pcdbcbs/team_plan":
			var plan msgs.TeamPlan
			if err := cdr.Unmarshal(m.Data, &plan); err != nil {
				return nil, fmt.Errorf("%s: %w", m.Topic, err)
			}
			attempts = append(attempts, attempt{plan: plan.Plan(), began: m.At, maps: maps})
		case m.Topic == "/pcdbcbs/maps":
			maps = m.Data
		case m.Topic == "/tf" && last >= 0:
			attempts[last].ticks = append(attempts[last].ticks, m)
		}
	}
	return attempts, nil
}

// replaceMaps puts the recorded maps in place of a problem's own, whose files may have changed since.
func (a attempt) replaceMaps(p *problem.Problem) error {
	if a.maps == nil {
		return nil
	}
	var recorded msgs.MapArray
	if err := cdr.Unmarshal(a.maps, &recorded); err != nil {
		return err
	}
	p.Obstacles = slices.DeleteFunc(slices.Clone(p.Obstacles), func(o problem.Obstacle) bool { return o.Map != nil })
	for _, m := range recorded.Maps {
		o, err := m.Obstacle()
		if err != nil {
			return err
		}
		p.Obstacles = append(p.Obstacles, o)
	}
	return nil
}

// readTicks keeps each body where it was last seen.
func (a attempt) readTicks(scene *files.Scene) ([]tick, error) {
	names := kind.Names(scene)
	var ticks []tick
	seen := map[string]msgs.Transform{}
	for _, m := range a.ticks {
		var tree msgs.TFMessage
		if err := cdr.Unmarshal(m.Data, &tree); err != nil {
			return nil, fmt.Errorf("%s: %w", m.Topic, err)
		}
		for _, t := range tree.Transforms {
			seen[t.ChildFrameID] = t.Transform
		}
		now := tick{time: m.At.Sub(a.began).Seconds()}
		for _, name := range names {
			if body, ok := seen[name]; ok {
				now.bodies = append(now.bodies, problem.Pose{Position: r3.Vec(body.Translation), Orientation: body.Rotation.Number()})
			}
			if setpoint, ok := seen[name+"_setpoint"]; ok {
				now.setpoints = append(now.setpoints, r3.Vec(setpoint.Translation))
				delete(seen, name+"_setpoint")
			}
		}
		if len(now.setpoints) < len(names) {
			now.setpoints = nil
		}
		if len(now.bodies) == len(names) {
			ticks = append(ticks, now)
		}
	}
	if len(ticks) == 0 {
		return nil, fmt.Errorf("the recording lacks the poses of some of %q", names)
	}
	return ticks, nil
}

// leadIn returns how long the team took to get to the start of the plan, or to load it. Setpoints
// that lie on the plan tell: each is that much later than its state.
func leadIn(team problem.Team, plan *problem.Plan, ticks []tick) float64 {
	var times []float64
	var places [][]problem.Pose
	for _, k := range thin(len(plan.States)) {
		times, places = append(times, float64(k)*plan.Dt), append(places, team.Poses(plan.States[k]))
	}
	var delays []float64
	reached := 0 // the team goes on along the plan, and may then stop anywhere
	for _, now := range ticks {
		if now.setpoints == nil || reached == len(places)-1 {
			continue
		}
		distances := make([]float64, len(places)-reached)
		for k := range distances {
			for i, robot := range places[reached+k] {
				distances[k] += r3.Norm2(r3.Sub(robot.Position, now.setpoints[i]))
			}
		}
		if ahead := floats.MinIdx(distances); ahead > 0 {
			reached += ahead
			delays = append(delays, now.time-(times[reached-1]+times[reached])/2)
		}
	}
	if len(delays) == 0 {
		return 0
	}
	slices.Sort(delays)
	return delays[len(delays)/4] // braking delays the later ones
}

// error is the payload's distance from its setpoint, or the mean of wheeled robots'.
func (t tick) error(team problem.Team) float64 {
	if t.setpoints == nil {
		return math.NaN()
	}
	if n := team.Size(); len(t.bodies) > n {
		return r3.Norm(r3.Sub(t.bodies[n].Position, t.setpoints[n]))
	}
	var sum float64
	for i, robot := range t.bodies {
		sum += math.Hypot(robot.Position.X-t.setpoints[i].X, robot.Position.Y-t.setpoints[i].Y)
	}
	return sum / float64(len(t.bodies))
}
