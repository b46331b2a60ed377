package app

import (
	"slices"

	"github.com/tollgate-id/tollgate/federation"
	"github.com/tollgate-id/tollgate/internal/identities"
	"github.com/tollgate-id/tollgate/internal/lifecycle"
)

type federationServices struct {
	Identities *identities.Identities
}

func (a *App) wireFederation() error {
	rules := a.Config.Federation
	a.Identities = identities.New(identities.Deps{
		Providers: a.identityProviders(),
		Policy: identities.Policy{
			SignUpOpen: a.Config.SignUp.Enabled, RequireEmail: rules.RequireEmail, RequirePassword: rules.RequirePassword, RequireNonce: rules.RequireNonce,
		},
		Store: a.Store.Federation, Locks: a.Store.Locks, Spent: a.Store.Spent, Vault: a.Vault, Queue: a.Queue,
		Users: a.Users, Sessions: a.Sessions, Mailer: a.Mailer, Limiter: a.Limiter, Audit: a.Audit, Log: a.Log, Now: a.Now,
	})
	a.Accounts.Add(lifecycle.Holding{Name: "identities", Export: a.Identities.Export, Erase: a.Identities.Erase})
	return nil
}

func (a *App) identityProviders() []*identities.Provider {
	var providers []*identities.Provider
	// Android apps and front ends such as NextAuth get tokens for the web client, so those count too.
	withWeb := func(issuer, webID string, nativeIDs []string) federation.Client {
		return federation.Client{Issuer: issuer, ID: webID, AppIDs: append(slices.Clone(nativeIDs), webID), Now: a.Now}
	}
	if google := a.Config.Google; google.ClientID != "" || len(google.NativeClientIDs) > 0 {
		providers = append(providers, &identities.Provider{
			ID: "google", Name: "Google", InBrowser: google.ClientID != "",
			Provider: federation.NewGoogle(withWeb(google.Issuer, google.ClientID, google.NativeClientIDs), google.ClientSecret),
		})
	}
	if apple := a.Config.Apple; apple.ClientID != "" || len(apple.NativeClientIDs) > 0 {
		key := federation.AppleKey{TeamID: apple.TeamID, KeyID: apple.KeyID, Private: apple.PrivateKey}
		providers = append(providers, &identities.Provider{
			ID: identities.AppleID, Name: "Apple", InBrowser: apple.ClientID != "",
			Provider: federation.NewApple(withWeb(apple.Issuer, apple.ClientID, apple.NativeClientIDs), key),
		})
	}
	for _, other := range a.Config.Federation.Providers {
		client := federation.Client{Issuer: other.Issuer, ID: other.ClientID, AppIDs: other.NativeClientIDs, Now: a.Now}
		providers = append(providers, &identities.Provider{
			ID: other.ID, Name: other.Name, Realm: other.Issuer, InBrowser: true,
			Provider: federation.NewOIDC(client, other.ClientSecret, other.TrustEmail),
		})
	}
	return providers
}
