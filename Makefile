# make test    set up what the tests need, and run them all with the race detector
# make lint    golangci-lint, go vet and go mod tidy -diff; and make lint-js, which is ESLint and tsc
# make build   ./tollgate
# make dist    archives and their checksums in dist/; PLATFORMS='linux/amd64 darwin/arm64' narrows it, and VERSION names them
# make docs    the manual's pages that are generated from the code
# make tidy    go mod tidy
#
# MODULES=test/browser narrows test, lint and tidy. GOTESTFLAGS='-run Login' goes to go test.

GOLANGCI_LINT_VERSION := v2.15.0
GOTESTSUM_VERSION := v1.13.0

BIN := $(CURDIR)/.cache/bin
GOLANGCI_LINT ?= .cache/bin/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
GOTESTSUM ?= .cache/bin/gotestsum-$(GOTESTSUM_VERSION)/gotestsum
MODULES := . $(patsubst %/go.mod,%,$(wildcard */go.mod */*/go.mod test/*/*/go.mod))

# A suite adds to these in a test/NAME/*.mk of its own, where it may also export variables.
# COMMANDS must be on PATH, as COMMAND or COMMAND:DEBIAN_PACKAGE. SETUP are targets to make before the tests.
CHROMIUM := chromium,chromium-browser,google-chrome:chromium
COMMANDS := gcc redis-server node:nodejs npm $(if $(TOLLGATE_TEST_CHROMIUM),,$(CHROMIUM))
SETUP := $(patsubst %/package.json,%/node_modules/.installed,$(wildcard test/*/package.json))
SETUP += $(if $(TOLLGATE_TEST_FERRETDB)$(TOLLGATE_TEST_MONGO_URL),,ferretdb)

.DEFAULT_GOAL := build
-include $(wildcard test/*/*.mk)

PLATFORMS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

.PHONY: build dist docs test setup commands ferretdb lint lint-go lint-js tidy

build:
	CGO_ENABLED=0 go build -trimpath -o tollgate ./cmd/tollgate

dist:
	@VERSION="$(VERSION)" scripts/dist $(PLATFORMS)

docs:
	TOLLGATE_TEST_REWRITE=1 go test -count=1 -run IsGenerated ./cmd/tollgate ./test/shape

test: setup $(GOTESTSUM)
	go build -race -o "$(BIN)/tollgate-race" ./cmd/tollgate
	TOLLGATE_TEST_ALL=1 TOLLGATE_TEST_BINARY="$(BIN)/tollgate-race" GOTESTSUM="$(abspath $(GOTESTSUM))" \
		scripts/test $(MODULES) -- -race -count=1 -timeout=20m $(GOTESTFLAGS)

setup: commands $(SETUP)

$(SETUP): | commands

commands:
	@scripts/require-commands $(COMMANDS)

ferretdb:
	go build -C test/ferretdb -o ../../.cache/bin/ferretdb

%/node_modules/.installed: %/package-lock.json
	npm ci --prefix $* --no-audit --no-fund
	@mkdir -p $(@D) && touch $@

lint: lint-go lint-js

lint-go: $(GOLANGCI_LINT)
	@GOLANGCI_LINT="$(abspath $(GOLANGCI_LINT))" scripts/lint $(MODULES)

# The dot hides the tools from ./..., which would find Go files among their packages.
lint-js: .lint/node_modules/.installed test/sdk/node_modules/.installed
	@scripts/lint-js

.lint/node_modules/.installed: | commands

tidy:
	@for module in $(MODULES); do scripts/tidy $$module || exit; done

.cache/bin/golangci-lint-%/golangci-lint:
	GOBIN="$(abspath $(@D))" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$*

.cache/bin/gotestsum-%/gotestsum:
	GOBIN="$(abspath $(@D))" go install gotest.tools/gotestsum@$*
