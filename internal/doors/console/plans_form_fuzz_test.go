package console

import (
	"cmp"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// FuzzPlanForm wants a form that is accepted to mean the same once the editor has shown it again.
func FuzzPlanForm(f *testing.F) {
	f.Add("defaultPlan=0&plans[0].id=free&plans[0].name=Free&plans[0].quota[0].meter=calls&plans[0].quota[0].amount=1,000&plans[0].features=a%0Ab&plans[0].metadata={}")
	f.Add("plans[0].id=pro&plans[0].trialDays=14&plans[0].rateLimits[0].limit=5&plans[0].rateLimits[0].per=1s&plans[0].overage[0].meter=calls&plans[0].overage[0].limit=9&creditPacks[0].id=a&creditPacks[0].amount=5")
	f.Add("labels.meters[0].id=calls&labels.meters[0].name=Calls&labels.meters[1].id=calls&labels.meters[1].language=de&labels.meters[1].unit=Aufrufe")
	f.Fuzz(func(t *testing.T, body string) {
		values, _ := url.ParseQuery(body)
		draft, err := newPlanForm(values).draft()
		if err != nil {
			require.True(t, problem.IsRefusal(err))
			return
		}
		draft.Labels = cmp.Or(draft.Labels, &storage.Labels{}) // the editor puts in the saved ones
		again, err := formOf(draft).draft()
		require.NoError(t, err)
		again.Labels = cmp.Or(again.Labels, &storage.Labels{})
		require.Equal(t, draft.Text(), again.Text())
	})
}
