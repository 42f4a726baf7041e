package simulator

import (
	"fmt"
	"slices"
	"strings"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/sim"
)

// faults are the parameters with which a user rehearses a tracker that goes wrong.
type faults struct {
	hidden, zeroed, frozen, nan, swapped, flipped, onSide, upsideDown, doubled ros.Parameter[[]string]
	yUp, millimetres                                                           ros.Parameter[bool]
}

func declareFaults(n *ros.Node, names []string) faults {
	known := ros.Checked(func(chosen []string) error {
		for _, name := range chosen {
			if name != "" && !slices.Contains(names, name) { // [""] stands in for an empty list, which has no type
				return fmt.Errorf("there is no body %s; the scene has %s", name, strings.Join(names, ", "))
			}
		}
		return nil
	})
	bodies := func(name, that string) ros.Parameter[[]string] {
		return ros.Declare(n, name, []string{}, "Bodies that motion capture "+that+".", known)
	}
	return faults{
		hidden:      bodies("hidden", "leaves out"),
		zeroed:      bodies("zeroed", "puts at exactly the origin"),
		frozen:      bodies("frozen", "repeats at their last pose"),
		nan:         bodies("not_a_number", "gives NaN for a position"),
		swapped:     bodies("swapped", "takes for each other"),
		flipped:     bodies("flipped", "turns by 180° about z"),
		onSide:      bodies("on_side", "has on their side"),
		upsideDown:  bodies("upside_down", "has upside down"),
		doubled:     bodies("doubled", "names twice in each frame"),
		yUp:         ros.Declare(n, "y_up", false, "Motion capture has y up."),
		millimetres: ros.Declare(n, "millimetres", false, "Motion capture sends millimetres."),
	}
}

// apply gives the faults as they are now to the tracker of the named bodies.
func (f *faults) apply(to *sim.Faults, names []string) {
	for i, name := range names {
		in := func(p ros.Parameter[[]string]) bool { return slices.Contains(p.Get(), name) }
		to.Hidden[i], to.Zeroed[i], to.Frozen[i], to.NaN[i] = in(f.hidden), in(f.zeroed), in(f.frozen), in(f.nan)
		to.Swapped[i], to.Flipped[i], to.OnSide[i], to.UpsideDown[i] = in(f.swapped), in(f.flipped), in(f.onSide), in(f.upsideDown)
	}
	to.YUp, to.Millimetres = f.yUp.Get(), f.millimetres.Get()
}
