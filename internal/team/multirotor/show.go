package multirotor

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/mark"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// About implements [kind.Showing].
func (t Team) About() string {
	if t.Size() == 1 {
		return "1 multirotor and a payload"
	}
	return fmt.Sprint(t.Size(), " multirotors and a payload")
}

// Shape implements [kind.Showing].
func (t Team) Shape(body int) kind.Shape {
	if body == t.Size() {
		return kind.Shape{Radius: problem.LinkRadius}
	}
	return kind.Shape{Radius: t.Radius}
}

// Marks draws a robot to scale, inside the sphere that the planner keeps clear.
func (t Team) Marks(colour string) (robot, anchor []mark.Mark, link mark.Mark) {
	arm, centre := t.ArmLength, mark.Point{}
	robot = []mark.Mark{mark.Stroke(colour, 2*t.Radius, 0, centre).Faded(0.1), mark.Stroke(mark.Shade(colour, 0.6), 0.55*arm, 2, centre)}
	for motor := range 4 {
		hub := r3.Scale(arm, mark.Direction(math.Pi/4+math.Pi/2*float64(motor), 0))
		rotor := mark.Mark{Points: mark.Circle(r3.Add(hub, r3.Vec{Z: 0.2 * arm}), 0.6*arm, 16), Fill: colour, Stroke: colour, Pixels: 1, Opacity: 0.8}
		robot = append(robot, mark.Stroke(mark.Shade(colour, 0.6), 0.2*arm, 1, centre, mark.Point(hub)), rotor)
	}
	anchor = []mark.Mark{mark.Stroke(mark.AnchorColour, 3*problem.LinkRadius, 6, centre)}
	return robot, anchor, mark.Stroke(mark.LinkColour, problem.LinkRadius/2, 1, centre, centre)
}

// MotorUse implements [kind.Showing].
func (t Team) MotorUse(action []float64, robot int) float64 {
	return slices.Max(action[4*robot:][:4]) / t.MaxMotor
}

// Strain is each cable's tension.
func (t Team) Strain(plan *problem.Plan, _ []planner.Report) kind.Gauge {
	reference, unit, perNewton := t.Reference(plan), "N", 1.0
	if t.PayloadMass < 0.2 {
		unit, perNewton = "mN", 1000
	}
	return kind.Gauge{Title: "Cable tension", Unit: unit, PerRobot: true, Positive: true, At: func(step, robot int) float64 {
		toPayload, _, _, _ := t.robotIn(plan.States[step], robot)
		return -perNewton * r3.Dot(reference.At(float64(step) * plan.Dt).Robots[robot].Cable.Force, toPayload)
	}}
}

// Tables implements [kind.Showing].
func (t Team) Tables(plan *problem.Plan) (tables []kind.Table) {
	reference := t.Reference(plan)
	for i, model := range t.Robots {
		tables = append(tables, kind.Table{Header: "x,y,z,vx,vy,vz,ax,ay,az,fx,fy,fz,yaw", Row: func(step int) []float64 {
			robot := reference.At(float64(step) * plan.Dt).Robots[i]
			return append(vec.Flatten(robot.Position, robot.Velocity, robot.Own(model.Mass), robot.Cable.Force), robot.Yaw)
		}})
	}
	return append(tables, kind.Table{Header: "x,y,z,vx,vy,vz,ax,ay,az", Row: func(step int) []float64 {
		payload := reference.At(float64(step) * plan.Dt).Payload
		return vec.Flatten(payload.Position, payload.Velocity, payload.Acceleration)
	}})
}

// Energy goes by the paper's rule that a watt lifts four grams.
func (t Team) Energy(plan *problem.Plan) (joules float64) {
	const liftPerWatt, motors = 0.004, 4 // kg, and for each robot
	for _, action := range plan.Actions {
		for i, u := range action {
			joules += u * t.Robots[i/motors].Mass / motors / liftPerWatt * plan.Dt
		}
	}
	return joules
}
