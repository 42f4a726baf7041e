package control

import "gonum.org/v1/gonum/spatial/r3"

// Shares returns the tensions, as shares of the payload's weight and none below least, with which
// cables along the unit vectors pulls (from payload to robot) come closest to holding it still.
// Where several sets do, as with four cables or more, it returns the one nearest to preferred.
func Shares(pulls []r3.Vec, preferred []float64, least float64) []float64 {
	// Coordinate descent on |Σ t p − up|² + loyalty |t − preferred|², with loyalty fading away.
	const sweepsPerStage = 200
	shares := make([]float64, len(pulls))
	missing := up
	for _, loyalty := range [...]float64{1, 0.1, 0.01, 1e-3, 1e-4, 0} {
		for range sweepsPerStage {
			for i, pull := range pulls {
				share := max((shares[i]+r3.Dot(pull, missing)+loyalty*preferred[i])/(1+loyalty), least)
				missing, shares[i] = addScaled(missing, shares[i]-share, pull), share
			}
		}
	}
	return shares
}
