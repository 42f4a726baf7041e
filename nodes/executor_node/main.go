// Executor_node makes robots follow plans, and brings them to rest when something fails. See docs/safety.md.
package main

import (
	"pcdbcbs/internal/executornode"
	"pcdbcbs/internal/ros"
)

func main() { ros.Main("pcdbcbs_executor", executornode.Start) }
