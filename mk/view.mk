# The pages of docs/view.md. The Makefile includes this after ros.mk, whose npm packages it shares.

TEST_PACKAGES += $(if $(shell command -v chromium || command -v chromium-browser || command -v google-chrome),,chromium)
LINT_TARGETS += lint-view

.PHONY: lint-view

# The type checker knows a browser's globals, so it finds undefined names in the linter's place.
lint-view: NPM := $(CURDIR)/$(FOXGLOVE)
lint-view: lint-javascript
	cd internal/view/web && '$(NPM)/node_modules/.bin/eslint' --config '$(NPM)/eslint.config.js' --rule 'no-undef: off' .
	'$(NPM)/node_modules/.bin/tsc' --project internal/view/web
