# The ROS 2 nodes without a ROS 2 installation. The Makefile includes this.

# Debian 13 and Ubuntu 25.04 have Fast DDS 3, which has another name and needs a build tag.
FASTDDS_3 := $(shell . /etc/os-release 2>/dev/null; release=$${VERSION_ID:-99}; \
	case "$$ID" in (debian) first=13;; (ubuntu) first=25;; (*) first=;; esac; \
	{ [ -d /usr/include/fastdds ] && [ ! -d /usr/include/fastrtps ]; } || \
	{ [ ! -d /usr/include/fastrtps ] && [ -n "$$first" ] && [ "$${release%%.*}" -ge "$$first" ]; } && echo yes)
ifdef FASTDDS_3
GOFLAGS += -tags=fastdds3
endif

FOXGLOVE := internal/ros/msgs/testdata/foxglove
C_SOURCES := $(wildcard internal/ros/dds/*pp internal/ros/dds/*.h internal/ros/rostest/testdata/*.c)

BUILD_PACKAGES += g++ libfastcdr-dev $(if $(FASTDDS_3),libfastdds-dev,libfastrtps-dev)
TEST_PACKAGES += cyclonedds-dev cyclonedds-tools iproute2 python3-yaml $(if $(shell command -v npm),,npm)
LINT_PACKAGES += clang-format cppcheck flake8 mypy python3-typeshed $(if $(shell command -v npm),,npm)
BUILD_TARGETS += nodes
TEST_PREREQUISITES += foxglove test-python
LINT_TARGETS += lint-c lint-python lint-javascript

.PHONY: nodes foxglove test-python lint-c lint-python lint-javascript

nodes: deps-build
	go build -o bin/ ./nodes/...

# $(install-foxglove) needs npm, which deps-test and deps-lint both provide.
install-foxglove = cd $(FOXGLOVE) && { [ node_modules/.package-lock.json -nt package-lock.json ] || npm ci --no-audit --no-fund; }

foxglove: deps-test
	$(install-foxglove)

# The distribution's Python is the one that has python3-yaml.
test-python: deps-test
	$(firstword $(wildcard /usr/bin/python3) python3) -B launch/test_layout.py

lint-c: deps-lint
	clang-format --dry-run --Werror --style='{BasedOnStyle: Google, ColumnLimit: 100}' $(C_SOURCES)
	cppcheck --quiet --error-exitcode=1 --enable=warning,performance,portability --inline-suppr $(filter %.c %.cpp,$(C_SOURCES))

# ROS 2's Python packages are not there to check against.
lint-python: deps-lint
	flake8 --max-line-length 100 launch
	cd launch && mypy --strict --ignore-missing-imports --cache-dir=/dev/null *.launch.py pcdbcbs_launch test_layout.py

lint-javascript: deps-lint
	$(install-foxglove) && npx eslint . && npx tsc
