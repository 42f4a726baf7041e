package check

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

const (
	// graceTime is how long after a tight start, and before a tight goal, less margin will do, s.
	graceTime = 1.0
	// goalAttitude is how far a robot may end turned from the goal's attitude, rad.
	goalAttitude = 0.02
)

// judgeMargins applies the clearance and the separation.
func judgeMargins(f *Findings, m model, p *problem.Problem, plan *problem.Plan) {
	if len(p.Obstacles) > 0 {
		judgeMargin(f, m, p, plan, p.Obstacles, "clearance", p.Reserves.Clearance)
	}
	judgeMargin(f, m, p, plan, nil, "separation", p.Reserves.Separation)
}

func judgeMargin(f *Findings, m model, p *problem.Problem, plan *problem.Plan, obstacles []problem.Obstacle, name string, margin float64) {
	if margin == 0 {
		return
	}
	near := func(end []float64) float64 {
		if gap := m.closest([][]float64{end}, obstacles).gap; gap < margin {
			return gap / 2
		}
		return margin
	}
	judge := func(from, to int, least float64) {
		if from >= to || least <= 0 {
			return
		}
		a := m.closest(plan.States[from:to+1], obstacles)
		f.observe(Reserve, 1-a.gap/least, float64(from)+a.step, func() string {
			return fmt.Sprintf("%s is %.3g m from %s, where the %s is %.3g m", a.shape, a.gap, a.other, name, least)
		})
	}
	last, grace := len(plan.Actions), int(math.Ceil(graceTime/plan.Dt))
	leaves, arrives := min(grace, last), max(last-grace, 0) // in a short plan the two graces overlap
	atStart, atGoal := near(p.Start), near(p.Goal)
	judge(0, min(leaves, arrives), atStart)
	judge(leaves, arrives, margin)
	judge(arrives, leaves, min(atStart, atGoal))
	judge(max(leaves, arrives), last, atGoal)
}

// limiter applies the reserves of one step to one body.
type limiter struct {
	*Findings
	step  int
	robot int // −1 for the payload
}

// atMost applies a limit, unless that is zero.
func (l limiter) atMost(limit, value float64, what string) {
	if limit > 0 && !(math.Abs(value) <= limit) {
		l.report(math.Abs(value)/limit-1, what, math.Abs(value), limit)
	}
}

func (l limiter) eachAtMost(limit float64, v r3.Vec, what string) {
	l.atMost(limit, max(math.Abs(v.X), math.Abs(v.Y), math.Abs(v.Z)), what)
}

func (l limiter) report(excess float64, what string, value, limit float64) {
	l.observe(Reserve, excess, float64(l.step), func() string {
		body := "the payload"
		if l.robot >= 0 {
			body = robotName(l.robot)
		}
		return fmt.Sprintf("%s's %s is %.4g, beyond the limit of %.4g for real robots", body, what, value, limit)
	})
}

func (m *flight) closest(states [][]float64, obstacles []problem.Obstacle) approach {
	return m.sweep().closest(states, obstacles)
}

func (m *flight) judgeReserves(f *Findings, p *problem.Problem, plan *problem.Plan) {
	r := p.Reserves
	for k, x := range plan.States {
		limiter{f, k, -1}.atMost(r.Speed, r3.Norm(vec(x[3:])), "speed")
		for i, robot := range m.Robots {
			l := limiter{f, k, i}
			s, w := m.cable(x, i)
			q, omega := m.attitude(x, i)
			l.atMost(r.Speed, r3.Norm(addScaled(vec(x[3:]), -robot.CableLength, r3.Cross(w, s))), "speed")
			l.atMost(r.Tilt, 2*math.Asin(min(math.Hypot(q.Imag, q.Jmag), 1)), "tilt")
			l.eachAtMost(r.CableRate, w, "cable rate")
			l.eachAtMost(r.BodyRate, omega, "body rate")
		}
	}
	for k, u := range plan.Actions {
		m.judgeEffort(f, r, k, plan.States[k], u)
	}
	last := len(plan.Actions)
	for i := range m.Robots {
		end, _ := m.attitude(plan.States[last], i)
		goal, _ := m.attitude(p.Goal, i)
		turn := 2 * math.Acos(min(math.Abs(quat.Mul(end, quat.Conj(goal)).Real), 1))
		limiter{f, last, i}.atMost(goalAttitude, turn, "angle from the goal's attitude")
	}
}

func (m *flight) judgeEffort(f *Findings, r *problem.Reserves, step int, x, u []float64) {
	lift := m.payloadLift(x, u)
	limiter{f, step, -1}.eachAtMost(r.Acceleration, r3.Sub(lift, r3.Vec{Z: problem.Gravity}), "acceleration")
	floor := r.Tension * m.PayloadMass * problem.Gravity / float64(len(m.Robots))
	for i, robot := range m.Robots {
		l, motors := limiter{f, step, i}, u[4*i:4*i+4]
		l.atMost((1-r.Thrust)*m.MaxMotor, max(motors[0], motors[1], motors[2], motors[3]), "largest motor value")
		torque, j := m.motorTorque(robot, motors), robot.Inertia
		l.eachAtMost(r.AngularAcceleration, r3.Vec{X: torque.X / j.X, Y: torque.Y / j.Y, Z: torque.Z / j.Z}, "angular acceleration")
		if tension := m.tension(i, lift); floor > 0 && !(tension >= floor) {
			l.report(1-tension/floor, "cable tension", tension, floor)
		}
	}
}

func (m *chain) closest(states [][]float64, obstacles []problem.Obstacle) approach {
	return m.sweep().closest(states, obstacles)
}

func (m *chain) judgeReserves(f *Findings, p *problem.Problem, plan *problem.Plan) {
	r, rest := p.Reserves, make([]float64, m.ActionSize())
	// The faster of a robot's two wheels, for a speed and a turn rate or for their changes.
	wheel := func(speed, turn float64) float64 { return math.Abs(speed) + math.Abs(turn)*r.WheelTrack/2 }
	before := rest
	for k, x := range plan.States {
		u := rest
		if k < len(plan.Actions) {
			u = plan.Actions[k]
		}
		m.drive(x, u)
		for i := range m.n {
			l := limiter{f, k, i}
			l.atMost(r.SideSlip, r2.Cross(m.headings[i], m.velocities[i]), "side slip")
			l.atMost(r.WheelSpeed, wheel(u[2*i], u[2*i+1]), "wheel speed")
			l.atMost(r.WheelAcceleration, wheel(u[2*i]-before[2*i], u[2*i+1]-before[2*i+1])/m.Dt, "wheel acceleration")
		}
		before = u
	}
}
