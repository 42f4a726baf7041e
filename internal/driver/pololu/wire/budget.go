package wire

import (
	"fmt"
	"time"
)

// The serial lines, and the cycle in which the PC talks and the robots answer.
const (
	Baud           = 115200
	BytesPerSecond = Baud / 10 // with a start and a stop bit
	Cycle          = 20 * time.Millisecond

	// CycleBytes is what a cycle may carry each way. A tenth of the line is left free, so that
	// a queue drains after a delay.
	CycleBytes = int(BytesPerSecond*Cycle/time.Second) * 9 / 10
	// MaxFrame is the length of a full packet on the serial line.
	MaxFrame = maxPacket + framing
)

// Budget is the bytes that each cycle takes on the PC's serial line.
type Budget struct {
	Down   int // poses and the closing packet
	Chunks int // how many fit beside them
	Up     int // a status from every robot
}

// BudgetFor returns a team's budget, and an error if the line cannot carry it.
func BudgetFor(robots int) (Budget, error) {
	b := budgetFor(robots)
	if b.fits() {
		return b, nil
	}
	most := 0
	for budgetFor(most + 1).fits() {
		most++
	}
	return b, fmt.Errorf("%d robots need %d bytes to them and %d from them every %v, but the serial line has room for %d each way; use at most %d robots",
		robots, b.Down+MaxFrame, b.Up, Cycle, CycleBytes, most)
}

func budgetFor(robots int) Budget {
	frame := func(m Message) int { return len(Pack(m)) + framing }
	b := Budget{Down: frame(Run{}), Up: robots * frame(Status{})}
	for left := robots; left > 0; left -= PosesPerPacket {
		b.Down += frame(Poses{Poses: make([]Pose, min(left, PosesPerPacket))})
	}
	b.Chunks = (CycleBytes - b.Down) / MaxFrame
	return b
}

func (b Budget) fits() bool { return b.Chunks > 0 && b.Up <= CycleBytes }
