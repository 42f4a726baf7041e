package missiontest

import "testing"

// Lenient is for sweeps that count their bad runs. It notes an error without failing, and keeps no log.
type Lenient struct {
	testing.TB
	Erred bool
}

// Errorf sets Erred.
func (l *Lenient) Errorf(string, ...any) { l.Erred = true }

// Logf does nothing.
func (l *Lenient) Logf(string, ...any) {}
