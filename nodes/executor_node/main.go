// Executor_node makes robots follow plans, and brings them to rest when something fails. See docs/safety.md.
package main

import (
	"os/signal"
	"syscall"

	"pcdbcbs/internal/executornode"
	"pcdbcbs/internal/ros"
)

func main() {
	signal.Ignore(syscall.SIGTSTP) // Ctrl-Z would stop the setpoints, and so drop the team
	ros.Main("pcdbcbs_executor", executornode.Start)
}
