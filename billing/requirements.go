package billing

import (
	"slices"

	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Unmet names what a client or its scopes need and a standing lacks, or returns "".
// Under a nil standing, which has nothing, it tells whether anything is needed at all. An API key has no client.
func (s *Service) Unmet(standing *Standing, client *storage.Client, scopes []string) string {
	return s.lacking(standing, client, scopes, labels.Labels{}).String()
}

// Lacking is Unmet for a customer, in their language and with the catalogue's labels.
func (s *Service) Lacking(standing *Standing, client *storage.Client, scopes []string) words.Text {
	var named labels.Labels
	if standing != nil && standing.catalogue != nil {
		named = labels.Labels(standing.catalogue.Labels)
	}
	return s.lacking(standing, client, scopes, named)
}

func (s *Service) lacking(standing *Standing, client *storage.Client, scopes []string, named labels.Labels) words.Text {
	if client != nil {
		if lacking := lack(standing, client.RequireSubscription, client.RequireFeatures, named); lacking != nil {
			return words.T("{app} needs {requirement}.", "app", client.DisplayName(), "requirement", lacking)
		}
	}
	for _, rule := range s.Scopes {
		if !slices.Contains(scopes, rule.Scope) {
			continue
		}
		if lacking := lack(standing, rule.RequireSubscription, rule.RequireFeatures, named); lacking != nil {
			return words.T("The scope {scope} needs {requirement}.", "scope", named.Scope(rule.Scope).Or(words.Verbatim(rule.Scope)), "requirement", lacking)
		}
	}
	return nil
}

func lack(standing *Standing, subscription bool, features []string, named labels.Labels) words.Text {
	if subscription && (standing == nil || !standing.Active) {
		return words.T("an active subscription // a requirement")
	}
	for _, feature := range features {
		if standing == nil || !slices.Contains(standing.Features, feature) {
			return words.T("a plan with the feature {feature} // a requirement", "feature", named.Feature(feature))
		}
	}
	return nil
}
