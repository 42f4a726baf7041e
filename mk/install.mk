# Installation and packages, as in docs/install.md. The Makefile includes this.

PREFIX ?= /usr/local
export PREFIX DESTDIR VERSION

LINT_PACKAGES += shellcheck
LINT_TARGETS += lint-packaging

.PHONY: install uninstall dist test-install lint-packaging

# Under sudo, this installs what was built before: root's PATH seldom has Go, and its files do not belong in bin/.
install: $(if $(SUDO_USER),$(if $(wildcard bin/demo),,build),build)
	packaging/install.sh

uninstall:
	packaging/install.sh --remove

dist: build
	@$(call install-missing,binutils dpkg-dev)
	packaging/dist.sh

test-install:
	packaging/try.sh

lint-packaging: deps-lint
	shellcheck packaging/*.sh

# The notices that the licences of Go and of the linked modules ask for.
BUILD_TARGETS += bin/licences.txt
bin/licences.txt: go.mod packaging/licences.sh
	@mkdir -p bin
	packaging/licences.sh >$@.new && mv $@.new $@
