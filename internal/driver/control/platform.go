package control

// Platform is a model of Crazyflie, as its firmware is built.
type Platform struct {
	Name string
	// FullScale is the force for which the firmware means one motor's largest command, N.
	FullScale float64
	// ArmsItself is false where the motors wait for the host.
	ArmsItself bool
}

// The platforms. The propellers of a 2.1 and a 2.1+ differ, but their firmware has one scale for both.
var (
	Brushed   = Platform{"Crazyflie 2.1 or 2.1+", 0.12, true}
	Upgraded  = Platform{"Crazyflie with the thrust upgrade", 0.18, true}
	Brushless = Platform{"Crazyflie Brushless", 0.2, false}
)

// largestCommand is that of a motor, in the firmware's units.
const largestCommand = 65535

// Platform is the one whose motors are most like the airframe's. An airframe of another size
// counts as a brushed Crazyflie that has been scaled up.
func (a Airframe) Platform() Platform {
	switch {
	case !a.IsCrazyflie() || a.MaxForce < (Brushed.FullScale+Upgraded.FullScale)/2:
		return Brushed
	case a.MaxForce < (Upgraded.FullScale+Brushless.FullScale)/2:
		return Upgraded
	default:
		return Brushless
	}
}

// MassThrust is the ctrlMel.massThrust at which Mellinger's controller gets the force that it asks for.
func (p Platform) MassThrust() float64 { return largestCommand / (4 * p.FullScale) }

// forkForce returns what a brushed motor gives when the authors' firmware asks for a force. It lets
// Mellinger's controller command a share of the voltage, and has a fit of its own for the others.
func forkForce(asked, volts float64, c Controller) float64 {
	share := asked / Brushed.FullScale
	if grams, charge := 1000*asked/9.81, volts/4.2; c != MellingerController {
		share = 0.5543 - 0.5067*charge + grams*(0.11443-0.002284*grams-0.03255*charge)
	}
	u := min(share, 1) * volts
	return max(-0.01483+u*(0.04724+u*(-0.01847+u*0.005961)), 0) // as Bitcraze measured a 2.1
}

// headroom is how many times its largest force a Crazyflie's motor gives on a battery's whole voltage.
// The curve is Bitcraze's for a 2.1+, the weaker of the two. Other motors get none.
func (a Airframe) headroom(volts float64) float64 {
	if !a.IsCrazyflie() || a.Platform() != Brushed {
		return 1
	}
	return max((-0.02477+volts*(0.06524+volts*(-0.02679+volts*0.006777)))/Brushed.FullScale, 1)
}
