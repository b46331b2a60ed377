package external

import (
	"context"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"net/url"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/federation"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/keys"
)

const (
	tripTTL = 15 * time.Minute
	// BrowserTTL is how long a browser must keep the secret that its trips are bound to.
	BrowserTTL = time.Hour

	maxCallbackLength = 8 << 10
)

// Purpose is why a browser goes to a provider.
type Purpose struct {
	Next string `json:"next,omitempty"`
	// LinkSessionID is the session that asked to link the identity. It is empty for a sign-in.
	LinkSessionID string `json:"linkSessionId,omitempty"`
	// Afresh is set when the person has to prove anew who they are.
	Afresh bool `json:"afresh,omitempty"`
}

// Linking is the purpose of a trip that links an identity to the caller.
func Linking(ctx context.Context, caller *guard.Caller) (Purpose, error) {
	if err := caller.Require(ctx, ChangeNeed()); err != nil {
		return Purpose{}, err
	}
	return Purpose{LinkSessionID: caller.Session.ID}, nil
}

// IsLinkFor reports whether caller, who may be nil, is the session that asked to link.
func (p Purpose) IsLinkFor(caller *guard.Caller) bool {
	return caller != nil && caller.Session != nil && caller.Session.ID == p.LinkSessionID
}

// trip is a browser's visit to a provider, kept under its state.
type trip struct {
	Purpose
	Provider string             `json:"provider"`
	Browser  string             `json:"browser"`
	Attempt  federation.Attempt `json:"attempt"`
	// Posted is the callback of a provider that posts it.
	Posted url.Values `json:"posted,omitempty"`
}

func (t trip) belongsTo(provider *Provider, browser string) error {
	if t.Provider != provider.ID || browser == "" || subtle.ConstantTimeCompare([]byte(t.Browser), []byte(browser)) != 1 {
		return expired()
	}
	return nil
}

// Depart returns the URL of the provider's page. browser is a secret from the browser's cookie, which alone can Return.
func (i *Identities) Depart(ctx context.Context, provider *Provider, browser, redirectURI string, purpose Purpose) (string, error) {
	if err := i.limit(ctx, "start"); err != nil {
		return "", err
	}
	attempt := federation.Attempt{
		RedirectURI: redirectURI, State: keys.NewSecret(), Nonce: keys.NewSecret(), Verifier: keys.NewSecret(),
		StartedAt: i.deps.Now(), Afresh: purpose.Afresh,
	}
	address, err := provider.AuthURL(ctx, attempt)
	if err != nil {
		return "", i.explain(ctx, provider, err)
	}
	return address, i.trips.put(ctx, attempt.State, trip{Purpose: purpose, Provider: provider.ID, Browser: browser, Attempt: attempt})
}

// Hold keeps a posted callback for Return. A POST from another site lacks the
// session's cookie, so the browser has to come back with a GET, and its URL should not hold the code.
func (i *Identities) Hold(ctx context.Context, provider *Provider, browser string, callback url.Values) error {
	if len(callback.Encode()) > maxCallbackLength {
		return problem.Unfit("", "The answer from {provider} is too long.", "provider", provider.Name)
	}
	_, err := i.trips.update(ctx, callback.Get("state"), func(trip *trip) error {
		if trip.Posted != nil {
			return expired()
		}
		trip.Posted = callback
		return trip.belongsTo(provider, browser)
	})
	if err != nil || !callback.Has("user") {
		return err
	}
	// Apple will not send the name again, even if this trip fails before we know whose it is.
	return i.appleUsers.put(ctx, browser, callback.Get("user"))
}

// Return ends a trip, once. It gives the purpose even with an error, if the trip was this browser's.
func (i *Identities) Return(ctx context.Context, provider *Provider, browser string, callback url.Values) (Verified, Purpose, error) {
	trip, err := i.trips.take(ctx, callback.Get("state"), func(trip trip) error {
		if provider.PostsCallback() && trip.Posted == nil {
			return expired()
		}
		return trip.belongsTo(provider, browser)
	})
	if err != nil {
		return Verified{}, Purpose{}, err
	}
	verified, err := i.redeem(ctx, provider, trip, callback)
	return verified, trip.Purpose, err
}

func (i *Identities) redeem(ctx context.Context, provider *Provider, trip trip, callback url.Values) (Verified, error) {
	var held string
	if provider.PostsCallback() {
		callback = trip.Posted
		if user, err := i.appleUsers.get(ctx, trip.Browser); err == nil && !callback.Has("user") {
			held = user
			callback.Set("user", user)
		} else if err != nil && !problem.Has(err, CodeExpired) {
			return Verified{}, err
		}
	}
	identity, err := provider.Redeem(ctx, trip.Attempt, callback)
	if errors.Is(err, federation.ErrRejected) {
		i.deps.Audit.Record(ctx, audit.Event{Type: audit.SignInFailed, Reason: CodeRejected, Detail: provider.ID + ": " + err.Error()})
	}
	if err != nil {
		return Verified{}, i.explain(ctx, provider, err)
	}
	if namesSomeoneElse(held, identity) {
		identity.Name = ""
		callback.Del("user")
	}
	verified, err := i.observe(ctx, provider, identity)
	if err == nil && provider.PostsCallback() && callback.Has("user") {
		err = i.appleUsers.drop(ctx, trip.Browser)
	}
	return verified, err
}

// namesSomeoneElse tells a user field that an earlier trip left in a shared browser from the person's own.
func namesSomeoneElse(appleUser string, identity federation.Identity) bool {
	var sent struct {
		Email string `json:"email"`
	}
	return json.Unmarshal([]byte(appleUser), &sent) == nil && sent.Email != "" && !strings.EqualFold(sent.Email, identity.Email)
}
