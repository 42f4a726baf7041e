package control

import (
	"math"
	"regexp"
)

// MemoryPieces is how many [Piece] values a robot holds, of all its trajectories together.
const MemoryPieces = 31

var integerParameters = regexp.MustCompile(`^(stabilizer\..*|kalman\.resetEstimation|ctrlLeeP\.(en_qdidot|form_ctrl|ap\did))$`)

// IntegerParameter reports whether one of the firmware's parameters that we use is a whole number.
func IntegerParameter(name string) bool { return integerParameters.MatchString(name) }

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
func (c Controller) Parameters(a Airframe) map[string]float64 {
	set := map[string]float64{"stabilizer.controller": float64(c)}
	force, torque := a.gainScales()
	switch c {
	case MellingerController: // half as stiff again as the firmware's; those on the heading are about gentleYaw, in motor units
		set["ctrlMel.kp_xy"], set["ctrlMel.kd_xy"], set["ctrlMel.ki_xy"] = 0.6*force, 0.28*force, 0.14*force
		set["ctrlMel.kR_z"], set["ctrlMel.kw_z"] = 15000, 8000
	case LeeController: // the firmware's gains on the position have no integral
		for _, axis := range []string{"x", "y"} {
			set["ctrlLee.Kpos_P"+axis], set["ctrlLee.Kpos_D"+axis], set["ctrlLee.Kpos_I"+axis] = 16, 8, 4
			set["ctrlLee.KR_"+axis] = promptTilt * torque.X
		}
		set["ctrlLee.Kpos_Pz"], set["ctrlLee.Kpos_Dz"], set["ctrlLee.Kpos_Iz"] = 24, 13, 0
		set["ctrlLee.KR_z"], set["ctrlLee.Kw_z"], set["ctrlLee.KI_z"] = gentleYaw.p*torque.Z, gentleYaw.d*torque.Z, 0
	case PayloadController:
		set["ctrlLeeP.en_qdidot"], set["ctrlLeeP.form_ctrl"] = 1, 3
	}
	return set
}
