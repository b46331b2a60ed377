package sqlite

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// insertTogether keeps the writer from starting until all the notes wait for
// it, so they share one commit. It must run inside synctest.Test.
func insertTogether(t *testing.T, d *Driver, notes ...*note) []error {
	outcomes := make([]error, len(notes))
	var group sync.WaitGroup
	must(t, d.writer.pool.use(t.Context(), func(*conn) error {
		for i, doc := range notes {
			group.Go(func() { outcomes[i] = d.Insert(t.Context(), table, doc) })
			synctest.Wait()
		}
		return nil
	}))
	group.Wait()
	return outcomes
}

func TestADuplicateSparesTheRestOfItsCommit(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		d := openNotes(t, tempPath(t))
		outcomes := insertTogether(t, d, newNote("a"), newNote("a"), newNote("b"))
		if outcomes[0] != nil || !errors.Is(outcomes[1], docstore.ErrDuplicate) || outcomes[2] != nil {
			t.Fatalf("outcomes: %v", outcomes)
		}
		wantNotes(t, d, 2)
	})
}

// The bubble's clock moves only while everything waits, so it shows just how long a commit was put off.
func TestOnlyABusyWriterPutsACommitOff(t *testing.T) {
	t.Parallel()
	for name, writes := range map[string]struct {
		first, then int
		wait        time.Duration
	}{
		"few at once":              {busyWriters - 1, 1, 0},
		"many, of which few go on": {12, 7, gatherFor},
		"many, and enough again":   {12, 8, 0},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			synctest.Test(t, func(t *testing.T) {
				d := openNotes(t, tempPath(t))
				var first []*note
				for i := range writes.first {
					first = append(first, newNote("first "+strconv.Itoa(i)))
				}
				must(t, errors.Join(insertTogether(t, d, first...)...))
				began := time.Now()
				var group sync.WaitGroup
				outcomes := make([]error, writes.then)
				for i := range outcomes {
					group.Go(func() { outcomes[i] = d.Insert(t.Context(), table, newNote(strconv.Itoa(i))) })
				}
				group.Wait()
				must(t, errors.Join(outcomes...))
				if waited := time.Since(began); waited != writes.wait {
					t.Errorf("the writes waited %v, want %v", waited, writes.wait)
				}
				wantNotes(t, d, int64(writes.first+writes.then))
			})
		})
	}
}

// This is how the ledger writes for one busy account: its receipts together, and then its record.
func TestABurstAndThenOneWriteWaitsOnlyOnce(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		d, began := openNotes(t, tempPath(t)), time.Now()
		for round := range 10 {
			var burst []*note
			for i := range 16 {
				burst = append(burst, newNote(strconv.Itoa(round)+" "+strconv.Itoa(i)))
			}
			must(t, errors.Join(insertTogether(t, d, burst...)...))
			must(t, d.Insert(t.Context(), table, newNote(strconv.Itoa(round))))
		}
		if waited := time.Since(began); waited != gatherFor {
			t.Errorf("the writes waited %v, want %v", waited, gatherFor)
		}
	})
}

func TestOnlyAWriteThatHasNotBegunIsGivenUp(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		d := openNotes(t, tempPath(t))
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		must(t, d.writer.do(ctx, func(*conn) error {
			if err := d.Insert(ctx, table, newNote("late")); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("got %v, want a timeout", err)
			}
			return nil
		}))
		must(t, d.Insert(t.Context(), table, newNote("next")))
		wantNotes(t, d, 1)
	})
}

func TestAFullDiskFailsTheWholeCommit(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		d := openNotes(t, tempPath(t))
		must(t, d.writer.pool.use(t.Context(), func(c *conn) error {
			_, err := c.exec("PRAGMA max_page_count = 10")
			return err
		}))
		huge := newNote("huge")
		huge.Text = strings.Repeat("x", 100_000)
		for i, err := range insertTogether(t, d, newNote("a"), newNote("a"), huge, newNote("b")) {
			if err == nil || refused(err) {
				t.Errorf("write %d: got %v, want a failure", i, err)
			}
		}
		wantNotes(t, d, 0)
		must(t, d.Insert(t.Context(), table, newNote("a")))
	})
}

func TestAWriteGivesUpOnALockThatIsNeverReleased(t *testing.T) {
	t.Parallel()
	path := tempPath(t)
	d, other := openNotes(t, path), openNotes(t, path)
	must(t, other.writer.do(t.Context(), func(*conn) error {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		if err := d.Insert(ctx, table, newNote("a")); err == nil || refused(err) {
			t.Errorf("got %v, want a failure", err)
		}
		return nil
	}))
	must(t, d.Insert(t.Context(), table, newNote("a")))
}

func TestProcessesStartTogetherAndLoseNothing(t *testing.T) {
	const (
		pathVariable       = "TOLLGATE_TEST_SQLITE_CHILD"
		processes, inserts = 4, 25
	)
	if path := os.Getenv(pathVariable); path != "" {
		d, err := Open(t.Context(), path) // never closed, as in a crash
		must(t, err)
		must(t, d.Prepare(t.Context(), []docstore.Schema{{Table: table}}))
		for i := range inserts {
			must(t, d.Insert(t.Context(), table, newNote(strconv.Itoa(os.Getpid())+"-"+strconv.Itoa(i))))
		}
		return
	}

	t.Parallel()
	path := tempPath(t)
	self, err := os.Executable()
	must(t, err)
	var group sync.WaitGroup
	for range processes {
		group.Go(func() {
			child := exec.CommandContext(t.Context(), self, "-test.run=^"+t.Name()+"$") //nolint:gosec // this test binary
			child.Env = append(os.Environ(), pathVariable+"="+path)
			if output, err := child.CombinedOutput(); err != nil {
				t.Errorf("%v\n%s", err, output)
			}
		})
	}
	group.Wait()
	wantNotes(t, openNotes(t, path), processes*inserts)
}
