package escort

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner/problem"
)

// FilterParameters are the settings of the Kalman filter whose errors an [Escort] predicts.
// A position that a robot is told several times must count as much as one.
func FilterParameters(copies int) map[string]float64 {
	spread := math.Sqrt(float64(copies))
	return map[string]float64{
		"kalman.pNAcc_xy": hostSidewaysNoise, "kalman.pNAcc_z": hostUpwardNoise, "kalman.mNGyro_rollpitch": hostTiltNoise, "kalman.mNGyro_yaw": 0.2,
		"locSrv.extPosStdDev": hostPositionNoise * spread,
		// A measured attitude contradicts the tilt that the filter needs to explain a cable's pull.
		"locSrv.extQuatStdDev": spread,
	}
}

// gentleYaw are gains on the heading, in N m. The firmware's own saturate the motors for an error
// of a few degrees, which costs height or keeps a robot on the floor.
var gentleYaw = struct{ p, d float64 }{0.0015, 0.0004}

// promptTilt is the gain on roll and pitch of the Lee and payload controllers, N m. The tilt trails
// by the damping over this; any more than tiltLag, and robots on the Kalman filter start to sway.
const promptTilt, tiltLag = 0.01, 0.125

// Parameters returns what a host sets, besides masses and thrust scale, to follow plans with a controller.
func Parameters(c firmware.Controller, a control.Airframe) map[string]float64 {
	set := map[string]float64{"stabilizer.controller": float64(c)}
	force, torque := firmware.GainScales(a)
	switch c {
	case firmware.Mellinger: // half as stiff again as the firmware's; those on the heading are about gentleYaw, in motor units
		set["ctrlMel.kp_xy"], set["ctrlMel.kd_xy"], set["ctrlMel.ki_xy"] = 0.6*force, 0.28*force, 0.14*force
		set["ctrlMel.kR_z"], set["ctrlMel.kw_z"] = 15000, 8000
	case firmware.Lee: // the firmware's gains on the position have no integral
		for _, axis := range []string{"x", "y"} {
			set["ctrlLee.Kpos_P"+axis], set["ctrlLee.Kpos_D"+axis], set["ctrlLee.Kpos_I"+axis] = 16, 8, 4
			set["ctrlLee.KR_"+axis] = promptTilt * torque.X
		}
		set["ctrlLee.Kpos_Pz"], set["ctrlLee.Kpos_Dz"], set["ctrlLee.Kpos_Iz"] = 24, 13, 0
		set["ctrlLee.KR_z"], set["ctrlLee.Kw_z"], set["ctrlLee.KI_z"] = gentleYaw.p*torque.Z, gentleYaw.d*torque.Z, 0
	case firmware.Payload:
		set["ctrlLeeP.en_qdidot"], set["ctrlLeeP.form_ctrl"] = 1, 3
	}
	return set
}

// PayloadGains are the settings with which the authors flew two robots, or three, but with our gains
// on the payload, the cables, the tilt and the heading. [Parameters] overrides some of them.
func PayloadGains(team *problem.Multirotors, robot int) map[string]float64 {
	a, attitude := firmware.AirframeOf(team, robot), firmware.FlownAttitudeGains(team.Size())
	set := map[string]float64{
		"ctrlLeeP.mass": a.Mass, "ctrlLeeP.massP": team.PayloadMass, "ctrlLeeP.radius": team.Radius, "ctrlLeeP.Kpos_I_limit": 100,
		"ctrlLeeP.en_qdidot": 0, "ctrlLeeP.form_ctrl": 0, "ctrlLeeP.lambda": 100, "ctrlLeeP.lambda_svm": 10,
	}
	if team.Size() > 2 {
		set["ctrlLeeP.lambda_svm"] = 100
	}
	_, torque := firmware.GainScales(a)
	attitude.P, attitude.I, attitude.D.Z = vec.XYZ(promptTilt, gentleYaw.p), vec.XYZ(0.045, 0), gentleYaw.d
	attitude = attitude.Scaled(torque)
	position, cable := steadiedGains(team)
	for name, gain := range map[string]r3.Vec{
		"Kpos_P": position.P, "Kpos_D": position.D, "Kpos_I": position.I,
		"Kq": cable.P, "Kw": cable.D, "KqI": cable.I, "KR": attitude.P, "Kom": attitude.D, "KI_": attitude.I,
	} {
		set["ctrlLeeP."+name+"x"], set["ctrlLeeP."+name+"y"], set["ctrlLeeP."+name+"z"] = gain.X, gain.Y, gain.Z
	}
	return set
}

// StreamRate is how often the host sends setpoints for a controller, in Hz.
func StreamRate(c firmware.Controller) float64 {
	if c == firmware.Payload {
		return 100 // as the authors did; one broadcast serves all
	}
	return 50
}
