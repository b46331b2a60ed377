# make upgrade  replaces the last release's nodes with this code's, under load. It needs the repository's history.

RELEASE := 57980d4
RELEASED ?= $(CURDIR)/.cache/bin/tollgate-$(RELEASE)

.PHONY: upgrade

upgrade: $(RELEASED) $(filter ferretdb,$(SETUP))
	TOLLGATE_TEST_ALL=1 TOLLGATE_TEST_RELEASED=$(RELEASED) go test ./test/upgrade -count=1 -timeout=30m -v -run Rolling

$(CURDIR)/.cache/bin/tollgate-%:
	mkdir -p .cache/release-$* && git archive $* | tar -x -C .cache/release-$*
	go build -C .cache/release-$* -buildvcs=false -o $@ ./cmd/tollgate
	rm -r .cache/release-$*
