package problem

import (
	"errors"
	"fmt"
	"math"
)

// Reserves are what real robots need beyond the model's own limits. A zero field asks for nothing.
//
// With Reserves, multirotors also end in the goal's attitudes, and unicycles start and end at rest.
type Reserves struct {
	// Clearance is the least distance from any shape to an obstacle, and Separation the least between
	// two shapes that could collide. Within a second of a start or goal that has less, half of
	// what it has will do.
	Clearance, Separation float64

	// For multirotors.
	Thrust              float64 // the share of MaxMotor that stays unused
	Tension             float64 // the least in a cable, as a share of the payload's weight over N
	Tilt                float64 // the largest angle between a robot's thrust and the vertical
	Speed               float64 // the largest of the payload and of each robot
	Acceleration        float64 // bounds each component of the payload's
	CableRate           float64 // bounds each component of a cable's angular velocity
	BodyRate            float64 // bounds each component of a robot's angular velocity
	AngularAcceleration float64 // bounds each component of a robot's torque over its inertia

	// For unicycles. Wheel figures are those of the rim, in metres.
	SideSlip          float64 // the largest sideways speed of a robot
	WheelSpeed        float64
	WheelAcceleration float64 // between two actions, and from and to rest
	WheelTrack        float64 // the distance between a robot's two wheels
}

// Reserve is one field of [Reserves], as files, flags and parameters know it.
type Reserve struct {
	Name    string
	Value   *float64
	Below   float64 // values are from 0 to below this
	Angle   bool    // files may give it in degrees
	Meaning string  // with the unit
}

// Fields lists those that apply to a team. A nil team has them all.
func (r *Reserves) Fields(team Team) []Reserve {
	const unbounded = 1e9
	fields := []Reserve{
		{"clearance", &r.Clearance, unbounded, false, "The least distance to obstacles, in metres."},
		{"separation", &r.Separation, unbounded, false, "The least distance within the team, in metres."},
	}
	if team == nil || !team.Planar() {
		fields = append(fields, []Reserve{
			{"thrust_reserve", &r.Thrust, 1, false, "The share of each motor's thrust that stays unused."},
			{"min_tension", &r.Tension, 1, false, "The least tension of a cable, over its even share of the payload's weight."},
			{"max_tilt", &r.Tilt, math.Pi / 2, true, "The greatest tilt of a robot, in radians."},
			{"max_speed", &r.Speed, unbounded, false, "The greatest speed of a body, in m/s."},
			{"max_acceleration", &r.Acceleration, unbounded, false, "The payload's greatest acceleration along each axis, in m/s²."},
			{"max_cable_rate", &r.CableRate, unbounded, false, "A cable's greatest rate about each axis, in rad/s."},
			{"max_body_rate", &r.BodyRate, unbounded, false, "A robot's greatest rate about each axis, in rad/s."},
			{"max_angular_acceleration", &r.AngularAcceleration, unbounded, false, "A robot's greatest angular acceleration about each axis, in rad/s²."},
		}...)
	}
	if team == nil || team.Planar() {
		fields = append(fields, []Reserve{
			{"max_side_slip", &r.SideSlip, unbounded, false, "The greatest sideways speed of a robot, in m/s."},
			{"max_wheel_speed", &r.WheelSpeed, unbounded, false, "The greatest speed of a wheel's rim, in m/s."},
			{"max_wheel_acceleration", &r.WheelAcceleration, unbounded, false, "The greatest acceleration of a wheel's rim, in m/s²."},
			{"wheel_track", &r.WheelTrack, unbounded, false, "The distance between a robot's wheels, in metres."},
		}...)
	}
	return fields
}

// Check returns why the field cannot have a value, or nil.
func (f Reserve) Check(value float64) error {
	if 0 <= value && value < f.Below {
		return nil
	}
	return fmt.Errorf("expected a number from 0 to below %.3g, found %g", f.Below, value)
}

// Check returns why a team cannot have these reserves, or nil.
func (r *Reserves) Check(team Team) error {
	for _, field := range r.Fields(team) {
		if err := field.Check(*field.Value); err != nil {
			return fmt.Errorf("%s: %w", field.Name, err)
		}
	}
	if team.Planar() && r.WheelTrack == 0 && r.WheelSpeed+r.WheelAcceleration > 0 {
		return errors.New("wheel_track: expected a distance above 0, since wheel speeds depend on it")
	}
	return nil
}
