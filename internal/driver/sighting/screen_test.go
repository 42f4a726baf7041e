package sighting

import (
	"testing"
	"time"
)

func TestAScreenWithholdsRepeatsOnlyInTheAir(t *testing.T) {
	var screen Screen
	c := newCamera(Free, 0)
	repeatAt := func(height float64) error {
		c.now += time.Second
		s := c.take()
		s.Position.Z = height
		if err := screen.Admit("cf1", s); err != nil {
			t.Fatal(err)
		}
		s.At += frame
		return screen.Admit("cf1", s)
	}
	if err := repeatAt(1); err != nil {
		t.Errorf("between runs: %v", err)
	}
	screen.InRun = true
	if err := repeatAt(1.01); err != nil {
		t.Errorf("on the floor: %v", err)
	}
	name, doubt := ParseName(Rename("cf1", repeatAt(1.2)))
	if name != "cf1" || !IsWithheld(doubt) || doubt.Error() != ErrRepeated.Error() {
		t.Errorf("in the air: %s, %v", name, doubt)
	}
}
