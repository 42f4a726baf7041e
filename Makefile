# Each target installs what it lacks on Debian or Ubuntu. Go itself must be on the PATH.

.DEFAULT_GOAL := build

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
CACHE := $(CURDIR)/.cache
GOLANGCI_VERSION := 2.15.0

# One set of flags for building, vetting, linting and testing, so that each package is compiled once.
export GOFLAGS := $(shell go env GOFLAGS) -trimpath

# Debian packages and further targets that each goal needs. The included files append to these.
BUILD_PACKAGES :=
TEST_PACKAGES :=
LINT_PACKAGES := libopenblas-dev
BUILD_TARGETS := bin/pcdbcbs
TEST_PREREQUISITES :=
LINT_TARGETS :=

include mk/ros.mk
include mk/firmware.mk
include mk/sim.mk
include mk/maps.mk
include mk/mavlink.mk
include mk/view.mk
include mk/install.mk
include mk/mcap.mk
include mk/demo.mk

.PHONY: build test lint vet cross clean deps-build deps-test deps-lint bin/pcdbcbs

build: deps-build $(BUILD_TARGETS)

# $(call build-cli,OUTPUT)
build-cli = CGO_ENABLED=0 go build -ldflags '-X main.version=$(VERSION)' -o $(1) ./cmd/pcdbcbs

bin/pcdbcbs:
	$(call build-cli,$@)

cross:
	GOOS=linux GOARCH=arm64 $(call build-cli,bin/linux-arm64/pcdbcbs)

test: deps-test $(TEST_PREREQUISITES)
	go test ./...

vet: deps-build
	go vet ./...

# The linter of the pinned version: from the PATH, Go's folder of programs or the cache, or else built now.
lint: deps-lint $(LINT_TARGETS)
	@set -e; cached='$(CACHE)/golangci-lint-$(GOLANGCI_VERSION)'; gobin=$$(go env GOBIN); \
	for linter in golangci-lint "$${gobin:-$$(go env GOPATH)/bin}/golangci-lint" "$$cached/golangci-lint"; do \
		if [ "$$("$$linter" version --short 2>/dev/null)" = $(GOLANGCI_VERSION) ]; then found=yes; break; fi; \
	done; \
	if [ -z "$${found-}" ]; then \
		echo "Installing golangci-lint $(GOLANGCI_VERSION)"; \
		GOBIN="$$cached" go install -ldflags=-s github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(GOLANGCI_VERSION); \
	fi; \
	echo "$$linter run"; "$$linter" run; \
	cd planner/internal/kernel/gen && "$$linter" run

clean:
	rm -rf bin dist

deps-build:
	@$(call install-missing,$(BUILD_PACKAGES))

# These wait for deps-build, as apt allows one installation at a time.
deps-test: deps-build
	@$(call install-missing,$(TEST_PACKAGES))

deps-lint: deps-build
	@$(call install-missing,$(LINT_PACKAGES))

# $(call install-missing,PACKAGES)
define install-missing
set -e; \
if ! command -v dpkg-query >/dev/null; then \
	[ -z '$(strip $(1))' ] || echo 'Not Debian or Ubuntu; assuming that you have the likes of: $(strip $(1))'; \
	exit 0; \
fi; \
missing=; \
for package in $(1); do \
	dpkg-query -W -f '$${db:Status-Status}\n' $$package 2>/dev/null | grep -qx installed || missing="$$missing $$package"; \
done; \
[ -n "$$missing" ] || exit 0; \
echo "Installing$$missing"; \
sudo=; [ "$$(id -u)" = 0 ] || sudo=sudo; \
$$sudo apt-get update -qq; \
$$sudo env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 install -y -qq --no-install-recommends $$missing
endef
