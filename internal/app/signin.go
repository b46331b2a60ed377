package app

import (
	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/identity/password"
	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/strict"
)

func newSignIn(g *Ground, access Access, plans *billing.Service) (*users.Users, *signin.Passwords, area) {
	terms := users.Terms{URL: g.Config.Branding.TermsURL, PrivacyURL: g.Config.Branding.PrivacyURL, Strict: strict.Mode(g.Config.API.Strict)}
	people := &users.Users{Store: g.Store.Users, Hasher: password.NewHasher(), Trials: plans.Trials, Languages: g.Languages, Terms: terms, Now: g.Now}
	passwords := &signin.Passwords{Users: people, Sessions: access.Sessions, Limiter: g.Limiter, Audit: g.Audit}
	return people, passwords, area{mount: func(d *doors) {
		d.login.Mount(passwords)
		(&jsonapi.Auth{Finisher: d.apiFinisher, Passwords: passwords, PasswordLogin: g.Config.API.PasswordLogin}).Mount(d.api)
	}}
}
