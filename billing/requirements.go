package billing

import (
	"slices"

	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Unmet names what a client or its scopes need and a standing lacks, or returns "".
// Under a nil standing, which has nothing, it tells whether anything is needed at all.
func (s *Service) Unmet(standing *Standing, client *storage.Client, scopes []string) string {
	return s.Lacking(standing, client, scopes).String()
}

// Lacking is Unmet for a reader of any language.
func (s *Service) Lacking(standing *Standing, client *storage.Client, scopes []string) words.Text {
	if lacking := lack(standing, client.RequireSubscription, client.RequireFeatures); lacking != nil {
		return words.T("{app} needs {requirement}.", "app", client.DisplayName(), "requirement", lacking)
	}
	for _, rule := range s.Scopes {
		if !slices.Contains(scopes, rule.Scope) {
			continue
		}
		if lacking := lack(standing, rule.RequireSubscription, rule.RequireFeatures); lacking != nil {
			return words.T("The scope {scope} needs {requirement}.", "scope", rule.Scope, "requirement", lacking)
		}
	}
	return nil
}

func lack(standing *Standing, subscription bool, features []string) words.Text {
	if subscription && (standing == nil || !standing.Active) {
		return words.T("an active subscription // a requirement")
	}
	for _, feature := range features {
		if standing == nil || !slices.Contains(standing.Features, feature) {
			return words.T("a plan with the feature {feature} // a requirement", "feature", feature)
		}
	}
	return nil
}
