// Package provider serves the OAuth 2 and OpenID Connect endpoints.
//
// fosite validates authorization requests and runs the grants. Client
// authentication, token formats, storage and the writing of replies are ours,
// because fosite's own treat an outage as a verdict and hash with bcrypt.
package provider

import (
	"net/http"
	"time"

	"github.com/ory/fosite"

	"github.com/tollgate-id/tollgate/internal/backchannel"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/dpop"
	"github.com/tollgate-id/tollgate/internal/grants"
	"github.com/tollgate-id/tollgate/internal/ratelimit"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	authorizePath  = "/oauth2/authorize"
	resumePath     = "/oauth2/authorize/resume"
	consentPath    = "/consent"
	tokenPath      = "/oauth2/token"
	introspectPath = "/oauth2/introspect"
	revokePath     = "/oauth2/revoke"
	userinfoPath   = "/oauth2/userinfo"
	endSessionPath = "/oauth2/logout"
	logoutPath     = "/logout"
	devicePath     = "/oauth2/device"
	devicePagePath = "/device"
	pushPath       = "/oauth2/par"
	registerPath   = "/oauth2/register"
	signUpPath     = "/signup"
	jwksPath       = "/.well-known/jwks.json"
)

// Dependencies are what the endpoints work with.
type Dependencies struct {
	Pages    *web.Pages
	Browser  *web.Browser
	Clients  *clients.Registry
	Sessions *sessions.Sessions
	Grants   *grants.Grants
	Consents *grants.Consents
	Tokens   *tokens.Tokens
	Ring     *keys.Ring
	Vault    *keys.Vault
	Limiter  *ratelimit.Limiter

	Assertions   *clients.Assertions
	Registration *clients.Registration
	Proofs       *dpop.Verifier
	Devices      *grants.Devices
	Backchannel  *backchannel.Logouts
	Pushed       storage.PushedRequests

	// SignUpOpen enables prompt=create.
	SignUpOpen bool
	CodeTTL    time.Duration
	Now        func() time.Time
}

// Provider is the set of endpoints.
type Provider struct {
	deps   Dependencies
	site   web.Site
	fosite *fosite.Fosite
	// Requests wait for the user in the browser, sealed, so that each tab has
	// its own and an abandoned one leaves nothing in the store.
	authorizations keys.Sealer
	logouts        keys.Sealer
	requestURIs    keys.Hasher
}

// New returns the endpoints, ready to mount.
func New(deps Dependencies) *Provider {
	return &Provider{
		deps: deps, site: deps.Pages.Site, fosite: newFosite(deps),
		authorizations: deps.Vault.Sealer("authorization requests"),
		logouts:        deps.Vault.Sealer("logout requests"),
		requestURIs:    deps.Vault.Hasher("pushed requests"),
	}
}

// Mount adds the endpoints to router.
func (p *Provider) Mount(router *web.Router) {
	// None of these takes a cookie, so any origin may call them.
	api := web.Group{Router: router, Fail: writeError, CORS: &web.CORS{AnyOrigin: true}}
	api.Post(introspectPath, p.introspect)
	api.Post(tokenPath, p.token)
	api.Post("/api/oauth/token", p.token)
	api.Post(revokePath, p.revoke)
	api.Post(devicePath, p.authorizeDevice)
	api.Post(pushPath, p.push)
	api.Post(registerPath, p.register)
	api.Handle(userinfoPath, p.userinfo, http.MethodGet, http.MethodPost)
	api.Get(jwksPath, p.jwks)
	for _, path := range []string{"/.well-known/openid-configuration", "/.well-known/oauth-authorization-server"} {
		api.Get(path, p.metadata)
		api.GetAtRoot(path+p.site.Path(""), p.metadata) // where RFC 8414 puts an issuer's path
	}

	pages := p.deps.Pages
	pages.CrossSite.Handle(authorizePath, p.authorize, http.MethodGet, http.MethodPost)
	pages.SameSite.Handle(resumePath, p.resume, http.MethodGet)
	pages.SameSite.Post(consentPath, p.decideConsent)
	pages.SameSite.Handle(devicePagePath, p.devicePage, http.MethodGet, http.MethodPost)
	pages.CrossSite.Handle(endSessionPath, p.endSession, http.MethodGet, http.MethodPost)
	pages.SameSite.Handle(logoutPath, p.resumeLogout, http.MethodGet)
	pages.SameSite.Post(logoutPath, p.confirmLogout)
}
