# make demo    Tollgate, both examples and the stand-ins, until Ctrl-C. DEMOFLAGS='-port 5000' goes to the launcher.

.PHONY: demo demo-programs
SETUP += demo-programs

demo: demo-programs
	go build -o .cache/demo/ ./cmd/tollgate
	@exec .cache/demo/demo $(DEMOFLAGS)

demo-programs:
	go build -o .cache/demo/ ./examples/dashboard ./test/demo
	go build -C examples/speech-api -o ../../.cache/demo/
