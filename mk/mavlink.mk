# The MAVLink codec's exchange with node-mavlink. The Makefile includes this after ros.mk, which provides npm.

MAVLINK_PEER := internal/driver/mavlink/wire/testdata/peer

TEST_PREREQUISITES += mavlink-peer
LINT_TARGETS += lint-mavlink-peer

.PHONY: mavlink-peer lint-mavlink-peer

mavlink-peer: deps-test
	cd $(MAVLINK_PEER) && { [ node_modules/.package-lock.json -nt package-lock.json ] || npm ci --ignore-scripts --no-audit --no-fund; }

lint-mavlink-peer: lint-javascript
	cd $(MAVLINK_PEER) && $(CURDIR)/$(FOXGLOVE)/node_modules/.bin/eslint --config $(CURDIR)/$(FOXGLOVE)/eslint.config.js peer.js
