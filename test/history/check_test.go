package history

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

// sound has every outcome that is allowed, however odd.
func sound() *History {
	return &History{
		Credentials: []*Credential{
			{Revocation: &Span{10, 20}, Looks: []Look{{Span{1, 2}, 0, true}, {Span{9, 11}, 1, false}, {Span{19, 30}, 2, true}, {Span{21, 22}, 0, false}}},
			{Looks: []Look{{Span{1, 2}, 0, true}}},
		},
		Accounts: []*Account{
			{Quota: 4, Stored: 4, Charges: []Charge{{Span{1, 4}, Counted, 2}, {Span{2, 3}, Counted, 1}, {Span{5, 6}, Unknown, 0}, {Span{5, 8}, Repeated, 4}, {Span{9, 10}, Refused, 0}}},
			{Quota: 9, Stored: 2, Charges: []Charge{{Span{1, 2}, Counted, 1}, {Span{3, 4}, Counted, 2}}},
		},
		Lines:      []*Line{{Acknowledged: 3, Stored: 3}},
		Recoveries: []Recovery{{Took: time.Second}},
	}
}

func TestEachBreachIsFound(t *testing.T) {
	t.Parallel()
	assert.Empty(t, sound().Check(time.Second))
	for name, test := range map[string]struct {
		spoil func(*History)
		want  Rule
	}{
		"accepted after the revocation": {func(h *History) { h.Credentials[0].Looks[3].Accepted = true }, Revoked},
		"refused before it":             {func(h *History) { h.Credentials[0].Looks[0].Accepted = false }, NotLost},
		"refused without one":           {func(h *History) { h.Credentials[1].Looks[0].Accepted = false }, NotLost},
		"two charges in one place":      {func(h *History) { h.Accounts[0].Charges[0].Used = 1 }, NotLost},
		"a meter that went back":        {func(h *History) { h.Accounts[1].Charges[1].Used = 0 }, NotLost},
		"a meter that ran ahead":        {func(h *History) { h.Accounts[1].Charges[1].Used = 3 }, Once},
		"a charge that is gone":         {func(h *History) { h.Accounts[1].Stored = 1 }, NotLost},
		"a refusal with quota left":     {func(h *History) { h.Accounts[0].Stored = 3 }, NotLost},
		"a charge stored twice":         {func(h *History) { h.Accounts[1].Stored = 3 }, Once},
		"a charge beyond the quota":     {func(h *History) { h.Accounts[1].Quota = 1 }, InQuota},
		"a refresh token refused":       {func(h *History) { h.Lines[0].Refused = true }, NotLost},
		"a rotation that is gone":       {func(h *History) { h.Lines[0].Stored = 2 }, NotLost},
		"a rotation made twice":         {func(h *History) { h.Lines[0].Stored = 4 }, Once},
		"a slow recovery":               {func(h *History) { h.Recoveries[0].Took++ }, Recovered},
	} {
		h := sound()
		test.spoil(h)
		assert.Equal(t, []Rule{test.want}, slices.Collect(maps.Keys(h.Check(time.Second))), name)
	}
}
