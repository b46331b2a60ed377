package formats

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// FuzzImportValue reaches the readers of single cells, which few of the files that FuzzImportFile makes get as far as.
func FuzzImportValue(f *testing.F) {
	for _, seed := range []string{"2023-07-14 09:30:00+02", "2023-07-14T09:30:00Z", "1689327000000", `ObjectId("64b1158812ab34cd56ef7890")`, "1.2E+11", "jbsw y3dp ehpk 3pxp", `{"admin":true}`, `["a"]`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		rolesIn(text)
		if moment, ok := parseTime(text); ok {
			require.Equal(t, moment.UTC().Truncate(time.Millisecond), moment)
		}
		if id, err := parseID(text); err == nil {
			require.Contains(t, text, id)
		}
		if secret, err := parseTOTP(text); err == nil {
			require.NotNil(t, secret, "nil stands for no secret, and escapes the check of its length")
		}
	})
}
