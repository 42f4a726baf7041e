package crazyflie

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
)

// Parameters returns the firmware's parameters by their names, such as "stabilizer.controller" or
// "ctrlMel.mass". The values are the live ones: writing through a pointer sets the parameter.
func (c *Firmware) Parameters() map[string]*float64 {
	all := map[string]*float64{
		"stabilizer.controller": &c.selected,
		"ctrlMel.mass":          &c.mellinger.mass,
		"ctrlMel.massThrust":    &c.mellinger.massThrust,
		"ctrlLee.mass":          &c.lee.Mass,

		"kalman.pNAcc_xy":         &c.filter.sidewaysNoise,
		"kalman.pNAcc_z":          &c.filter.upwardNoise,
		"kalman.mNGyro_rollpitch": &c.filter.tiltNoise,
		"kalman.mNGyro_yaw":       &c.filter.headingNoise,
		"kalman.initialX":         &c.filter.firstPosition.X,
		"kalman.initialY":         &c.filter.firstPosition.Y,
		"kalman.initialZ":         &c.filter.firstPosition.Z,
		"kalman.initialYaw":       &c.filter.firstHeading,
		"kalman.resetEstimation":  &c.filter.restart,
		"locSrv.extPosStdDev":     &c.filter.positionNoise,
		"locSrv.extQuatStdDev":    &c.filter.attitudeNoise,
	}
	// Mellinger's controller has one gain for x and y, which it keeps under X.
	for name, gain := range map[string]*r3.Vec{"kp": &c.mellinger.position.P, "kd": &c.mellinger.position.D, "ki": &c.mellinger.position.I} {
		all["ctrlMel."+name+"_xy"], all["ctrlMel."+name+"_z"] = &gain.X, &gain.Z
	}
	axes := func(prefix string, v *r3.Vec) { all[prefix+"x"], all[prefix+"y"], all[prefix+"z"] = &v.X, &v.Y, &v.Z }
	gains := func(group, p, d, i string, g *control.Gains) {
		axes(group+p, &g.P)
		axes(group+d, &g.D)
		axes(group+i, &g.I)
	}
	all["ctrlMel.kR_z"], all["ctrlMel.kw_z"] = &c.mellinger.attitude.P.Z, &c.mellinger.attitude.D.Z
	gains("ctrlLee.", "Kpos_P", "Kpos_D", "Kpos_I", &c.lee.Position)
	gains("ctrlLee.", "KR_", "Kw_", "KI_", &c.lee.Attitude.Gains)
	if !c.knowsPayloads {
		return all
	}

	p := c.carrier
	gains("ctrlLeeP.", "Kpos_P", "Kpos_D", "Kpos_I", &p.position)
	gains("ctrlLeeP.", "Kq", "Kw", "KqI", &p.cable)
	gains("ctrlLeeP.", "KR", "Kom", "KI_", &p.attitude.Gains)
	for name, value := range map[string]*float64{
		"mass": &p.mass, "massP": &p.payloadMass, "Kpos_I_limit": &p.integralLimit, "en_qdidot": &p.useCableRate,
		"radius": &p.allocation.radius, "form_ctrl": &p.allocation.formation,
		"lambda": &p.allocation.towardsReference, "lambda_svm": &p.allocation.alongForce,
	} {
		all["ctrlLeeP."+name] = value
	}
	return all
}

func (c *Firmware) set(values map[string]float64) {
	parameters := c.Parameters()
	for name, value := range values {
		*parameters[name] = value
	}
}
