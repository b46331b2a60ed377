package provider

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/ory/fosite"

	"github.com/tollgate-id/tollgate/internal/access/clientkeys"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/keys"
)

// metadata serves OpenID Connect Discovery and RFC 8414 alike, and lists only what works.
type metadata struct {
	Issuer                string `json:"issuer"`
	AuthorizationEndpoint string `json:"authorization_endpoint"`
	TokenEndpoint         string `json:"token_endpoint"`
	UserinfoEndpoint      string `json:"userinfo_endpoint"`
	IntrospectionEndpoint string `json:"introspection_endpoint"`
	RevocationEndpoint    string `json:"revocation_endpoint"`
	EndSessionEndpoint    string `json:"end_session_endpoint"`
	DeviceEndpoint        string `json:"device_authorization_endpoint"`
	PushEndpoint          string `json:"pushed_authorization_request_endpoint"`
	RegistrationEndpoint  string `json:"registration_endpoint,omitempty"`
	JWKSURI               string `json:"jwks_uri"`

	Scopes                   []string                  `json:"scopes_supported"`
	Claims                   []string                  `json:"claims_supported"`
	GrantTypes               []string                  `json:"grant_types_supported"`
	ResponseTypes            []string                  `json:"response_types_supported"`
	ResponseModes            []fosite.ResponseModeType `json:"response_modes_supported"`
	SubjectTypes             []string                  `json:"subject_types_supported"`
	Prompts                  []string                  `json:"prompt_values_supported"`
	UILocales                []string                  `json:"ui_locales_supported"`
	CodeChallengeMethods     []string                  `json:"code_challenge_methods_supported"`
	IDTokenAlgorithms        []string                  `json:"id_token_signing_alg_values_supported"`
	TokenAuthMethods         []string                  `json:"token_endpoint_auth_methods_supported"`
	IntrospectionAuthMethods []string                  `json:"introspection_endpoint_auth_methods_supported"`
	RevocationAuthMethods    []string                  `json:"revocation_endpoint_auth_methods_supported"`

	TokenAuthAlgorithms         []jose.SignatureAlgorithm `json:"token_endpoint_auth_signing_alg_values_supported"`
	IntrospectionAuthAlgorithms []jose.SignatureAlgorithm `json:"introspection_endpoint_auth_signing_alg_values_supported"`
	RevocationAuthAlgorithms    []jose.SignatureAlgorithm `json:"revocation_endpoint_auth_signing_alg_values_supported"`
	DPoPAlgorithms              []jose.SignatureAlgorithm `json:"dpop_signing_alg_values_supported"`

	BackchannelLogout        bool `json:"backchannel_logout_supported"`
	BackchannelLogoutSession bool `json:"backchannel_logout_session_supported"`
	RequirePAR               bool `json:"require_pushed_authorization_requests"`
	IssuerParameter          bool `json:"authorization_response_iss_parameter_supported"`
	ClaimsParameter          bool `json:"claims_parameter_supported"`
	RequestParameter         bool `json:"request_parameter_supported"`
	MetadataDocuments        bool `json:"client_id_metadata_document_supported,omitempty"`
	RequestURIParameter      bool `json:"request_uri_parameter_supported"`
}

func (p *Provider) metadata(w http.ResponseWriter, _ *http.Request) error {
	anyClient := append(clients.AuthMethods(), clients.AuthNone)
	algorithms := clientkeys.Algorithms()
	document := metadata{
		Issuer:                p.site.Issuer,
		AuthorizationEndpoint: p.site.URL(authorizePath),
		TokenEndpoint:         p.site.URL(tokenPath),
		UserinfoEndpoint:      p.site.URL(userinfoPath),
		IntrospectionEndpoint: p.site.URL(introspectPath),
		RevocationEndpoint:    p.site.URL(revokePath),
		EndSessionEndpoint:    p.site.URL(endSessionPath),
		DeviceEndpoint:        p.site.URL(devicePath),
		PushEndpoint:          p.site.URL(pushPath),
		JWKSURI:               p.site.URL(jwksPath),

		Scopes:                   clients.UserScopes(),
		Claims:                   tokens.ClaimNames(),
		GrantTypes:               clients.GrantTypes(),
		ResponseTypes:            []string{"code"},
		ResponseModes:            responseModes(),
		SubjectTypes:             []string{"public"},
		Prompts:                  p.prompts(),
		UILocales:                p.deps.Pages.Languages.Tags(),
		CodeChallengeMethods:     []string{pkceMethod},
		IDTokenAlgorithms:        keys.Algorithms(),
		TokenAuthMethods:         anyClient,
		IntrospectionAuthMethods: clients.AuthMethods(),
		RevocationAuthMethods:    anyClient,

		TokenAuthAlgorithms: algorithms, IntrospectionAuthAlgorithms: algorithms, RevocationAuthAlgorithms: algorithms, DPoPAlgorithms: algorithms,
		BackchannelLogout: true, BackchannelLogoutSession: true, IssuerParameter: true, MetadataDocuments: p.deps.Clients.AcceptsDocuments(),
	}
	registration := p.deps.Registration
	if registration.Enabled() {
		document.RegistrationEndpoint = p.site.URL(registerPath)
	}
	if registration.Enabled() || document.MetadataDocuments {
		for _, scope := range registration.Scopes() {
			if !slices.Contains(document.Scopes, scope) {
				document.Scopes = append(document.Scopes, scope)
			}
		}
	}
	allowCaching(w, 5*time.Minute)
	return web.WriteJSON(w, http.StatusOK, document)
}

func (p *Provider) jwks(w http.ResponseWriter, r *http.Request) error {
	set, err := p.deps.Ring.JWKS(r.Context())
	if err != nil {
		return err
	}
	allowCaching(w, p.deps.Ring.CacheLifetime())
	return web.WriteJSON(w, http.StatusOK, set)
}

func allowCaching(w http.ResponseWriter, lifetime time.Duration) {
	w.Header().Set("Cache-Control", fmt.Sprintf("public, max-age=%d", int(lifetime.Seconds())))
}
