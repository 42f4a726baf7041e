# The simulator's cross-check against MuJoCo. The Makefile includes this.

TEST_PACKAGES += gcc libmujoco-dev
C_SOURCES += internal/sim/aerial/testdata/replay.c
