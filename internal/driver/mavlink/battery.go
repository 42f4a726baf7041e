package mavlink

import (
	"fmt"
	"math"
	"time"

	"pcdbcbs/internal/driver/mavlink/wire"
)

const (
	// fullestCell is the voltage of a charged high-voltage cell, and emptiestCell less than any that works.
	fullestCell, emptiestCell = 4.36, 2.5
	// sagPatience lets the voltage dip during a manoeuvre.
	sagPatience = 2 * time.Second
)

// batteryLimit is what a battery must have at least.
type batteryLimit struct {
	charge int64   // %
	volts  float64 // for each cell
}

// battery is judged by its voltage as well as its charge, because ArduPilot takes any battery for
// full at boot, and has no charge to report without a current sensor.
type battery struct {
	volts     float64 // zero if unknown
	charge    int64   // %, or negative if unknown
	cells     int64
	sustained time.Duration // when the voltage was last above the limit for landing
}

func (v *vehicle) noteBattery(status wire.SystemStatus) {
	b := &v.battery
	if b.volts = float64(status.Voltage) / 1000; status.Voltage == math.MaxUint16 || b.volts < emptiestCell {
		b.volts = 0
	}
	b.charge = int64(status.Charge)
	if b.cells = max(b.cells, fewestCells(b.volts)); v.cells > 0 {
		b.cells = v.cells
	}
	if !b.sagsBelow(v.land) {
		b.sustained = v.now
	}
}

// fewestCells is how many it takes for a voltage. Beyond six, batteries come in even numbers.
func fewestCells(volts float64) int64 {
	cells := int64(math.Ceil(volts / fullestCell))
	if cells > 6 {
		cells += cells % 2
	}
	return cells
}

func (b *battery) sagsBelow(l batteryLimit) bool {
	return b.volts > 0 && b.volts < l.volts*float64(b.cells)
}

func (b *battery) drainedBelow(l batteryLimit) bool { return b.charge >= 0 && b.charge < l.charge }

func (v *vehicle) batteryLow(idle bool) bool {
	b := &v.battery
	tooLowToStart := b.drainedBelow(v.start) || b.sagsBelow(v.start)
	return idle && tooLowToStart || b.drainedBelow(v.land) || b.sagsBelow(v.land) && v.now-b.sustained > sagPatience
}

// doubts are the rests of sentences about the vehicle.
func (b *battery) doubts() []string {
	switch {
	case b.charge >= 0:
		return nil
	case b.volts > 0:
		return []string{"does not know its charge, so only the limits on its voltage protect it"}
	}
	return []string{"reports neither charge nor voltage, so nothing lands the team when its battery runs out"}
}

func (b *battery) String() string {
	if b.charge < 0 {
		return fmt.Sprintf("%d cells of unknown charge", b.cells)
	}
	return fmt.Sprintf("%d cells at %d %%", b.cells, b.charge)
}
