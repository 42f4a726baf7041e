package sim

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Faults are the ways in which a tracker goes wrong. Each slice has an entry for each body, and all
// fields may be changed at any time.
type Faults struct {
	Hidden     []bool // it is left out
	Zeroed     []bool // it is at exactly the origin, and not turned
	Frozen     []bool // its last pose is repeated
	NaN        []bool // its position is not a number
	Swapped    []bool // each of these bodies has the pose of the next, and the last that of the first
	Flipped    []bool // it is turned by 180° about its z axis
	OnSide     []bool // it is turned by 90° about its x axis
	UpsideDown []bool // it is turned by 180° about its x axis

	YUp         bool // of the world and of every body, as Motive streams by default
	Millimetres bool

	told []Sighting // the last of each body
}

// NewFaults returns those of a sound tracker.
func NewFaults(bodies int) Faults {
	none := func() []bool { return make([]bool, bodies) }
	return Faults{
		Hidden: none(), Zeroed: none(), Frozen: none(), NaN: none(), Swapped: none(), Flipped: none(), OnSide: none(), UpsideDown: none(),
		told: make([]Sighting, bodies),
	}
}

// Distort turns a true frame, with a sighting for each body, into what the tracker sends.
func (f *Faults) Distort(frame []Sighting) {
	previous := -1
	for i := range frame {
		if !f.Swapped[i] {
			continue
		}
		if previous >= 0 {
			frame[previous], frame[i] = frame[i], frame[previous]
		}
		previous = i
	}
	for i := range frame {
		if frame[i] = f.distort(i, frame[i]); frame[i].Seen {
			f.told[i] = frame[i]
		}
	}
}

func (f *Faults) distort(body int, s Sighting) Sighting {
	turn := func(so bool, angle float64, axis r3.Vec) {
		if so {
			s.Attitude = quat.Mul(s.Attitude, quat.Number(r3.NewRotation(angle, axis)))
		}
	}
	turn(f.Flipped[body], math.Pi, r3.Vec{Z: 1})
	turn(f.OnSide[body], math.Pi/2, r3.Vec{X: 1})
	turn(f.UpsideDown[body], math.Pi, r3.Vec{X: 1})
	if p, q := s.Position, s.Attitude; f.YUp {
		s.Position, s.Attitude = r3.Vec{X: p.X, Y: p.Z, Z: -p.Y}, quat.Number{Real: q.Real, Imag: q.Imag, Jmag: q.Kmag, Kmag: -q.Jmag}
	}
	if f.Millimetres {
		s.Position = r3.Scale(1000, s.Position)
	}

	switch {
	case f.Hidden[body]:
		return Sighting{}
	case f.Frozen[body]:
		return f.told[body]
	case f.Zeroed[body]: // a single marker's attitude stays zero
		return Sighting{Seen: true, Attitude: quat.Number{Real: math.Round(quat.Abs(f.told[body].Attitude))}}
	case f.NaN[body]:
		s.Position = r3.Scale(math.NaN(), s.Position)
	}
	return s
}
