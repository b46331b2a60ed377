.PHONY: bench

# BENCHFLAGS='-only checks' measures one part: tokens, checks, postgres or scale.
bench: build test/bench/peer/node_modules/.installed
	@scripts/require-commands wrk nginx,/usr/sbin/nginx:nginx redis-server node:nodejs $(POSTGRES)
	go run ./test/bench -binary ./tollgate $(BENCHFLAGS)
