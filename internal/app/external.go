package app

import (
	"slices"

	"github.com/tollgate-id/tollgate/federation"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

func newExternal(g *Ground, access Access, people *users.Users) (*external.Identities, area) {
	rules, providers := g.Config.Federation, identityProviders(g)
	identities := external.New(external.Deps{
		Providers: providers,
		Policy: external.Policy{
			SignUpOpen: g.Config.SignUp.Enabled, RequireEmail: rules.RequireEmail, RequirePassword: rules.RequirePassword, RequireNonce: rules.RequireNonce,
		},
		Store: g.Store.Federation, Locks: g.Store.Locks, Spent: g.Store.Spent, Vault: g.Vault, Queue: g.Queue,
		Users: people, Sessions: access.Sessions, Mailer: g.Mailer, Notices: g.Notices, Limiter: g.Limiter, Audit: g.Audit, Log: g.Log, Now: g.Now,
	})
	var menu []web.MenuItem
	if len(pages.ProviderLinks(providers)) > 0 {
		menu = []web.MenuItem{{Path: pages.IdentitiesPath, Label: words.Mark("Linked accounts")}}
	}
	return identities, area{
		holdings: []users.Holding{{Name: "identities", Export: exported(identities.List), Erase: identities.Erase, Lasting: identities.Lasting}},
		rekey:    identities.Reseal,
		menu:     menu,
		mount: func(d *doors) {
			(&pages.Federation{Pages: d.pages, Account: d.account, Login: d.login, Finisher: d.login.Finisher, Identities: identities}).Mount()
			(&jsonapi.Federation{Finisher: d.apiFinisher, Identities: identities}).Mount(d.api)
		},
	}
}

func identityProviders(g *Ground) []*external.Provider {
	var providers []*external.Provider
	// Android apps and front ends such as NextAuth get tokens for the web client, so those count too.
	withWeb := func(issuer, webID string, nativeIDs []string) federation.Client {
		return federation.Client{Issuer: issuer, ID: webID, AppIDs: append(slices.Clone(nativeIDs), webID), Now: g.Now}
	}
	if google := g.Config.Google; google.ClientID != "" || len(google.NativeClientIDs) > 0 {
		providers = append(providers, &external.Provider{
			ID: "google", Name: "Google", Logo: google.LogoURL, InBrowser: google.ClientID != "",
			Provider: federation.NewGoogle(withWeb(google.Issuer, google.ClientID, google.NativeClientIDs), google.ClientSecret),
		})
	}
	if apple := g.Config.Apple; apple.ClientID != "" || len(apple.NativeClientIDs) > 0 {
		key := federation.AppleKey{TeamID: apple.TeamID, KeyID: apple.KeyID, Private: apple.PrivateKey}
		providers = append(providers, &external.Provider{
			ID: external.AppleID, Name: "Apple", Logo: apple.LogoURL, InBrowser: apple.ClientID != "",
			Provider: federation.NewApple(withWeb(apple.Issuer, apple.ClientID, apple.NativeClientIDs), key),
		})
	}
	if github := g.Config.GitHub; github.ClientID != "" {
		providers = append(providers, &external.Provider{
			ID: external.GitHubID, Name: "GitHub", Logo: github.LogoURL, Realm: github.Realm(), InBrowser: true,
			Provider: federation.NewGitHub(federation.Client{Issuer: github.URL, ID: github.ClientID, Now: g.Now}, github.ClientSecret, github.APIURL),
		})
	}
	for _, other := range g.Config.Federation.Providers {
		client := federation.Client{Issuer: other.Issuer, ID: other.ClientID, AppIDs: other.NativeClientIDs, Now: g.Now}
		providers = append(providers, &external.Provider{
			ID: other.ID, Name: other.Name, Logo: other.LogoURL, Realm: other.Issuer, InBrowser: true,
			Provider: federation.NewOIDC(client, other.ClientSecret, other.TrustEmail),
		})
	}
	return providers
}
