package check

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// attitudeWeight scales quaternions in the distance to the goal: the last attitude is all but free.
const attitudeWeight = 1e-3

// flight is the model of multirotors that carry a payload.
type flight struct {
	*problem.Multirotors
	robots []airborne
	points []r3.Vec
}

// airborne is one robot's part of a state, and the thrust that it makes.
type airborne struct {
	s, w   r3.Vec // the cable's unit direction from robot to payload, and its rate across that
	q      quat.Number
	omega  r3.Vec // in the body frame
	thrust r3.Vec
}

func newFlight(team *problem.Multirotors) *flight {
	return &flight{team, make([]airborne, team.Size()), make([]r3.Vec, 1+team.Size())}
}

func (m *flight) form() error {
	if len(m.Robots) == 0 {
		return errors.New("expected at least one robot")
	}
	for i, robot := range m.Robots {
		j := robot.Inertia
		if err := cmp.Or(positive("mass", robot.Mass), positive("inertia", j.X, j.Y, j.Z), positive("cable length", robot.CableLength)); err != nil {
			return within(robotName(i), err)
		}
	}
	return cmp.Or(
		positive("payload mass", m.PayloadMass),
		positive("robot radius", m.Radius),
		positive("arm length", m.ArmLength),
		positive("torque per force", m.TorquePerForce),
		positive("motor limit", m.MaxMotor),
		positive("speed limit", m.MaxSpeed),
		positive("rate limit", m.MaxRate),
		positive("time step", m.Dt),
	)
}

func (m *flight) cableAt(robot int) int { return 6 + 6*robot }
func (m *flight) bodyAt(robot int) int  { return 6 + 6*len(m.Robots) + 7*robot }

func (m *flight) cable(x []float64, robot int) (s, w r3.Vec) {
	s, w = unit(vec(x[m.cableAt(robot):])), vec(x[m.cableAt(robot)+3:])
	return s, addScaled(w, -r3.Dot(w, s), s)
}

func (m *flight) attitude(x []float64, robot int) (q quat.Number, omega r3.Vec) {
	part := x[m.bodyAt(robot):]
	q = quat.Number{Imag: part[0], Jmag: part[1], Kmag: part[2], Real: part[3]}
	return quat.Scale(1/length(part[:4]), q), vec(part[4:])
}

func (m *flight) setRobot(x []float64, robot int, s, w r3.Vec, q quat.Number, omega r3.Vec) {
	setVec(x[m.cableAt(robot):], s)
	setVec(x[m.cableAt(robot)+3:], w)
	part := x[m.bodyAt(robot):]
	part[0], part[1], part[2], part[3] = q.Imag, q.Jmag, q.Kmag, q.Real
	setVec(part[4:], omega)
}

func (m *flight) advance(f *Findings, step int, x, u, next []float64) {
	for i, value := range u {
		judgeRange(f, Action, step, value, 0, m.MaxMotor, func() string { return fmt.Sprintf("motor %d of robot %d", i%4+1, i/4+1) })
	}
	lift := m.payloadLift(x, u)
	setVec(next, addScaled(vec(x), m.Dt, vec(x[3:])))
	setVec(next[3:], addScaled(vec(x[3:]), m.Dt, r3.Sub(lift, r3.Vec{Z: problem.Gravity})))

	for i, robot := range m.Robots {
		r := &m.robots[i]
		relative := addScaled(lift, -1/robot.Mass, r.thrust)
		push := -m.tension(i, lift)
		f.observe(Tension, push, float64(step), func() string {
			return fmt.Sprintf("cable %d would have to push with %.3g N", i+1, push)
		})

		j, omega := robot.Inertia, r.omega
		momentum := r3.Vec{X: j.X * omega.X, Y: j.Y * omega.Y, Z: j.Z * omega.Z}
		torque := r3.Add(m.motorTorque(robot, u[4*i:]), r3.Cross(momentum, omega))
		turn := quat.Number{Real: 1, Imag: omega.X * m.Dt / 2, Jmag: omega.Y * m.Dt / 2, Kmag: omega.Z * m.Dt / 2}
		m.setRobot(next, i, // subtract normalises
			addScaled(r.s, m.Dt, r3.Cross(r.w, r.s)),
			addScaled(r.w, m.Dt/robot.CableLength, r3.Cross(r.s, relative)),
			quat.Mul(r.q, turn),
			addScaled(omega, m.Dt, r3.Vec{X: torque.X / j.X, Y: torque.Y / j.Y, Z: torque.Z / j.Z}))
	}
}

// payloadLift unpacks the robots and returns A, the payload's acceleration plus g e3, from
// (m0 I + Σ m s sᵀ) A = Σ s (s·F - m l |w|²).
func (m *flight) payloadLift(x, u []float64) r3.Vec {
	a, b, c := r3.Vec{X: m.PayloadMass}, r3.Vec{Y: m.PayloadMass}, r3.Vec{Z: m.PayloadMass} // the matrix's rows
	var force r3.Vec
	for i, robot := range m.Robots {
		r := &m.robots[i]
		r.s, r.w = m.cable(x, i)
		r.q, r.omega = m.attitude(x, i)
		motors := u[4*i] + u[4*i+1] + u[4*i+2] + u[4*i+3]
		r.thrust = r3.Rotation(r.q).Rotate(r3.Vec{Z: motors * robot.Mass * problem.Gravity / 4})

		a, b, c = addScaled(a, robot.Mass*r.s.X, r.s), addScaled(b, robot.Mass*r.s.Y, r.s), addScaled(c, robot.Mass*r.s.Z, r.s)
		force = addScaled(force, r3.Dot(r.s, r.thrust)-robot.Mass*robot.CableLength*r3.Norm2(r.w), r.s)
	}
	bc, ca, ab := r3.Cross(b, c), r3.Cross(c, a), r3.Cross(a, b) // Cramer's rule
	return r3.Scale(1/r3.Dot(a, bc), r3.Vec{X: r3.Dot(force, bc), Y: r3.Dot(force, ca), Z: r3.Dot(force, ab)})
}

// tension is a cable's, after payloadLift.
func (m *flight) tension(i int, lift r3.Vec) float64 {
	robot, r := m.Robots[i], &m.robots[i]
	return robot.Mass*(r3.Dot(r.s, lift)+robot.CableLength*r3.Norm2(r.w)) - r3.Dot(r.s, r.thrust)
}

// motorTorque is in the body frame, for an X layout numbered clockwise from the front right.
func (m *flight) motorTorque(robot problem.Multirotor, u []float64) r3.Vec {
	arm := m.ArmLength / math.Sqrt2
	return r3.Scale(robot.Mass*problem.Gravity/4, r3.Vec{
		X: arm * (u[2] + u[3] - u[0] - u[1]),
		Y: arm * (u[1] + u[2] - u[0] - u[3]),
		Z: m.TorquePerForce * (u[1] + u[3] - u[0] - u[2]),
	})
}

func (m *flight) judgeState(f *Findings, step int, x []float64) {
	judgeRate := func(at int, rate r3.Vec, limit float64) {
		for axis, value := range [...]float64{rate.X, rate.Y, rate.Z} {
			judgeRange(f, Rate, step, value, -limit, limit, func() string { return m.component(at + axis) })
		}
	}
	judgeUnit := func(name string, robot int, part []float64) {
		size := length(part)
		f.observe(Unit, math.Abs(size-1), float64(step), func() string {
			return fmt.Sprintf("the %s of robot %d has length %.6g instead of 1", name, robot+1, size)
		})
	}
	judgeRate(3, vec(x[3:]), m.MaxSpeed)
	for i := range m.Robots {
		cable, body := m.cableAt(i), m.bodyAt(i)
		_, w := m.cable(x, i)
		judgeRate(cable+3, w, m.MaxRate)
		judgeRate(body+4, vec(x[body+4:]), m.MaxRate)
		judgeUnit("cable direction", i, x[cable:cable+3])
		judgeUnit("quaternion", i, x[body:body+4])
	}
}

func (m *flight) subtract(d, x, y []float64) {
	for i := range 6 {
		d[i] = x[i] - y[i]
	}
	for i := range m.Robots {
		sx, wx := m.cable(x, i)
		sy, wy := m.cable(y, i)
		qx, omegaX := m.attitude(x, i)
		qy, omegaY := m.attitude(y, i)
		if quat.Mul(qx, quat.Conj(qy)).Real < 0 { // q and -q are one attitude
			qy = quat.Scale(-1, qy)
		}
		m.setRobot(d, i, r3.Sub(sx, sy), r3.Sub(wx, wy), quat.Sub(qx, qy), r3.Sub(omegaX, omegaY))
	}
}

func (m *flight) goalDistance(d []float64) float64 {
	var sum float64
	for i, value := range d {
		if i >= m.bodyAt(0) && (i-m.bodyAt(0))%7 < 4 {
			value *= attitudeWeight
		}
		sum += value * value
	}
	return math.Sqrt(sum)
}

func (m *flight) component(i int) string {
	const axes = "xyzw"
	switch cables, bodies := i-m.cableAt(0), i-m.bodyAt(0); {
	case cables < 0:
		return fmt.Sprintf("the payload's %s %c", [...]string{"position", "velocity"}[i/3], axes[i%3])
	case bodies < 0:
		return fmt.Sprintf("cable %d's %s %c", cables/6+1, [...]string{"direction", "rate"}[cables%6/3], axes[cables%3])
	default:
		return fmt.Sprintf("robot %d's %s %c", bodies/7+1, [...]string{"quaternion", "body rate"}[bodies%7/4], axes[bodies%7%4])
	}
}

// centres returns the payload, then the robots.
func (m *flight) centres(x []float64) []r3.Vec {
	m.points[0] = vec(x)
	for i, robot := range m.Robots {
		m.points[1+i] = addScaled(vec(x), -robot.CableLength, unit(vec(x[m.cableAt(i):])))
	}
	return m.points
}

func (m *flight) body(i int) string {
	if i == 0 {
		return "the payload"
	}
	return robotName(i - 1)
}

func (m *flight) judgeClearance(f *Findings, states [][]float64, obstacles []problem.Obstacle) {
	m.sweep().run(f, states, obstacles)
}

func (m *flight) sweep() *sweep[capsule] {
	n := len(m.Robots) // the shapes are the payload, n robots and n cables
	s := &sweep[capsule]{count: 1 + 2*n, place: m.place, barrierOf: inSpace, dt: m.Dt}
	s.name = func(shape int) string {
		if shape > n {
			return fmt.Sprint("cable ", shape-n)
		}
		return m.body(shape)
	}
	for i := 1; i <= n; i++ {
		for j := 1; j <= n; j++ {
			if i < j {
				s.pairs = append(s.pairs, [2]int{i, j})
			}
			if i != j {
				s.pairs = append(s.pairs, [2]int{i, n + j})
			}
		}
	}
	return s
}

// place blends the payload's position and each cable's direction, so that cables keep their length.
func (m *flight) place(shapes []capsule, x, y []float64, t float64) {
	payload := between(vec(x), vec(y), t)
	shapes[0] = capsule{payload, payload, problem.LinkRadius}
	for i, robot := range m.Robots {
		at := m.cableAt(i)
		centre := addScaled(payload, -robot.CableLength, unit(between(unit(vec(x[at:])), unit(vec(y[at:])), t)))
		shapes[1+i] = capsule{centre, centre, m.Radius}
		shapes[1+len(m.Robots)+i] = capsule{payload, centre, problem.LinkRadius}
	}
}

func (m *flight) closest(states [][]float64, obstacles []problem.Obstacle) approach {
	return m.sweep().closest(states, obstacles)
}

func (m *flight) judgeReserves(f *Findings, p *problem.Problem, plan *problem.Plan, _ []float64) {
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
	const goalAttitude = 0.02 // how far a robot may end turned from it, rad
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
