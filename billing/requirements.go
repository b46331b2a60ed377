package billing

import (
	"slices"

	"github.com/tollgate-id/tollgate/storage"
)

// Unmet names what a client or its scopes need and a standing lacks, or returns "".
// Under a nil standing, which has nothing, it tells whether anything is needed at all.
func (s *Service) Unmet(standing *Standing, client *storage.Client, scopes []string) string {
	if lacking := lack(standing, client.RequireSubscription, client.RequireFeatures); lacking != "" {
		return client.DisplayName() + " needs " + lacking + "."
	}
	for _, rule := range s.Scopes {
		if !slices.Contains(scopes, rule.Scope) {
			continue
		}
		if lacking := lack(standing, rule.RequireSubscription, rule.RequireFeatures); lacking != "" {
			return "The scope " + rule.Scope + " needs " + lacking + "."
		}
	}
	return ""
}

func lack(standing *Standing, subscription bool, features []string) string {
	if subscription && (standing == nil || !standing.Active) {
		return "an active subscription"
	}
	for _, feature := range features {
		if standing == nil || !slices.Contains(standing.Features, feature) {
			return "a plan with the feature " + feature
		}
	}
	return ""
}
