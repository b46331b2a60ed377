package upgrade

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/backend"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/storage/sqlite"
	"github.com/tollgate-id/tollgate/test/inprocess"
)

// catalogueOfFormat1 has the fields of that release's record that matter here.
type catalogueOfFormat1 struct {
	docstore.Meta `bson:",inline"`
	Version       int            `json:"version"`
	DefaultPlan   string         `json:"defaultPlan"`
	Plans         []storage.Plan `json:"plans"`
}

func TestANodeOfFormat1LosesNoTermsAndNoLabels(t *testing.T) {
	t.Parallel()
	ctx, folder := t.Context(), t.TempDir()
	current := inprocess.Open(t, "", clock.System, "TOLLGATE_DATA_DIR="+folder)
	defer func() { assert.NoError(t, current.Close()) }()
	driver, err := sqlite.Open(ctx, filepath.Join(folder, backend.DatabaseFile))
	require.NoError(t, err)
	old := docstore.New(driver, docstore.NoCache{}, clock.System)
	defer func() { assert.NoError(t, old.Close()) }()

	user, err := current.Identity.Users.Create(ctx, users.NewUser{Email: "user@example.com", Terms: &storage.TermsAcceptance{URL: "https://example.com/terms"}})
	require.NoError(t, err)
	_, err = current.Identity.Lifecycle.SetMetadata(ctx, storage.ActorCLI, user.ID, "")
	require.NoError(t, err)
	_, err = docstore.Declare[userOfFormat1](old, docstore.Schema{Table: "users"}).Update(ctx, user.ID, func(*userOfFormat1) error { return nil })
	require.ErrorIs(t, err, docstore.ErrUnavailable)

	labels := storage.Labels{Features: storage.LabelSet{{ID: "sso", Wording: storage.Wording{Name: "Single sign-on"}}}}
	_, err = current.Billing.Editor.Save(ctx, storage.ActorCLI, billing.Draft{DefaultPlan: "free", Plans: []storage.Plan{{ID: "free", Name: "Free"}}, Labels: &labels}, false)
	require.NoError(t, err)
	_, err = docstore.Declare[catalogueOfFormat1](old, docstore.Schema{Table: "catalogue"}).Update(ctx, "current", func(saved *catalogueOfFormat1) error {
		saved.Version++
		return nil
	})
	require.NoError(t, err)
	assert.EventuallyWithT(t, func(t *assert.CollectT) {
		after, err := current.Billing.Plans.Current(ctx)
		require.NoError(t, err)
		assert.Equal(t, 2, after.Version)
		assert.Equal(t, labels, after.Labels)
	}, time.Minute, 10*time.Millisecond)
}
