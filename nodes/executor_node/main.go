// Executor_node makes robots follow plans, and brings them to rest when something fails. See docs/safety.md.
package main

import (
	"os/signal"
	"syscall"

	"pcdbcbs/internal/node/executor"
)

func main() {
	signal.Ignore(syscall.SIGTSTP) // Ctrl-Z would end the flight
	executor.Main()
}
