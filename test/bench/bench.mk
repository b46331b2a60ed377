.PHONY: bench profile bench-tools

# BENCHFLAGS='-only checks' measures one part: tokens, checks, postgres or scale.
bench: build bench-tools
	go run ./test/bench -binary ./tollgate $(BENCHFLAGS)

# Records the servers' CPU profile over one round of the benchmark.
profile: bench-tools
	rm -rf .cache/profiles && mkdir -p .cache/profiles
	CGO_ENABLED=0 go build -trimpath -tags profile -o .cache/bin/tollgate-profile ./cmd/tollgate
	PROFILES="$(CURDIR)/.cache/profiles" go run ./test/bench -binary .cache/bin/tollgate-profile -rounds 1 -seconds 2 $(BENCHFLAGS)
	go tool pprof -proto $$(find .cache/profiles -name '*.pprof' -size +0) > .cache/cpu.pprof

bench-tools: test/bench/peer/node_modules/.installed
	@scripts/require-commands wrk nginx,/usr/sbin/nginx:nginx redis-server node:nodejs $(POSTGRES)
