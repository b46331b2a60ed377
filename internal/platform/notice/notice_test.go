package notice_test

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/inprocess"
	"github.com/tollgate-id/tollgate/test/standin/providers"
	"github.com/tollgate-id/tollgate/test/testclock"
)

func TestANoticeIsGivenOnceIfAndOnlyIfItsChangeWasMade(t *testing.T) {
	t.Parallel()
	now, box := testclock.NewManual(clock.System()), harness.NewMailbox(t)
	a := inprocess.Serve(t, harness.New(t, harness.Options{Config: box.Config()}).ConfigFile(), now.Now).App
	// Like a dying process, it runs nothing that comes after it.
	crash := func() error {
		runtime.Goexit()
		return nil
	}
	for name, test := range map[string]struct {
		made bool
		then func() error
	}{
		"done":            {true, func() error { return nil }},
		"crash after":     {true, crash},
		"crash before":    {false, crash},
		"answer lost":     {true, func() error { return errors.New("timed out") }},
		"write lost":      {false, func() error { return errors.New("timed out") }},
		"refused":         {false, func() error { return problem.Forbidden("No.") }},
		"nothing to tell": {false, func() error { return notice.ErrNothing }},
	} {
		user, err := a.Identity.Users.Create(t.Context(), users.NewUser{Email: providers.Address("example.com")})
		require.NoError(t, err)
		told := &notice.Notice{Event: audit.Event{Type: "password.changed", UserID: user.ID}, Mail: a.Mailer.Warning(t.Context(), user, words.Verbatim("Changed"))}
		var running sync.WaitGroup
		running.Go(func() {
			_ = a.Notices.Around(t.Context(), told, func(ctx context.Context) error {
				_, err := a.Store.Users.Update(ctx, user.ID, func(user *storage.User) error {
					if user.Name = "Beside the point"; test.made {
						user.PasswordHash = "new"
					}
					return nil
				})
				assert.NoError(t, err)
				return test.then()
			})
		})
		running.Wait()
		for range 4 {
			now.Advance(30 * time.Second)
			require.NoError(t, a.Queue.RunDue(t.Context()))
		}

		want := map[bool]int{true: 1}[test.made]
		events, err := a.Store.Audit.All(t.Context(), a.Store.Audit.ByUser.Where(user.ID))
		require.NoError(t, err)
		assert.Len(t, events, want, name)
		assert.Len(t, box.Unread(user.Email), want, name)
		waiting, err := a.Store.Jobs.Count(t.Context(), docstore.Query{})
		require.NoError(t, err)
		assert.Zero(t, waiting, name)
	}
}
