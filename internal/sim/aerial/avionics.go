package aerial

import (
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/planner/problem"
)

// IMU is one reading of a robot's inertial sensors. Attitude is what they lead an autopilot to
// believe; a Crazyflie works out its own.
type IMU struct {
	Attitude      quat.Number
	Rates         r3.Vec // in the body frame
	SpecificForce r3.Vec // in the body frame; g upwards at rest
}

// State is what a robot believes about itself.
type State struct {
	Position, Velocity r3.Vec
	Attitude           quat.Number
	Rates              r3.Vec // in the body frame
}

// Wrench is what a controller asks of the motors.
type Wrench struct {
	Thrust float64
	Torque r3.Vec // in the body frame
}

// Mix returns the motor forces for a wrench. It saturates as the firmware does: what the strongest
// motor cannot give is taken off all four, which keeps the torque at the thrust's expense.
func Mix(a control.Airframe, w Wrench) [4]float64 {
	f, x, y, z := w.Thrust/4, w.Torque.X/(4*a.Lever), w.Torque.Y/(4*a.Lever), w.Torque.Z/(4*a.TorquePerForce)
	forces := [4]float64{f - x - y - z, f - x + y + z, f + x + y - z, f + x - y + z}
	excess := max(forces[0], forces[1], forces[2], forces[3], a.MaxForce) - a.MaxForce
	for i, force := range forces {
		forces[i] = max(force-excess, 0)
	}
	return forces
}

// IMU reads a robot's inertial sensors.
func (w *World) IMU(robot int) IMU {
	r := &w.Robots[robot]
	axes := control.AxesOf(r.Attitude)
	return IMU{
		Attitude:      quat.Mul(r.Attitude, r.tiltError),
		Rates:         r3.Add(r.Rates, w.Dice.noise(w.Disturbances.GyroNoise)),
		SpecificForce: r3.Add(axes.ToBody(r3.Add(r.acceleration, r3.Vec{Z: problem.Gravity})), w.Dice.noise(w.Disturbances.AccelNoise)),
	}
}

// RawIMU is what a Crazyflie gets of the same sensors: readings about their own, skewed axes, and with the gyroscope's bias.
func (w *World) RawIMU(robot int) IMU {
	r, imu := &w.Robots[robot], w.IMU(robot)
	return IMU{Rates: r3.Add(r.mounting.ToBody(imu.Rates), r.gyroBias), SpecificForce: r.mounting.ToBody(imu.SpecificForce)}
}
