package provider

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ory/fosite"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	pkceMethod = "S256"

	promptNone          = "none"
	promptLogin         = "login"
	promptConsent       = "consent"
	promptSelectAccount = "select_account"
	promptCreate        = "create"

	// The request travels in URLs, which proxies cut off at about 8 KB.
	maxStateLength = 2048
	maxHintLength  = 512
)

func (p *Provider) prompts() []string {
	prompts := []string{promptNone, promptLogin, promptConsent, promptSelectAccount}
	if p.deps.SignUpOpen {
		return append(prompts, promptCreate)
	}
	return prompts
}

// digestPattern is a SHA-256 in base64url.
var digestPattern = regexp.MustCompile(`^[A-Za-z0-9_-]{43}$`)

// authorization is a checked authorization request.
type authorization struct {
	ClientID string `json:"client"`
	callback
	// RedirectImplied is set if the request left out redirect_uri, and the token request may too.
	RedirectImplied bool     `json:"implied,omitempty"`
	Scopes          []string `json:"scopes"`
	Audience        []string `json:"aud"`
	Challenge       string   `json:"challenge,omitempty"`
	Nonce           string   `json:"nonce,omitempty"`
	Prompts         []string `json:"prompts,omitempty"`
	// KeyThumbprint is the DPoP key that must be proven with the code.
	KeyThumbprint string `json:"jkt,omitempty"`
	// SignedInAfter is the earliest sign-in that will do, from prompt and max_age.
	SignedInAfter time.Time `json:"after,omitzero"`
	LoginHint     string    `json:"hint,omitempty"`
	// Language is the first of ui_locales that is on offer, if any.
	Language string `json:"lang,omitempty"`
	// Subject is the user whom id_token_hint names.
	Subject string `json:"sub,omitempty"`
	// Team is the account that the app has named, if any: a team's ID, or personalAccount.
	Team      string    `json:"team,omitempty"`
	CreatedAt time.Time `json:"at"`
}

func (a *authorization) hasPrompt(prompt string) bool { return slices.Contains(a.Prompts, prompt) }

// findCallback establishes where answers may go. Until it has, errors are
// shown to the user, because redirecting them would make us an open redirector.
func (p *Provider) findCallback(ctx context.Context, form url.Values) (*storage.Client, callback, error) {
	for _, name := range []string{"client_id", "redirect_uri"} {
		if len(form[name]) > 1 {
			return nil, callback{}, problem.Unfit(name, "The app's request gives {parameter} more than once.", "parameter", name)
		}
	}
	client, err := p.browserClient(ctx, form.Get("client_id"))
	if err != nil {
		return nil, callback{}, err
	}
	target, err := callbackOf(clientRequest{client: client, form: form})
	return client, target, err
}

func callbackOf(caller clientRequest) (callback, error) {
	client, form := caller.client, caller.form
	uri := form.Get("redirect_uri")
	if uri == "" {
		if len(client.RedirectURIs) != 1 || slices.Contains(strings.Fields(form.Get("scope")), clients.ScopeOpenID) {
			return callback{}, problem.Invalid("redirect_uri", "The app's request has no redirect_uri.")
		}
		uri = client.RedirectURIs[0]
	}
	if err := checkRegistered(client, uri); err != nil {
		return callback{}, err
	}
	if isTooLong(form.Get("state"), maxStateLength) {
		return callback{}, problem.Unfit("state", "The app's request has a state of more than {most} bytes.", "most", strconv.Itoa(maxStateLength))
	}
	target := callback{RedirectURI: uri, State: form.Get("state")}
	if mode := fosite.ResponseModeType(form.Get("response_mode")); slices.Contains(responseModes(), mode) {
		target.Mode = mode
	}
	return target, nil
}

// browserClient returns the client that a browser's request names, or a problem to show the user.
func (p *Provider) browserClient(ctx context.Context, id string) (*storage.Client, error) {
	return namedClient(ctx, id, p.deps.Clients.Resolve)
}

func namedClient(ctx context.Context, id string, find func(context.Context, string) (*storage.Client, error)) (*storage.Client, error) {
	if id == "" {
		return nil, problem.Invalid("client_id", "The app's request has no client_id.")
	}
	client, err := find(ctx, id)
	if errors.Is(err, clients.ErrUnknown) {
		return nil, problem.Invalid("client_id", "The app that sent you here is not known: no client has this client_id.")
	}
	if err != nil {
		return nil, err
	}
	request.From(ctx).ClientID = client.ID
	return client, nil
}

func checkRegistered(client *storage.Client, uri string) error {
	if !clients.MatchesRedirect(client, client.RedirectURIs, uri) {
		return problem.Invalid("redirect_uri", "The app asked us to send you to an address that is not registered for it: its redirect_uri does not match.")
	}
	return nil
}

// parseAuthorization checks all that can be checked before the user is involved. Its errors go to the callback.
func (p *Provider) parseAuthorization(ctx context.Context, caller clientRequest, target callback) (*authorization, error) {
	form, client := caller.form, caller.client
	if err := checkParameters(form); err != nil {
		return nil, err
	}
	if err := refuseUnsupported(caller); err != nil {
		return nil, err
	}
	if err := p.readAsMeant(caller); err != nil {
		return nil, err
	}
	pending := &authorization{
		ClientID: client.ID, callback: target, RedirectImplied: form.Get("redirect_uri") == "",
		Nonce: form.Get("nonce"), LoginHint: form.Get("login_hint"), KeyThumbprint: form.Get("dpop_jkt"), CreatedAt: p.deps.Now(),
		Language: p.deps.Pages.Languages.Match(form.Get(web.UILocales)),
	}
	if pending.KeyThumbprint != "" && !digestPattern.MatchString(pending.KeyThumbprint) {
		return nil, invalidRequest("The dpop_jkt must be a SHA-256 JWK thumbprint in base64url, without padding.")
	}
	if isTooLong(pending.Nonce, maxHintLength) || isTooLong(pending.LoginHint, maxHintLength) {
		return nil, invalidRequest("The nonce and the login_hint may have %d bytes each.", maxHintLength)
	}
	var err error
	if pending.Team, err = requestedTeam(caller); err != nil {
		return nil, err
	}
	if pending.Scopes, err = requestedScopes(caller); err != nil {
		return nil, err
	}
	if _, err := p.fositeRequest(ctx, client, pending, form.Get("response_type"), form.Get("response_mode")); err != nil {
		return nil, err
	}
	if pending.Audience, err = p.clientAudience(caller); err != nil {
		return nil, err
	}
	if pending.Challenge, err = requestedChallenge(caller); err != nil {
		return nil, err
	}
	if err := pending.readFreshness(form, p.prompts()); err != nil {
		return nil, err
	}
	if pending.Subject, err = p.hintedSubject(ctx, caller); err != nil {
		return nil, err
	}
	return pending, nil
}

func refuseUnsupported(caller clientRequest) error {
	for _, name := range []string{"request", "request_uri", "registration"} {
		if caller.form.Get(name) != "" {
			return refuse(name+"_not_supported", "The parameter %s is not supported.", name)
		}
	}
	if err := requireGrant(caller.client, clients.GrantAuthorizationCode); err != nil {
		return err
	}
	return checkResponse(caller)
}

// fositeRequest has fosite validate the request, with our narrowed scopes and matched redirect URI.
func (p *Provider) fositeRequest(ctx context.Context, client *storage.Client, pending *authorization, responseType, responseMode string) (fosite.AuthorizeRequester, error) {
	form := url.Values{
		"client_id": {client.ID}, "redirect_uri": {pending.RedirectURI}, "state": {pending.State},
		"response_type": {responseType}, "response_mode": {responseMode}, "scope": {strings.Join(pending.Scopes, " ")},
	}
	ctx = withExchange(ctx, &exchange{client: fositeClient{Client: client, redirectURI: pending.RedirectURI}})
	parsed, err := p.fosite.NewAuthorizeRequest(ctx, &http.Request{Form: form, PostForm: url.Values{}})
	// state is optional, and fosite insists on it only after every other check has passed.
	if err != nil && !errors.Is(err, fosite.ErrInvalidState) {
		return nil, fromFosite(err)
	}
	return parsed, nil
}

// requestedScopes drops the scopes that the client lacks, since many clients ask for all they know.
func requestedScopes(caller clientRequest) ([]string, error) {
	wanted := strings.Fields(caller.form.Get("scope"))
	if len(wanted) == 0 {
		return clients.DefaultUserScopes(caller.client), nil
	}
	allowed := clients.AllowedScopes(caller.client, wanted)
	if len(allowed) == 0 {
		return nil, refuse("invalid_scope", "This client has none of the requested scopes.")
	}
	return allowed, nil
}

// requestedChallenge checks PKCE up front. fosite would do so only after the user has signed in.
func requestedChallenge(caller clientRequest) (string, error) {
	challenge, method := caller.form.Get("code_challenge"), caller.form.Get("code_challenge_method")
	switch {
	case challenge == "" && caller.client.Public:
		return "", invalidRequest("A public client must use PKCE: send code_challenge with code_challenge_method=S256.")
	case challenge == "" && method == "":
		return "", nil
	case method != pkceMethod:
		return "", invalidRequest("The code_challenge_method must be S256.")
	case !digestPattern.MatchString(challenge):
		return "", invalidRequest("The code_challenge must be 43 characters of base64url, without padding.")
	}
	return challenge, nil
}

func (a *authorization) readFreshness(form url.Values, prompts []string) error {
	a.Prompts = slices.Compact(slices.Sorted(strings.FieldsSeq(form.Get("prompt"))))
	for _, prompt := range a.Prompts {
		if !slices.Contains(prompts, prompt) {
			return invalidRequest("The prompt values are %s.", strings.Join(prompts, ", "))
		}
	}
	if a.hasPrompt(promptNone) && len(a.Prompts) > 1 {
		return invalidRequest("The prompt none cannot be combined with another.")
	}
	if maxAge := form.Get("max_age"); maxAge != "" {
		seconds, err := strconv.ParseUint(maxAge, 10, 32)
		if err != nil {
			return invalidRequest("The max_age must be a whole number of seconds.")
		}
		a.SignedInAfter = a.CreatedAt.Add(-time.Duration(seconds) * time.Second)
	}
	if a.hasPrompt(promptLogin) || a.hasPrompt(promptSelectAccount) {
		a.SignedInAfter = a.CreatedAt
	}
	return nil
}

func (p *Provider) hintedSubject(ctx context.Context, caller clientRequest) (string, error) {
	hint := caller.form.Get("id_token_hint")
	if hint == "" {
		return "", nil
	}
	claims, err := p.deps.Tokens.ReadIDTokenHint(ctx, hint)
	if err != nil && !grants.IsRefusal(err) {
		return "", err
	}
	if err != nil || !claims.Audience.Contains(caller.client.ID) {
		return "", invalidRequest("The id_token_hint is not an ID token that this server issued to this client.")
	}
	return claims.Subject, nil
}
