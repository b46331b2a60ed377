# These tests build as a release does. With that build done first, and the modules at hand, they have little left to compile.
.PHONY: modules
SETUP += modules build
COMMANDS += curl jq git

modules:
	go mod download
