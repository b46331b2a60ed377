package users

import (
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/strict"
	"github.com/tollgate-id/tollgate/storage"
)

// Terms are what people agree to by signing up. There are none if URL is empty.
type Terms struct {
	URL, PrivacyURL string
	Strict          strict.Mode
}

// Acceptance returns what to record of someone's answer to the terms, which is nil if there are none.
// A program that gives no answer may be older than the terms: its user gets in, and nothing is claimed of them.
func (u *Users) Acceptance(answer *bool) (*storage.TermsAcceptance, error) {
	switch {
	case u.Terms.URL == "":
		return nil, nil
	case answer == nil:
		return nil, u.Terms.Strict.Check(strict.UnansweredTerms)
	case !*answer:
		return nil, problem.Invalid("acceptTerms", "An account needs the terms to be accepted.")
	}
	return &storage.TermsAcceptance{URL: u.Terms.URL, PrivacyURL: u.Terms.PrivacyURL, AcceptedAt: u.Now()}, nil
}
