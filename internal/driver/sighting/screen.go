package sighting

import (
	"errors"
	"strings"
)

// risen is how far above its place between runs a body counts as in the air, in metres.
const risen = 0.03

// withheldMark parts a body's name from the reason, in the name that a withheld sample goes by.
const withheldMark = " is withheld: it "

// Screen judges samples on their way to a server that would forward any to the robots. It knows no
// mission, and so tells each body's role by its height. The zero value is ready.
type Screen struct {
	InRun  bool // may change at any time
	bodies map[string]*screened
}

type screened struct {
	Judge
	floor, height float64
}

// Admit returns nil for a sighting, and a [Withheld] for any other sample.
func (s *Screen) Admit(name string, sample Sample) error {
	if s.bodies == nil {
		s.bodies = map[string]*screened{}
	}
	b := s.bodies[name]
	if b == nil {
		b = &screened{floor: sample.Position.Z}
		s.bodies[name] = b
	}
	switch {
	case !s.InRun:
		b.Role = Free
	case b.height > b.floor+risen:
		b.Role = Moving
	default:
		b.Role = Resting
	}
	if err := b.Admit(sample); err != nil {
		return Withheld(err.Error())
	}
	if b.height = sample.Position.Z; !s.InRun {
		b.floor = b.height
	}
	return nil
}

// Withheld is why a [Screen] has kept a sample from the robots, as the rest of a sentence about the body.
type Withheld string

func (w Withheld) Error() string { return string(w) }

// IsWithheld reports whether a doubt is a [Withheld], so that no robot has heard the sample.
func IsWithheld(doubt error) bool { return errors.As(doubt, new(Withheld)) }

// Rename gives a withheld sample a name that the server does not know, and that tells our nodes why.
func Rename(name string, doubt error) string { return name + withheldMark + doubt.Error() }

// ParseName undoes [Rename]. The doubt is nil for any other name.
func ParseName(given string) (name string, doubt error) {
	if name, reason, withheld := strings.Cut(given, withheldMark); withheld {
		return name, Withheld(reason)
	}
	return given, nil
}
