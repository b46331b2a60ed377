# make faults  the fault tests at full size; FAULTS=Kill picks some

FAULTS ?= .

.PHONY: faults

faults: $(filter ferretdb,$(SETUP))
	TOLLGATE_TEST_ALL=1 TOLLGATE_TEST_FULL=1 go test ./test/faults -count=1 -timeout=60m -v -run '$(FAULTS)'
