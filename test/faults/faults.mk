# make faults  the fault tests at full size; FAULTS=Kill picks some
# make fuzz    every fuzz target in turn, each for FUZZTIME

FAULTS ?= .
FUZZTIME ?= 15s

.PHONY: faults fuzz

faults: $(filter ferretdb,$(SETUP))
	TOLLGATE_TEST_ALL=1 TOLLGATE_TEST_FULL=1 go test ./test/faults -count=1 -timeout=60m -v -run '$(FAULTS)'

fuzz:
	@git grep --untracked -o '^func Fuzz[A-Za-z]*' -- '*_test.go' | while IFS=': ' read -r file _ target; do \
		echo "$$target"; \
		go test "./$$(dirname $$file)" -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1s || exit; \
	done
