.PHONY: bench

# BENCHFLAGS=-scale adds the comparison of 100,000 and 1,000,000 sessions, which takes some minutes.
bench: build test/bench/peer/node_modules/.installed
	@scripts/require-commands wrk redis-server node:nodejs
	go run ./test/bench -binary ./tollgate $(BENCHFLAGS)
