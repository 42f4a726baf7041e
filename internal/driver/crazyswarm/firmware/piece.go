package firmware

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
)

// MemoryPieces is how many [Piece] values a robot holds, of all its trajectories together.
const MemoryPieces = 31

// Piece is a stretch of trajectory: polynomials in ascending powers of the time since it began.
type Piece struct {
	Duration float64
	Position [8]r3.Vec
	Yaw      [8]float64
}

// At evaluates the piece.
func (p *Piece) At(t float64) control.Setpoint {
	var s control.Setpoint
	for i := len(p.Position) - 1; i >= 0; i-- { // Horner's scheme, with two derivatives
		s.Acceleration = vec.AddScaled(r3.Scale(t, s.Acceleration), 2, s.Velocity)
		s.Velocity = vec.AddScaled(s.Position, t, s.Velocity)
		s.Position = vec.AddScaled(p.Position[i], t, s.Position)
		s.Rates.Z, s.Yaw = s.Yaw+t*s.Rates.Z, p.Yaw[i]+t*s.Yaw
	}
	return s
}
