package problem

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
