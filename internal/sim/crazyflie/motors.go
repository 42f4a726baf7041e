package crazyflie

import (
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
)

// forkForce returns what a brushed motor gives when the authors' firmware asks for a force. It lets
// Mellinger's controller command a share of the voltage, and has a fit of its own for the others.
func forkForce(asked, volts float64, c firmware.Controller) float64 {
	share := asked / firmware.Brushed.FullScale
	if grams, charge := 1000*asked/9.81, volts/4.2; c != firmware.Mellinger {
		share = 0.5543 - 0.5067*charge + grams*(0.11443-0.002284*grams-0.03255*charge)
	}
	u := min(share, 1) * volts
	return max(-0.01483+u*(0.04724+u*(-0.01847+u*0.005961)), 0) // as Bitcraze measured a 2.1
}

// headroom is how many times its largest force a Crazyflie's motor gives on a battery's whole voltage.
// The curve is Bitcraze's for a 2.1+, the weaker of the two. Other motors get none.
func headroom(a control.Airframe, volts float64) float64 {
	if !firmware.IsCrazyflie(a) || firmware.PlatformOf(a) != firmware.Brushed {
		return 1
	}
	return max((-0.02477+volts*(0.06524+volts*(-0.02679+volts*0.006777)))/firmware.Brushed.FullScale, 1)
}
