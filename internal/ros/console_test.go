package ros

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"
)

func TestABlockedConsoleHoldsNobodyUp(t *testing.T) {
	const printed = 5000
	terminal, output := io.Pipe() // which blocks until it is read
	c := newConsole(output)
	for range printed {
		c.print("line\n")
	}
	c.close(time.Now())

	go func() {
		c.close(time.Now().Add(time.Minute))
		output.CloseWithError(nil)
	}()
	text, err := io.ReadAll(terminal)
	kept := strings.Count(string(text), "line\n")
	if err != nil || kept < 4096 || !strings.Contains(string(text), fmt.Sprintf("so %d later lines are missing", printed-kept)) {
		t.Errorf("%d lines, beginning with %.80q, and %v", kept, text, err)
	}
}
