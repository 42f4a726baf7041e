package files

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/yamldoc"
)

// formatVersion is that of our problem and plan layouts.
const formatVersion = 1

func requireVersion(v yamldoc.Value) {
	if !v.Given() || v.Number() != formatVersion {
		v.Expected("1, the only version that this program reads")
	}
}

// requireVolume checks that a workspace has an extent along each of its first axes.
func requireVolume(v yamldoc.Value, box r3.Box, axes int) {
	size := box.Size()
	for axis, extent := range []float64{size.X, size.Y, size.Z}[:axes] {
		if extent <= 0 {
			v.Get("max").Failf("expected %c above that of min; these limits enclose no space", "xyz"[axis])
		}
	}
}
