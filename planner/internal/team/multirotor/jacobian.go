package multirotor

import (
	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/kernel"
	"pcdbcbs/planner/problem"
)

// sensitivity holds the derivatives of the current instant with respect to z. Linearise carries
// them through each Euler step by the chain rule.
type sensitivity struct {
	payload kernel.Matrix // rows: position, velocity
	lift    kernel.Matrix
	cables  []kernel.Matrix // rows: direction, rate, thrust
	spare   kernel.Matrix   // takes a cable's next rows, and then its place
	bodies  [][bodyInputs]spin

	local kernel.Matrix // the derivative of one step of one part
}

// The first rows of each part of a cable's sensitivity.
const (
	directionRow = 0
	rateRow      = 3
	thrustRow    = 6
	cableRows    = 9
)

// A robot's rotation depends on these inputs alone: four motors, three Rodrigues parameters, three
// rates and the time step.
const (
	attitudeInput = 4
	rateInput     = 7
	timeInput     = 10
	bodyInputs    = 11
)

// spin is the derivative of a robot's rotation with respect to one input, in the body frame.
type spin struct{ turn, rate geom.Vec }

func newSensitivity(robots, columns int) sensitivity {
	s := sensitivity{
		payload: kernel.NewMatrix(6, columns), lift: kernel.NewMatrix(3, columns),
		spare: kernel.NewMatrix(cableRows, columns), local: kernel.NewMatrix(6, cableRows+3),
		bodies: make([][bodyInputs]spin, robots),
	}
	for range robots {
		s.cables = append(s.cables, kernel.NewMatrix(cableRows, columns))
	}
	return s
}

// Linearise implements [team.Dynamics].
func (t *Team) Linearise(jacobian kernel.Matrix, x, u []float64, h float64, steps int) {
	t.load(x, u)
	t.seed(x)
	for range steps {
		t.balance()
		t.sensitivity.lift.Zero()
		for i := range t.robots {
			t.differentiateThrust(i)
			t.differentiateLift(i)
		}
		t.differentiatePayload(h)
		for i := range t.robots {
			t.differentiateCable(i, h)
			t.differentiateBody(i, h)
		}
		t.step(h)
	}
	t.harvest(jacobian)
}

// inputColumn returns the column in z of one of a robot's body inputs.
func (t *Team) inputColumn(robot, input int) int {
	switch {
	case input < attitudeInput:
		return 4*robot + input
	case input < timeInput:
		return t.column(t.bodyAt(robot)) + input - attitudeInput
	}
	return t.timeColumn()
}

// seed sets the sensitivity to the derivative of load.
func (t *Team) seed(x []float64) {
	d := &t.sensitivity
	d.payload.Zero()
	for k := range 6 {
		d.payload.Row(k)[t.column(k)] = 1
	}
	for i, rows := range d.cables {
		rows.Zero()
		c := cableAt(x, t.cableAt(i))
		s, w := c.tangents()
		for k := range s {
			addColumn(rows, directionRow, t.column(t.cableAt(i)+k), s[k])
			addColumn(rows, rateRow, t.column(t.cableAt(i)+k), w[k])
		}
		d.bodies[i] = [bodyInputs]spin{}
		turn := turnPerRodrigues(geom.VecAt(x, t.bodyAt(i)))
		for k := range 3 {
			d.bodies[i][attitudeInput+k].turn = turn.Apply(geom.Axis(k))
			d.bodies[i][rateInput+k].rate = geom.Axis(k)
		}
	}
}

// harvest applies the derivative of store.
func (t *Team) harvest(jacobian kernel.Matrix) {
	d, columns := &t.sensitivity, jacobian.Cols
	jacobian.View(0, 0, t.bodyAt(0), columns).Zero()
	jacobian.View(0, 0, 6, columns).CopyFrom(d.payload)
	for i := range t.robots {
		m := &t.now.members[i]
		c := newCable(m.s, m.w)
		s, w := c.gradients()
		for k := range s {
			s[k].Store(d.local.Row(k), directionRow)
			w[k].Store(d.local.Row(k), rateRow)
		}
		kernel.MulAdd(jacobian.View(t.cableAt(i), 0, 4, columns), d.local.View(0, 0, 4, 6), d.cables[i].View(0, 0, 6, columns))

		rodrigues := rodriguesPerTurn(m.attitude.Rodrigues())
		for input, spin := range d.bodies[i] {
			setColumn(jacobian, t.bodyAt(i), t.inputColumn(i, input), rodrigues.Apply(spin.turn))
			setColumn(jacobian, t.bodyAt(i)+3, t.inputColumn(i, input), spin.rate)
		}
	}
}

func (t *Team) differentiateThrust(i int) {
	m, d := &t.now.members[i], &t.sensitivity
	ahead, left := m.attitude.Rotate(geom.Vec{X: m.force}), m.attitude.Rotate(geom.Vec{Y: m.force})
	perMotor := m.attitude.Top().Scale(t.robots[i].motorForce)
	for input := range d.bodies[i] {
		turn := d.bodies[i][input].turn
		change := ahead.Scale(turn.Y).Plus(-turn.X, left)
		if input < attitudeInput {
			change = change.Add(perMotor)
		}
		setColumn(d.cables[i], thrustRow, t.inputColumn(i, input), change)
	}
}

// differentiateLift adds the share of cable i to the derivative of balance.
func (t *Team) differentiateLift(i int) {
	m, r, d := &t.now.members[i], &t.model.Robots[i], &t.sensitivity
	along := t.now.compliance.Apply(m.s)
	setBlock(d.local, 0, directionRow, t.now.compliance.Scale(-m.tension).Add(geom.Outer(along, t.swing(i).Scale(-r.Mass))))
	setBlock(d.local, 0, rateRow, geom.Outer(along, m.w.Scale(-2*r.Mass*r.CableLength)))
	setBlock(d.local, 0, thrustRow, geom.Outer(along, m.s))
	kernel.MulAdd(d.lift, d.local.View(0, 0, 3, cableRows), d.cables[i])
}

func (t *Team) differentiatePayload(h float64) {
	d := &t.sensitivity
	for k := range 3 {
		kernel.Axpy(d.payload.Row(k), h, d.payload.Row(3+k))
		kernel.Axpy(d.payload.Row(3+k), h, d.lift.Row(k))
	}
	addColumn(d.payload, 0, t.timeColumn(), t.now.velocity.Scale(h))
	addColumn(d.payload, 3, t.timeColumn(), t.now.lift.Plus(-problem.Gravity, geom.Up()).Scale(h))
}

// differentiateCable follows step: an Euler step to (s̃, w̃), then s = s̃ / |s̃| and w = w̃ across s.
func (t *Team) differentiateCable(i int, h float64) {
	m, d := &t.now.members[i], &t.sensitivity
	gain, swing := h/t.links[i].Length, t.swing(i)
	moved, spun := m.w.Cross(m.s).Scale(h), m.s.Cross(swing).Scale(gain)
	length := m.s.Add(moved).Norm()
	s, w := m.s.Add(moved).Scale(1/length), m.w.Add(spun)

	byRate := d.local.View(0, rateRow, 6, 3)
	for k := range 3 {
		e := geom.Axis(k)
		direction, rate := project(s, w, length, e.Plus(h, m.w.Cross(e)), e.Cross(swing).Scale(gain))
		setColumn(d.local, 0, directionRow+k, direction)
		setColumn(d.local, 3, directionRow+k, rate)
		direction, rate = project(s, w, length, e.Cross(m.s).Scale(h), e)
		setColumn(byRate, 0, k, direction)
		setColumn(byRate, 3, k, rate)
		byLift := m.s.Cross(e).Scale(gain).Across(s)
		setColumn(d.local, 0, thrustRow+k, geom.Vec{})
		setColumn(d.local, 3, thrustRow+k, byLift.Scale(-1/t.model.Robots[i].Mass))
		setColumn(d.local, 3, cableRows+k, byLift)
	}
	next := d.spare
	next.Zero()
	kernel.MulAdd(next.View(0, 0, 6, next.Cols), d.local.View(0, 0, 6, cableRows), d.cables[i])
	kernel.MulAdd(next.View(rateRow, 0, 3, next.Cols), d.local.View(3, cableRows, 3, 3), d.lift)
	direction, rate := project(s, w, length, moved, spun)
	addColumn(next, directionRow, t.timeColumn(), direction)
	addColumn(next, rateRow, t.timeColumn(), rate)
	d.cables[i], d.spare = next, d.cables[i]
}

// project maps changes of s̃ = length s and of w̃ = w to changes of the next direction and rate.
func project(s, w geom.Vec, length float64, ds, dw geom.Vec) (direction, rate geom.Vec) {
	direction = ds.Across(s).Scale(1 / length)
	return direction, dw.Plus(-s.Dot(dw)-w.Dot(direction), s).Plus(-s.Dot(w), direction)
}

func (t *Team) differentiateBody(i int, h float64) {
	m, r := &t.now.members[i], &t.robots[i]
	half := m.rate.Scale(h / 2)
	// One step turns by the Gibbs vector half; these are its rotation's inverse and its differential.
	differential := geom.Identity(1).Add(geom.Skew(half.Scale(-1))).Scale(1 / (1 + half.Norm2()))
	back := geom.Identity(1).Add(differential.Mul(geom.Skew(half.Scale(-2))))
	perRate, gyroscopic := differential.Scale(h), r.gyroscopic.Scale(h)
	body := &t.sensitivity.bodies[i]
	for input := range body {
		d := &body[input]
		d.turn = back.Apply(d.turn).Add(perRate.Apply(d.rate))
		d.rate = d.rate.Add(gyroscopic.Times(others(m.rate, d.rate).Add(others(d.rate, m.rate))))
	}
	for motor := range attitudeInput {
		body[motor].rate = body[motor].rate.Plus(h, r.motorTorque[motor].Times(r.inverseInertia))
	}
	body[timeInput].turn = body[timeInput].turn.Add(perRate.Apply(m.rate))
	body[timeInput].rate = body[timeInput].rate.Plus(h, r.spinUp(m.rate, m.torque))
}

func setColumn(m kernel.Matrix, row, col int, v geom.Vec) {
	at := row*m.Stride + col
	m.Data[at], m.Data[at+m.Stride], m.Data[at+2*m.Stride] = v.X, v.Y, v.Z
}

func addColumn(m kernel.Matrix, row, col int, v geom.Vec) {
	at := row*m.Stride + col
	m.Data[at] += v.X
	m.Data[at+m.Stride] += v.Y
	m.Data[at+2*m.Stride] += v.Z
}

func setBlock(m kernel.Matrix, row, col int, block geom.Mat) {
	block.X.Store(m.Row(row), col)
	block.Y.Store(m.Row(row+1), col)
	block.Z.Store(m.Row(row+2), col)
}
