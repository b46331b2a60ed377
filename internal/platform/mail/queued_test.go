package mail

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// While nodes are upgraded one at a time, each may send what another has queued.
func TestAQueuedMailHoldsFinishedTextAsBeforeThereWereLanguages(t *testing.T) {
	t.Parallel()
	languages, err := words.Open("")
	require.NoError(t, err)
	queued, err := json.Marshal(Write(languages.Choose("de"), "a@example.com", words.T("Sign in"), words.T("Sign out")))
	require.NoError(t, err)
	assert.JSONEq(t, `{"to": "a@example.com", "language": "de", "subject": "Anmelden", "paragraphs": ["Abmelden"]}`, string(queued))

	var earlier Message
	require.NoError(t, json.Unmarshal([]byte(`{"to": "a@example.com", "subject": "Sign in", "paragraphs": ["Sign out"]}`), &earlier))
	assert.Equal(t, "en", languages.Choose(earlier.Language).Tag())
}
