package labels_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

func sample(t *testing.T) (named labels.Labels) {
	require.NoError(t, json.Unmarshal([]byte(`{"meters": {
		"batch": {"name": "transcription", "unit": "seconds"}, "cpu": {"unit": "ms"}, "disk": {"name": "storage", "unit": "bytes"},
		"calls": {"name": "Requests", "unit": "requests"}, "jobs": "exports",
		"ocr": {"unit": "pages", "singular": "page", "translations": {"de": {"unit": "Seiten", "singular": "Seite"}}}},
		"features": {"sso": {"name": "Single {sign-on}", "translations": {"pt": {"name": "Login único"}}}}}`), &named))
	return named
}

func TestAmountsAreExactAndUsageIsNeverRoundedUp(t *testing.T) {
	t.Parallel()
	for _, row := range []struct {
		meter       string
		amount      int64
		of, roughly string
	}{
		{"batch", 36000, "10 hours of transcription", "10 hours"},
		{"batch", 5400, "1 hour 30 minutes of transcription", "1 hour 30 minutes"},
		{"batch", 35999, "35,999 seconds of transcription", "9 hours 59 minutes"},
		{"batch", 3601, "3,601 seconds of transcription", "1 hour"},
		{"batch", 61, "1 minute 1 second of transcription", "1 minute 1 second"},
		{"batch", 0, "0 seconds of transcription", "0 seconds"},
		{"batch", 36_000_000, "10,000 hours of transcription", "10,000 hours"},
		{"cpu", 1500, "1 second 500 milliseconds", "1 second 500 milliseconds"},
		{"disk", 999, "999 bytes of storage", "999 bytes"},
		{"disk", 2_500_000_000, "2.5 GB of storage", "2.5 GB"},
		{"disk", 5 << 30, "5 GiB of storage", "5 GiB"},
		{"disk", 1_999_999, "1,999,999 bytes of storage", "1.9 MB"},
		{"calls", 1, "1 request", "1 request"},
		{"ocr", 1, "1 page", "1 page"},
		{"ocr", 2000, "2,000 pages", "2,000 pages"},
		{"jobs", 1000, "1,000 exports", "1,000"},
		{"unlabelled", 5, "5 unlabelled", "5"},
	} {
		meter := sample(t).Meter(row.meter)
		assert.Equal(t, row.of, meter.Of(row.amount).String())
		assert.Equal(t, row.roughly, meter.Roughly(row.amount).String())
	}
}

func TestALabelFollowsTheReadersLanguage(t *testing.T) {
	t.Parallel()
	languages, err := words.Open("")
	require.NoError(t, err)
	named := sample(t)
	assert.Equal(t, "2.000 Seiten", languages.Choose("de").Say(named.Meter("ocr").Of(2000)))
	for id, name := range map[string]string{"ocr": "Seiten", "cpu": "cpu", "jobs": "exports", "unlabelled": "unlabelled"} {
		assert.Equal(t, name, languages.Choose("de").Say(named.Meter(id).Name()))
	}
	assert.Equal(t, "Login único", languages.Choose("pt-BR").Say(named.Feature("sso")))
	assert.Equal(t, "Single {sign-on}", languages.Choose("ja").Say(named.Feature("sso")))
}
