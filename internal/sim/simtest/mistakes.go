// Package simtest holds what the tests of every driver do to a simulated tracker.
package simtest

import "pcdbcbs/internal/sim"

// Mistakes are those in a tracker's set-up, by words that the refusal of each must have.
var Mistakes = map[string]func(*sim.Faults){
	"tracker seems to have y up": func(f *sim.Faults) { f.YUp = true },
	"millimetres":                func(f *sim.Faults) { f.Millimetres = true },
	"is on its side":             func(f *sim.Faults) { f.OnSide[1] = true },
	"is upside down":             func(f *sim.Faults) { f.UpsideDown[1] = true },
}
