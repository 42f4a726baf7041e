package control

import "gonum.org/v1/gonum/spatial/r3"

// Parameters returns the firmware's parameters by their names, such as "stabilizer.controller" or
// "ctrlMel.mass". The values are the live ones: writing through a pointer sets the parameter.
func (c *Crazyflie) Parameters() map[string]*float64 {
	all := map[string]*float64{
		"stabilizer.controller": &c.selected,
		"ctrlMel.mass":          &c.mellinger.mass,
		"ctrlMel.massThrust":    &c.mellinger.massThrust,
		"ctrlLee.mass":          &c.lee.Mass,
	}
	axes := func(prefix string, v *r3.Vec) { all[prefix+"x"], all[prefix+"y"], all[prefix+"z"] = &v.X, &v.Y, &v.Z }
	gains := func(group, p, d, i string, g *Gains) {
		axes(group+p, &g.P)
		axes(group+d, &g.D)
		axes(group+i, &g.I)
	}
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

// Parameters returns what a host sets, besides the masses, to follow plans with a controller.
func (c Controller) Parameters() map[string]float64 {
	set := map[string]float64{"stabilizer.controller": float64(c)}
	switch c {
	case LeeController: // the authors' gains for three robots, since the firmware's have no integral
		for axis, integral := range map[string]float64{"x": 5, "y": 5, "z": 8} {
			set["ctrlLee.Kpos_P"+axis], set["ctrlLee.Kpos_D"+axis], set["ctrlLee.Kpos_I"+axis] = 9, 7, integral
		}
	case PayloadController:
		set["ctrlLeeP.en_qdidot"], set["ctrlLeeP.form_ctrl"] = 1, 3
	case MellingerController:
	}
	return set
}
