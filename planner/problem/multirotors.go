package problem

import (
	"slices"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Multirotors is one or more quadrotors that carry a point payload on taut cables.
//
// A state has 6 + 13 N numbers: the payload's position and velocity; then for each cable its unit
// direction from robot to payload and its angular velocity; then for each robot its quaternion
// (x, y, z, w) and its angular velocity in the body frame.
//
// An action has four motor values for each robot, where 1 is a quarter of that robot's weight.
type Multirotors struct {
	Robots      []Multirotor
	PayloadMass float64 // kg

	Radius         float64 // of the sphere around each robot
	ArmLength      float64 // from a robot's centre to a motor, in an X layout
	TorquePerForce float64 // a motor's yaw torque over its thrust, in metres
	MaxMotor       float64 // largest motor value, which is the thrust-to-weight ratio
	MaxSpeed       float64 // bounds each component of the payload's velocity
	MaxRate        float64 // bounds each component of cable and body angular velocities
	Dt             float64
}

// Multirotor is one robot and its cable.
type Multirotor struct {
	Mass        float64 // kg
	Inertia     r3.Vec  // principal moments, kg m²
	CableLength float64
}

// Size implements [Team].
func (m *Multirotors) Size() int { return len(m.Robots) }

// StateSize implements [Team].
func (m *Multirotors) StateSize() int { return 6 + 13*m.Size() }

// ActionSize implements [Team].
func (m *Multirotors) ActionSize() int { return 4 * m.Size() }

// TimeStep implements [Team].
func (m *Multirotors) TimeStep() float64 { return m.Dt }

// Planar implements [Team].
func (m *Multirotors) Planar() bool { return false }

// Anchor implements [Team].
func (m *Multirotors) Anchor(state []float64) r3.Vec { return vecAt(state, 0) }

// Poses implements [Team].
func (m *Multirotors) Poses(state []float64) []Pose {
	poses := make([]Pose, m.Size())
	for i, robot := range m.Robots {
		cable := r3.Scale(robot.CableLength, r3.Unit(vecAt(state, m.cableAt(i))))
		poses[i] = Pose{r3.Sub(m.Anchor(state), cable), quatAt(state, m.bodyAt(i))}
	}
	return poses
}

// Bodies implements [Team]. The payload has no rotation.
func (m *Multirotors) Bodies(state []float64) []Pose {
	return append(m.Poses(state), Pose{m.Anchor(state), quat.Number{Real: 1}})
}

// Links implements [Team].
func (m *Multirotors) Links() []Link {
	links := make([]Link, m.Size())
	for i, robot := range m.Robots {
		links[i] = Link{i, m.Size(), robot.CableLength}
	}
	return links
}

// Place implements [Team].
func (m *Multirotors) Place(state []float64, position r3.Vec, yaw float64) []float64 {
	placed, turn := slices.Clone(state), aboutVertical(yaw)
	setVec(placed, 0, position)
	for i := 3; i < m.bodyAt(0); i += 3 {
		setVec(placed, i, turn.Rotate(vecAt(state, i)))
	}
	for i := range m.Robots {
		q := quat.Mul(quat.Number(turn), quatAt(state, m.bodyAt(i)))
		copy(placed[m.bodyAt(i):], []float64{q.Imag, q.Jmag, q.Kmag, q.Real})
	}
	return placed
}

func (m *Multirotors) cableAt(robot int) int { return 6 + 6*robot }
func (m *Multirotors) bodyAt(robot int) int  { return 6 + 6*m.Size() + 7*robot }
func (m *Multirotors) sealed()               {}

func quatAt(values []float64, i int) quat.Number {
	return quat.Number{Imag: values[i], Jmag: values[i+1], Kmag: values[i+2], Real: values[i+3]}
}
