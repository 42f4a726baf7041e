# The nodes with simulated robots, on this computer only. The Makefile includes this after ros.mk.

SCENE ?= window_3robots_exp
# A ROS 2 parameter file for all the nodes, if any.
PARAMS ?=

BUILD_TARGETS += bin/demo

.PHONY: demo bin/demo

bin/demo: nodes
	go build -o $@ ./internal/node/demo

# Through the environment, a path needs no quoting.
demo: export DEMO_SCENE = $(SCENE)
demo: export DEMO_PARAMS = $(PARAMS)
demo: bin/demo
	@exec bin/demo -scene "$$DEMO_SCENE" -params "$$DEMO_PARAMS"
