package pages

import (
	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// maxShares is how many members, keys and apps are named for one meter. The CSV has them all.
const maxShares = 50

// shares is who has used one of a team's meters, the heaviest first.
type shares struct {
	Meter string
	Named []share
	// Rest is what all others have used, with what was reported for nobody.
	Rest int64
}

type share struct {
	Name   words.Text
	Kind   string
	Amount int64
}

// sharesOf takes totals in the order of billing.History's Users.
func (b *Billing) sharesOf(visit *web.Visit, totals []billing.Row) ([]shares, error) {
	team, err := b.Teams.Open(visit.Context(), visit.Caller, visit.AccountID)
	if err != nil {
		return nil, err
	}
	names, err := team.Names(visit.Context())
	if err != nil {
		return nil, err
	}
	var all []shares
	for _, total := range totals {
		if len(all) == 0 || all[len(all)-1].Meter != total.Meter {
			all = append(all, shares{Meter: total.Meter})
		}
		meter := &all[len(all)-1]
		if total.Credential == "" || len(meter.Named) == maxShares {
			meter.Rest += total.Amount
			continue
		}
		name, found, err := names.Of(visit.Context(), total.Credential)
		if err != nil {
			return nil, err
		}
		used := share{Name: words.Verbatim(name.Text), Kind: name.Kind, Amount: total.Amount}
		if !found && apikeys.IsID(total.Credential) {
			used.Name, used.Kind = words.T("A revoked key"), teams.KindKey
		} else if !found {
			used.Name = words.T("A former member or app")
		}
		meter.Named = append(meter.Named, used)
	}
	return all, nil
}
