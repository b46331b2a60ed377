// Package faults breaks what real tollgate processes depend on, and checks what docs/reliability.md promises.
// TOLLGATE_TEST_FULL=1 selects the full size, and TOLLGATE_TEST_SEED other random choices.
package faults

import (
	"cmp"
	"flag"
	"hash/fnv"
	"math/rand/v2"
	"net/http"
	"os"
	"testing"
	"time"
)

// patience is how long a test waits for what must happen, on however slow a machine.
const patience = 2 * time.Minute

// TestMain lets more tests run at once than there are cores, because they mostly wait for leases to end.
func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "12") // the command line is parsed later, and wins
	// The server drops a connection that is unused for its first 5 s, and a request must not race with that.
	transport := http.DefaultTransport.(*http.Transport)
	transport.IdleConnTimeout, transport.MaxIdleConns, transport.MaxIdleConnsPerHost = time.Second, 0, 1000
	m.Run()
}

func full() bool { return os.Getenv("TOLLGATE_TEST_FULL") == "1" }

func size(quick, whole int) int {
	if full() {
		return whole
	}
	return quick
}

func seeded(t *testing.T) *rand.Rand {
	hash := fnv.New64()
	_, _ = hash.Write([]byte(t.Name() + cmp.Or(os.Getenv("TOLLGATE_TEST_SEED"), "1")))
	return rand.New(rand.NewPCG(hash.Sum64(), 0)) //nolint:gosec // it must repeat
}

// await polls on the test's own goroutine, so done may use require.
func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(20 * time.Millisecond) {
		if t.Failed() || time.Since(start) > patience {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}
