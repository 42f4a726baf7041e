# The recordings' check against @mcap/core. The Makefile includes this after ros.mk, which provides npm and the linters.

MCAP_PEER := internal/ros/mcap/testdata/peer

TEST_PREREQUISITES += mcap-peer
LINT_TARGETS += lint-mcap-peer

.PHONY: mcap-peer lint-mcap-peer

install-mcap-peer = cd $(MCAP_PEER) && { [ node_modules/.package-lock.json -nt package-lock.json ] || npm ci --ignore-scripts --no-audit --no-fund; }

mcap-peer: deps-test
	$(install-mcap-peer)

lint-mcap-peer: NPM := $(CURDIR)/$(FOXGLOVE)
lint-mcap-peer: lint-javascript
	$(install-mcap-peer) && '$(NPM)/node_modules/.bin/eslint' --config '$(NPM)/eslint.config.js' read.js && \
	'$(NPM)/node_modules/.bin/tsc' --checkJs --noEmit --strict --skipLibCheck --module nodenext --target es2022 \
		--typeRoots '$(NPM)/node_modules/@types' read.js
