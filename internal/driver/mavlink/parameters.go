package mavlink

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"pcdbcbs/internal/driver/mavlink/offboard"
	"pcdbcbs/internal/driver/mavlink/wire"
)

const (
	readPeriod = 50 * time.Millisecond
	// readRounds of asking pass before a parameter counts as absent, of which an autopilot says nothing.
	readRounds = 5
)

// parameters are what a vehicle has answered. It is asked in turn for as long as it is disarmed, so
// a lost answer is made good, and a change is seen within two seconds.
type parameters struct {
	known map[string]float64
	asked int
	reads metronome
}

func (p *parameters) lookUp(n name) (spelling string, value float64, known bool) {
	for _, spelling := range n {
		if value, known := p.known[spelling]; known {
			return spelling, value, true
		}
	}
	return "", 0, false
}

func (p *parameters) lacks(n name) bool {
	_, _, known := p.lookUp(n)
	return !known
}

func (p *parameters) meets(c condition) bool {
	_, value, known := p.lookUp(c.name)
	return known && c.is.has(value)
}

func namesOf(requirements []requirement, more ...name) (names []name) {
	for _, r := range requirements {
		names = append(names, r.name)
		for _, c := range r.waived {
			names = append(names, c.name)
		}
	}
	return append(names, more...)
}

func (v *vehicle) askForParameter() {
	if p := &v.parameters; p.reads.strikes(v.now, readPeriod) {
		for _, spelling := range v.dialect.reads[p.asked%len(v.dialect.reads)] {
			v.peer.message.Send(wire.ReadParameter{Index: wire.ByName, Target: v.address, Name: wire.NameOf(spelling)})
		}
		p.asked++
	}
}

// noteParameter keeps only what was asked for, as a ground station may be fetching them all.
func (v *vehicle) noteParameter(m wire.Parameter) {
	p, spelling := &v.parameters, m.Name.String()
	if v.dialect == nil || !slices.ContainsFunc(v.dialect.reads, func(n name) bool { return slices.Contains(n, spelling) }) {
		return
	}
	if p.known == nil {
		p.known = map[string]float64{}
	}
	p.known[spelling] = m.Number(v.beat.message.Autopilot)
}

func (v *vehicle) parametersRead() bool {
	return v.parameters.asked > readRounds*len(v.dialect.reads) || !slices.ContainsFunc(v.dialect.reads, v.parameters.lacks)
}

// review holds the parameters against the requirements. Each finding is the rest of a sentence.
func (v *vehicle) review() (dangers, doubts []string) {
	var absent []string
	for _, r := range v.dialect.requirements {
		spelling, value, known := v.parameters.lookUp(r.name)
		switch {
		case !known:
			absent = append(absent, r.name.String())
		case r.wanted.has(value), slices.ContainsFunc(r.waived, v.parameters.meets):
		case r.safe.has(value):
			doubts = append(doubts, r.complaint(spelling, value))
		default:
			dangers = append(dangers, r.complaint(spelling, value))
		}
	}
	if absent != nil {
		doubts = append(doubts, "does not report "+strings.Join(absent, ", ")+": check by hand against docs/mavlink.md")
	}
	if _, usable := v.ownGains(); !usable && v.isArduPilot() {
		doubts = append(doubts, "reports no position gains that the driver can work with, so mavlink.ardupilot_gains stands in")
	}
	return dangers, doubts
}

func (r *requirement) complaint(spelling string, value float64) string {
	return fmt.Sprintf("has %s %g, not %s, so %s", spelling, float32(value), r.wanted.text, r.effect)
}

// ownGains returns the vehicle's gains if they are usable, and those of the settings if not.
func (v *vehicle) ownGains() (gains offboard.Gains, usable bool) {
	for i, gain := range []*float64{&gains.Position, &gains.P, &gains.I, &gains.D} {
		if _, *gain, usable = v.parameters.lookUp(arduPilotGains[i]); !usable {
			break
		}
	}
	if !usable || !gains.Sound() {
		return v.gains, false
	}
	return gains, true
}
