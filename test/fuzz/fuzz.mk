# make fuzz    gives every fuzz target FUZZINPUTS inputs; FUZZ=Gate picks some

FUZZ ?= .
FUZZINPUTS ?= 100000
FUZZWORKERS ?= 1

.PHONY: fuzz

fuzz:
	@scripts/fuzz $(FUZZINPUTS) $(FUZZWORKERS) '$(FUZZ)'
